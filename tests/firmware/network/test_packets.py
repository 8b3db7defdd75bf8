"""The bytes on the wire: MQTT 3.1.1, DNS (RFC 1035) and SNTP (RFC 4330)."""

import ipaddress
import json
import struct
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvpeak.sim.runtime.clock import Clock
from pvpeak.sim.runtime.interpreter import Interpreter

load = Interpreter(Clock(None).modules() | {"socket": None}, {}).load
Failure = load("mppt.network").Failure
packets, queries = load("mppt.network.packets"), load("mppt.network.queries")

ANSWERS = [b"\x20\x02\x00\x00", b"\x90\x03\x00\x01\x00", b"\xd0\x00"]


@pytest.mark.parametrize(
    ("length", "encoded"),  # the limits in table 2.4 of the standard
    [(127, "7f"), (128, "8001"), (16383, "ff7f"), (16384, "808001"), (2097152, "80808001")],
)
def test_a_packets_length_is_encoded_as_the_standard_gives_it(length, encoded):
    packet = packets.publish("t", bytes(length - 3), False)
    assert packet.startswith(b"\x30" + bytes.fromhex(encoded) + b"\x00\x01t")


def published(body, retain):
    length = bytes([len(body)]) if len(body) < 128 else bytes([len(body) | 128, 1])
    return bytes([0x30 + retain]) + length + body


valid_packets = st.sampled_from(ANSWERS) | st.builds(
    published, st.binary(max_size=255), st.booleans()
)


@given(st.lists(valid_packets))
def test_the_parser_ends_each_packet_on_its_last_byte(stream):
    parser = packets.Parser(28)
    for packet in stream:
        *before, last = [parser.take(byte) for byte in packet]
        assert (any(before), last) == (False, packet[0] & 0xF0)
        kept = packet[len(packet) - parser.length :][:28]
        assert parser.body.startswith(kept)


@settings(max_examples=300)
@given(st.lists(valid_packets | st.binary() | st.just(b"\x30\xff\xff\xff")))
def test_arbitrary_bytes_are_parsed_or_refused_in_fixed_memory(stream):
    parser, problem = packets.Parser(28), None
    try:
        for byte in b"".join(stream):
            assert parser.take(byte) in (0, 0x20, 0x30, 0x90, 0xD0)
            assert len(parser.body) == 28
            assert 0 <= parser.length < 2**28
    except Failure as failure:
        problem = failure.args[0]
    assert problem in (None, "not-mqtt")


@pytest.mark.parametrize(
    "stream",
    [b"HTTP/1.1 400", b"\x30\xff\xff\xff\xff", b"\x20\x03", b"\xd0\x01", b"\x32\x00", b"\x00"],
)
def test_what_a_broker_may_not_send_is_refused(stream):
    parser = packets.Parser(28)
    with pytest.raises(Failure):
        [parser.take(byte) for byte in stream]


QUESTION = b"\x06broker\x03lan\x00\x00\x01\x00\x01"
ALIAS = b"\xc0\x0c\x00\x05\x00\x01\x00\x00\x00\x3c\x00\x05\x02ha\xc0\x13"
ADDRESS = b"\x02ha\xc0\x13\x00\x01\x00\x01\x00\x00\x00\x3c\x00\x04\xc0\xa8\x01\x0a"
DNS_ANSWER = struct.pack(">6H", 7, 0x8180, 1, 2, 0, 0) + QUESTION + ALIAS + ADDRESS


def test_an_address_is_found_behind_an_alias_and_in_no_answer_that_is_cut_short():
    assert queries.address_in(DNS_ANSWER) == "192.168.1.10"
    assert {queries.address_in(DNS_ANSWER[:end]) for end in range(len(DNS_ANSWER))} == {""}


@settings(max_examples=200)
@given(st.integers(0, len(DNS_ANSWER)), st.binary(max_size=512))
def test_arbitrary_datagrams_give_an_address_or_a_time_or_nothing(kept, noise):
    datagram = bytearray(DNS_ANSWER[:kept] + noise)
    ipaddress.IPv4Address(queries.address_in(datagram) or "0.0.0.0")
    assert 0 <= queries.minute_in(datagram) < 2**30


@pytest.mark.parametrize("year", [2026, 2040])
def test_the_time_is_read_on_both_sides_of_ntps_wrap(year):
    when = datetime(year, 5, 4, 3, 2, 1, tzinfo=UTC)
    seconds = int((when - datetime(1900, 1, 1, tzinfo=UTC)).total_seconds()) % 2**32
    assert queries.minute_in(struct.pack(">BB38xII", 0x24, 2, seconds, 0)) == when.timestamp() // 60
    assert queries.minute_in(struct.pack(">BB38xII", 0xE4, 2, seconds, 0)) == 0  # unsynchronised


@given(st.integers(0, 65535), st.integers(-(10**8), 10**8), st.integers(0, 2**62))
def test_the_readings_are_json_whatever_was_in_their_slots_before(mv, microamps, total_uj):
    sensors = SimpleNamespace(panel=SimpleNamespace(to_microamps=int), output=None, misses=0)
    controller = SimpleNamespace(
        sensors=sensors,
        stage=SimpleNamespace(on=True),
        charger=None,
        temperature=None,
        state=lambda: "tracking",
        limit=lambda: "" if sensors.mv % 2 else "probe-implausible",
    )
    ledger = SimpleNamespace()
    readings = load("mppt.network.readings").Readings(controller, ledger, "topic")
    for sensors.mv, sensors.counts, ledger.stored_total in [
        (65000, -15_000_000, b"%d" % 2**62),
        (mv, microamps % 15_000_000 * (1 if microamps > 0 else -1), b"%d" % total_uj),
    ]:
        readings.update()
    message = json.loads(readings.packets[readings.packets.index(b"{") : -2])
    assert message == {
        "voltage_v": mv / 1e3,
        "current_a": sensors.counts / 1e6,
        "power_w": pytest.approx(mv * sensors.counts / 1e9, abs=1e-6),
        "energy_wh": pytest.approx(total_uj / 3.6e9, abs=1e-6),
        "state": "tracking",
        "limit": "none" if mv % 2 else "probe-implausible",
    }

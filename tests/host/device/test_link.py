"""The host's end of the serial link."""

import os
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvpeak.device.client import Board
from pvpeak.device.lines import LONGEST_LINE, LineSplitter, decode, encode
from pvpeak.device.link import LinkLost
from pvpeak.device.monitoring import watching
from pvpeak.device.ports import close_port, open_port
from pvpeak.errors import DeviceError
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import REFERENCE

GOOD = encode(42, "ok mv=17000 state=tracking").strip()


@given(st.lists(st.binary(max_size=300), max_size=8))
def test_a_reply_is_found_after_arbitrary_bytes_and_nothing_else_is(chunks):
    splitter = LineSplitter()
    lines = [
        line
        for chunk in [*chunks, b"\n", GOOD[:9], GOOD[9:], b"\r"]
        for line in splitter.feed(chunk)
    ]
    (reply,) = filter(None, map(decode, lines))
    assert (reply.sequence, reply.fields) == (42, {"mv": "17000", "state": "tracking"})


@given(st.integers(0, len(GOOD) - 1), st.integers(1, 255))
def test_a_reply_with_one_byte_changed_is_no_reply(position, flip):
    assert decode(GOOD[:position] + bytes([GOOD[position] ^ flip]) + GOOD[position + 1 :]) is None


def test_an_endless_line_is_not_kept():
    splitter = LineSplitter()
    for _ in range(100):
        splitter.feed(b"x" * 1000)
    assert len(splitter.feed(b"\n")[0]) <= LONGEST_LINE + 1


def test_a_command_is_sent_again_when_its_reply_is_lost(bench):
    board = bench(REFERENCE, None, "host-stalled@0-2.5")
    assert board.host.hello().board == "simulator"
    assert board.now_s > 2.5


def test_silence_ends_in_a_message(bench):
    with pytest.raises(LinkLost, match="No pvpeak firmware answers"):
        bench(REFERENCE, None, "power-cut").host.hello()


def test_an_answer_of_another_shape_ends_in_a_message(bench, monkeypatch):
    board = bench()
    monkeypatch.setattr(board.host.link, "ask", lambda _: {"mv": "many"})
    with pytest.raises(DeviceError, match="not understood"):
        board.host.status()


@pytest.mark.parametrize("outage", ["power-cut@10-25", "port-reset@10", "host-stalled@10-25"])
def test_watching_goes_on_through_an_outage(bench, outage):
    board, told = bench(REFERENCE, None, outage), []
    rows = list(watching.watch(board.host, 40, told.append))
    assert told.count("The board has restarted.") == ("stalled" not in outage)
    assert [row.time_s for row in rows] == sorted(row.time_s for row in rows)
    assert rows[-1].time_s == pytest.approx(board.now_s, abs=3)
    assert rows[-1].energy_j == pytest.approx(board.energy_j()[0], rel=0.02)


def test_watching_opens_the_port_again_when_the_cable_was_pulled(bench, monkeypatch):
    board, told = bench(), []
    ports = iter([DeviceError("There is no port"), Serial.attached(board)])

    def reopen(_):
        if isinstance(port := next(ports), Exception):
            raise port
        return port

    def pulled(_):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr(watching, "open_port", reopen)
    monkeypatch.setattr(watching, "_REOPEN_S", 0.001)
    rows = watching.watch(board.host, 5, told.append)
    next(rows)
    board.host.link.port.read = pulled
    assert list(rows)[-1].power_w > 25
    assert told[-1] == "The board is back."


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_busy_port_is_named_as_busy():
    ends = os.openpty()
    try:
        with open_port(os.ttyname(ends[1])) as first, pytest.raises(DeviceError, match="busy"):
            Board(open_port(first.port))
    finally:
        for end in ends:
            os.close(end)


def test_closing_clears_rts_before_dtr_so_that_an_esp32_is_not_reset():
    done = []

    class Port:
        def __setattr__(self, line, level):
            done.append((line, level))

        def close(self):
            done.append("close")

    close_port(Port())
    assert done == [("rts", False), ("dtr", False), "close"]

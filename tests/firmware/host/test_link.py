"""The board's end of the serial link."""

from binascii import crc32
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pvpeak import __version__
from pvpeak.device.fixed_model import RANGES
from pvpeak.device.lines import LONGEST_LINE, decode, encode
from pvpeak.errors import DeviceError
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import steady
from tests.bench import Bench
from tests.firmware.host.fakes import stored

CHARGER = RIGS["charger"]
VERBS = ["hello", "status", "details", "profile", "start", "stop", "sweep", "points", "scan"]
VERBS += ["model", "settings", "push", "forget", "set", "trim", "defaults", "hold", "release"]


def replies(data):
    return [reply for line in data.splitlines() if (reply := decode(line))]


def test_a_person_can_type_a_command(bench):
    board = bench()
    board.run(1)
    (reply,) = replies(board.type(b"hello\r"))
    assert (reply.fields["protocol"], reply.fields["version"]) == ("1", __version__)


def test_a_change_needs_its_checksum_and_the_board_says_which(bench):
    board = bench()
    board.run(1)
    assert replies(board.type(b"set tracker=po\r"))[0].fields["code"] == "checksum"
    expected = replies(board.type(b"set tracker=po*\r"))[0].fields["expected"]
    assert int(expected, 16) == crc32(b"set tracker=po") & 0xFFFF
    assert board.host.settings()["tracker"] == "direct"
    assert replies(board.type(b"set tracker=po*" + expected.encode() + b"\r"))[0].ok
    assert board.host.settings()["tracker"] == "po"


def test_no_part_of_a_command_changes_a_setting(bench):
    board = bench(CHARGER)
    board.run(1)
    line, before = encode(12, "set absorption_mv=14100"), dict(board.flash.files)
    for cut in range(2, len(line) - 1):
        board.type(line[:cut] + b"\n" + line[cut:-1] + b"\xff\n", 0.06)
    assert board.flash.files == before


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ("set absorption_mv=14700", "absorption_mv"),
        ("set absorption_mv=13000", "recharge_mv"),
        ("set float_mv=14500", "float_mv"),
        ("set charge_ma=0", "charge_ma"),
        ("set max_mv=20000", "max_mv"),
        ("set tracker=best", "tracker"),
        ("set step=1e3", "step"),
        ("push unit=300", "ua|knee|gap|sun|leak|temp|alpha|ratio|series"),
    ],
)
def test_a_value_out_of_range_is_refused_by_name(bench, command, field):
    board = bench(CHARGER)
    before = dict(board.flash.files)
    with pytest.raises(DeviceError, match=field):
        board.host.link.ask(command)
    assert board.flash.files == before


@pytest.mark.parametrize("name", RANGES)
def test_the_board_checks_every_field_of_a_model(bench, name):
    board = bench()
    fields = board.host.model().fields() | {name: RANGES[name][1] + 1}
    with pytest.raises(DeviceError, match=name):
        board.host.link.ask("push " + " ".join(f"{key}={value}" for key, value in fields.items()))


def test_the_longest_status_fits_in_a_line(bench):
    board = bench(CHARGER.changed(sensor={"shunt_ohm": 0.01, "output_shunt_ohm": 0.01}), files={})
    board.host.push(bench(CHARGER).host.model())
    board.run(5)
    controller = board.controller
    controller.step = lambda: None
    controller.meter.seconds, controller.meter.joules = 315_000_000, 10**11  # ten years at 300 W
    controller.sensors.counts = controller.sensors.output.counts = -32000
    controller.charger.phase = "absorption"
    controller.limits.name, controller.last_stop = "battery-voltage", "probe-implausible"
    controller.tracker.conditions = lambda: (16000, -1000)
    answer = board.type(encode(9999, "status")).lstrip()
    assert "light" in replies(answer)[0].fields
    assert len(answer) <= LONGEST_LINE


@pytest.mark.parametrize(
    "nuisance", [b"x" * 50_000, b"status\n" * 5000, bytes(range(255, 3, -1)) * 100 + b"\x03"]
)
def test_a_flood_does_not_stall_the_control_loop(bench, nuisance):
    board = bench(REFERENCE, steady(800), "host-stalled@5")
    board.run(5)
    steps, step = [], board.controller.step
    board.controller.step = lambda: steps.append(step())
    board.type(nuisance, 5)
    assert not board.console.to_board
    assert 99 <= len(steps) <= 101


def test_a_host_that_stops_reading_is_answered_when_it_returns(bench):
    board = bench(REFERENCE, steady(800), "host-stalled@5-15")
    board.run(5)
    board.type(encode(1, "status"), 0.01)
    assert board.efficiency(10) > 0.999
    assert board.host.status().state == "tracking"


def test_line_noise_is_not_taken_for_ctrl_c(bench):
    board = bench(REFERENCE, steady(800), *(f"line-noise@{second}" for second in range(5, 25, 2)))
    board.run(5)
    assert board.efficiency(25) > 0.999
    assert board.host.status().state == "tracking"


def test_a_users_tracker_may_call_its_mode_anything(bench):
    board = bench()
    board.run(1)
    board.controller.tracker.mode = "mein * Verfolger für Schatten, Fassung 2"
    assert board.host.status().mode == "mein___Verfolger_f__r_Sc"


def test_a_board_whose_stored_tracker_raises_when_built_comes_up_and_says_so(bench):
    source = b"from mppt.trackers.tracker import Tracker\nclass Mine(Tracker):\n def __init__(s): 0"
    board = bench(files=stored(tracker="own", battery=None) | {"own_tracker.py": source})
    board.run(6)
    assert (board.boots, board.host.stored().fallback) == (1, True)
    assert board.host.status().state == "tracking"


@pytest.mark.parametrize("chip", ["rp2040", "esp32"])
def test_a_scan_of_a_stuck_bus_finds_nothing_and_does_not_outlast_the_watchdog(bench, chip):
    board = bench(REFERENCE.changed(board={"chip": chip, "micropython": "1.28"}), files={})
    board.run(1)
    board.machine.stuck_pulses = 10**6
    assert (board.host.scan(), board.boots) == ([], 1)


def test_a_reply_on_an_esp32s_slow_console_holds_the_loop_for_a_millisecond_at_most(bench):
    board, held_us = bench(REFERENCE.changed(board={"chip": "esp32"}), files={}), []
    board.run(1)
    write = board.console.write

    def slow_write(data):
        board.clock.now_us += 500
        held_us.append(board.clock.now_us)
        return write(data)

    board.console.write = slow_write
    assert board.host.hello().board == "simulator"
    pauses = [later - earlier > 600 for earlier, later in pairwise(held_us)]
    assert all(first or second for first, second in pairwise(pauses))


@pytest.fixture(scope="module")
def listening():
    with Bench(CHARGER) as board:
        board.run(1)
        yield board


@given(st.binary(max_size=600).map(lambda data: data.replace(b"\x03", b"\xfe\x03")))
@settings(max_examples=300)
def test_arbitrary_bytes_change_nothing(listening, data):
    before = dict(listening.flash.files)
    listening.type(data, 0.1)
    assert listening.host.hello().storage == "ok"
    assert (listening.flash.files, listening.boots, listening.crashes) == (before, 1, [])


WORD = st.text(
    st.characters(min_codepoint=33, max_codepoint=126, exclude_characters="*"), max_size=12
)
NAME = (
    st.sampled_from([*RANGES, "from", "tracker", "step", "period", "float_mv", "dwell", "panel_v"])
    | WORD
)
VALUE = st.integers(-(10**12), 10**12).map(str) | st.integers(-5, 200).map(str) | WORD


@given(st.sampled_from(VERBS) | WORD, st.lists(st.tuples(NAME, VALUE), max_size=5))
@settings(max_examples=300, suppress_health_check=[HealthCheck.too_slow])
def test_any_well_formed_line_gets_one_well_formed_answer(listening, verb, fields):
    line = encode(5, " ".join([verb, *map("=".join, fields)]))
    (reply,) = replies(listening.type(line, 0.1))
    assert reply.sequence == 5
    assert not listening.crashes

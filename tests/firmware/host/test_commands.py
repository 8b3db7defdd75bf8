"""Each command checks what it is sent, and one that stores does so with the output off."""

from binascii import crc32
from types import SimpleNamespace

import pytest

from tests.firmware.host.fakes import LEAD, LITHIUM, MODEL, Unit, stored

STORING = ["hold", "release", "push ua=1600 sun=0", "forget", "set step=1", "defaults", "trim"]


@pytest.mark.parametrize("command", STORING)
def test_a_command_that_stores_needs_its_checksum(command):
    unit = Unit()
    assert unit.type(command) == "0 error code=checksum"
    assert (unit.flash.files, unit.notes) == ({}, [])


@pytest.mark.parametrize("command", STORING)
def test_the_output_is_off_before_flash_is_written_and_until_the_garbage_is_gone(command):
    unit = Unit({"hold.dat": b"damaged"} if command == "release" else {})
    unit.flash.before_step = lambda: unit.notes.append("write")
    assert unit.ask(command) == "ok"
    assert unit.notes[:3] == ["abandon command", "restart", "write"]
    assert unit.notes[-1] == "collect"


@pytest.mark.parametrize("command", ["model", "settings", "stored", "trims"])
def test_a_command_that_reads_needs_no_checksum_and_leaves_the_output_alone(command):
    unit = Unit()
    assert (unit.type(command).split()[:2], unit.notes) == (["0", "ok"], [])


@pytest.mark.parametrize("line", ["12 stop", "12 stop*", "12 stop*0000", "stop*12345"])
def test_a_wrong_or_missing_checksum_is_refused_with_the_right_one(line):
    unit, body = Unit(), line.partition("*")[0]
    expected = f"{crc32(body.encode()) & 0xFFFF:04x}"
    assert unit.type(line).endswith(f" error code=checksum expected={expected}")
    assert unit.notes == []
    assert unit.type(f"{body}*{expected.upper()}").endswith(" ok")


@pytest.mark.parametrize("line", ["sto", "stops", "12345 stop", "7"])
def test_a_command_is_known_only_by_its_whole_name(line):
    assert Unit().ask(line).endswith("error code=unknown")


@pytest.mark.parametrize(
    ("command", "name", "lowest", "highest"),
    [
        ("set", "step", 0, 9500),
        ("set", "period", 0, 12_000),
        ("set", "charge_ma", 1, 1_000_000),
        ("set", "float_mv", LEAD["recharge_mv"] + 1, LEAD["absorption_mv"]),
        ("set float_mv=0", "recharge_mv", LEAD["min_mv"] + 1, LEAD["absorption_mv"] - 1),
        ("set float_mv=0 recharge_mv=9601", "absorption_mv", 9602, LEAD["max_mv"] - 1),
        ("trim", "battery_v", -40_000, 40_000),
        ("trim", "panel_v", -40_000, 40_000),
        ("trim", "panel_a", -70_000, 70_000),
        ("push sun=0", "ua", 1600, 100_000_000),
        ("push ua=1600", "sun", 0, 2000),
        ("push ua=1600 sun=0", "lag", 0, 600),
        ("sweep", "dwell", 0, 60_000),
    ],
)
def test_a_value_is_taken_up_to_each_end_of_its_range_and_no_further(
    command, name, lowest, highest
):
    unit = Unit()
    for value in (lowest - 1, highest + 1, "1e3", ""):
        assert unit.ask(f"{command} {name}={value}") == f"error code=range field={name}"
    assert unit.flash.files == {}
    for value in (lowest, highest):
        assert unit.ask(f"{command} {name}={value}") == "ok"


def test_the_ends_of_the_ranges_hold_for_odd_voltages_too():
    unit = Unit(battery=LITHIUM | {"min_mv": 9603, "max_mv": 14701, "absorption_mv": 14401})
    assert unit.ask("set recharge_mv=9603") == "error code=range field=recharge_mv"
    assert unit.ask("set absorption_mv=9604") == "error code=range field=absorption_mv"
    assert unit.ask("set recharge_mv=13201 float_mv=13201") == "error code=range field=float_mv"


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ("set float_mv=-1", "float_mv"),
        ("set max_mv=20000", "max_mv"),
        ("set zzz=1", "zzz"),
        ("set tracker=best", "tracker"),
        ("push sun=0", "ua"),
        ("push ua=1600", "sun"),
        ("push ua=1600 sun=0 x=1", "x"),
        ("forget x=1", "x"),
        ("defaults x=1", "x"),
        ("trim battery_a=1", "battery_a"),
        ("sweep direction=sideways", "direction"),
        ("set " + "x" * 30, "x" * 24),
    ],
)
def test_a_field_that_is_wrong_or_missing_is_refused_by_name(command, field):
    unit = Unit()
    assert (unit.ask(command), unit.flash.files) == (f"error code=range field={field}", {})


def test_a_new_tracker_resets_the_tuning_and_set_points_add_up():
    unit = Unit(stored(step=70, period=3, points={"charge_ma": 500}))
    unit.ask("set tracker=po float_mv=13500")
    assert unit.ask("settings") == (
        "ok absorption_mv=14400 charge_ma=500 cutoff_ma=720 float_mv=13500 max_mv=14700 "
        "min_mv=9600 recharge_mv=13200 period=0 step=0 tracker=po"
    )
    unit.ask("set tracker=direct period=4")
    assert unit.controller.tracker.tuning == (0, 4)


def test_forget_erases_the_model_and_what_the_parts_have_learned():
    unit = Unit(stored(model=MODEL))
    unit.parts.built.append(SimpleNamespace(forget=lambda: unit.notes.append("forgot")))
    assert (unit.ask("forget"), unit.ask("model")) == ("ok", "ok")
    assert "forgot" in unit.notes


@pytest.mark.parametrize(
    ("command", "notes"),
    [
        ("start", ["start"]),
        ("stop", ["stop"]),
        ("sweep", ["restart", "sweep forward 0"]),
        ("sweep direction=forward", ["restart", "sweep forward 0"]),
        ("sweep dwell=200 direction=reverse", ["restart", "sweep reverse 200"]),
        ("reboot", ["release", "reset"]),
    ],
)
def test_the_controls_reach_the_controller(command, notes):
    unit = Unit()
    assert (unit.type(command), unit.notes) == ("0 ok", notes)


def test_a_held_board_says_so_and_neither_starts_nor_sweeps_until_released():
    unit = Unit()
    unit.commands.add(b"details", lambda _, reply: unit.parts.built[0].report(reply))
    unit.ask("hold")
    unit.notes.clear()
    assert (unit.ask("start"), unit.ask("sweep")) == ("error code=held",) * 2
    assert (unit.ask("details"), unit.notes) == ("ok held=1", [])
    assert (unit.ask("release"), unit.ask("details")) == ("ok", "ok held=0")
    assert "start" in unit.notes


def test_a_reply_that_outgrows_its_line_is_an_error_and_no_crash():
    unit = Unit()
    unit.commands.add(b"long", lambda _, reply: reply.word(b"text", b"x" * 200))
    assert unit.ask("long") == "error code=too-long"


@pytest.mark.parametrize("value", [0, 7, -10, 999, 1000, 12_005, 2**30 - 1, 10**13 + 42])
def test_numbers_are_written_as_python_writes_them(value):
    def show(_, reply):
        reply.number(b"a", value)
        reply.thousands(b"b", *divmod(abs(value), 1000))

    unit = Unit()
    unit.commands.add(b"show", show)
    assert unit.ask("show") == f"ok a={value} b={abs(value)}"

"""What is stored reaches the controller only if it is sound, and damage ends on the safe side."""

import pytest

from tests.firmware.host.fakes import (
    LEAD,
    LITHIUM,
    MODEL,
    SENSORS,
    Unit,
    fill,
    sealed,
    stored,
)

DAMAGED = {"settings.dat": b"pvpeak-settings 1 0\n{}"}


def test_a_new_board_runs_with_its_profile_and_writes_nothing():
    unit = Unit()
    controller = unit.controller
    assert (controller.points, controller.lost, controller.stopped) == (LEAD, False, False)
    assert (controller.tracker.name, controller.tracker.tuning) == ("direct", (0, 0))
    assert (controller.tracker.counts, controller.tracker.stage) == (None, "stage")
    assert (controller.sensors.panel.trim, controller.sensors.output.trim) == ((0, 0), (0, 0))
    assert (unit.settings.health, unit.flash.files) == ("empty", {})
    assert unit.ask("stored") == "ok fallback=0 lost="


def test_stored_settings_reach_the_controller_at_boot():
    unit = Unit(stored(points={"charge_ma": 500}, tracker="po", step=70, model=MODEL))
    tracker = unit.controller.tracker
    assert (unit.controller.points, unit.settings.health) == (LEAD | {"charge_ma": 500}, "ok")
    assert (tracker.name, tracker.tuning, tracker.counts) == ("po", (70, 0), 20_000)


def test_a_change_is_stored_in_the_released_form_and_put_to_work():
    unit = Unit()
    assert unit.ask("set charge_ma=500") == "ok"
    assert unit.flash.files.keys() == {"settings.dat"}
    assert unit.record() == Unit(stored(points={"charge_ma": 500})).record()
    assert (unit.controller.points["charge_ma"], unit.settings.health) == (500, "ok")


def test_a_board_with_no_battery_stores_and_shows_no_set_points():
    unit = Unit(battery=None)
    assert unit.ask("set charge_ma=500") == "error code=range field=battery"
    assert unit.ask("set step=70") == "ok"
    assert unit.rebooted(battery=None).ask("settings") == "ok period=0 step=70 tracker=direct"


@pytest.mark.parametrize(
    "changes",
    [
        {"points": {"absorption_mv": 14700}},
        {"points": {"charge_ma": "500"}},
        {"points": {"max_mv": 20000}},
        {"points": []},
        {"model": MODEL | {"sun": 2001}},
        {"model": MODEL | {"lag": 601}},
        {"model": {"ua": 2_000_000}},
        {"step": -1},
        {"tracker": 7},
        {"lost": ["tracker"]},
        {"lost": "charge_ma"},
        {"trim": {"battery_v": -40_001}, "sensors": SENSORS},
        {"trim": [], "sensors": SENSORS},
    ],
)
def test_stored_values_out_of_range_count_as_damage_at_boot(changes):
    unit = Unit(stored(**changes))
    assert (unit.settings.health, unit.controller.lost) == ("damaged", True)
    assert (unit.controller.points, unit.controller.sensors.output.trim) == (LEAD, (0, 0))


def test_a_record_that_lacks_a_key_counts_as_damage():
    assert Unit({"settings.dat": sealed("settings", {"model": None})}).controller.lost


def test_unreadable_settings_count_as_damage_and_not_as_none():
    unit = Unit()

    def unreadable(*_):
        raise OSError(5, "EIO")

    unit.load("os").stat = unreadable
    settings = unit.load("mppt.host.settings").Settings(unit.parts.profile, unit.controller)
    assert (settings.health, unit.controller.lost) == ("damaged", True)


@pytest.mark.parametrize(
    "command", ["set tracker=po", "push ua=2000000 sun=0", "forget", "trim panel_v=1", "release"]
)
def test_after_damage_another_setting_does_not_bring_the_output_back(command):
    unit = Unit(DAMAGED)
    assert unit.ask(command) == "ok"
    assert unit.controller.lost
    assert unit.rebooted().controller.lost


def test_after_damage_the_output_waits_for_every_upper_limit_even_across_resets():
    unit = Unit(DAMAGED)
    assert unit.ask("stored") == "ok fallback=0 lost=absorption_mv,float_mv,charge_ma"
    unit.ask("set absorption_mv=14200 recharge_mv=13000")
    unit = unit.rebooted()
    unit.ask("set charge_ma=500")
    assert (unit.controller.lost, unit.ask("stored")) == (True, "ok fallback=0 lost=float_mv")
    unit.ask("set float_mv=13600")
    assert not unit.controller.lost
    assert "lost" not in unit.record()
    assert unit.rebooted().controller.points["absorption_mv"] == 14200


def test_after_damage_a_pack_that_does_not_float_needs_no_float_voltage():
    assert Unit(DAMAGED, LITHIUM).ask("stored") == "ok fallback=0 lost=absorption_mv,charge_ma"


def test_after_damage_a_board_with_no_battery_runs():
    unit = Unit(DAMAGED, battery=None)
    assert (unit.settings.health, unit.controller.lost) == ("damaged", False)


def test_the_defaults_end_the_lockout_and_undo_changed_set_points():
    unit = Unit(DAMAGED)
    unit.ask("set charge_ma=500")
    assert unit.ask("defaults") == "ok"
    assert (unit.controller.points, unit.controller.lost) == (LEAD, False)


def test_what_was_meant_for_another_battery_gives_way_but_the_model_stays():
    files = stored(points={"charge_ma": 500}, lost=["float_mv"], model=MODEL)
    unit = Unit(files, battery=LITHIUM)
    assert (unit.controller.points, unit.controller.lost) == (LITHIUM, False)
    assert unit.ask("model") == "ok sun=1000 ua=2000000"


def test_a_key_that_a_later_profile_adds_does_not_make_it_another_battery():
    unit = Unit(stored(points={"charge_ma": 500}), battery=LEAD | {"novelty": 1})
    assert unit.controller.points["charge_ma"] == 500


def test_trims_add_up_reach_their_sensors_and_outlast_a_reset():
    unit = Unit()
    unit.ask("trim battery_v=15000 panel_v=-1")
    unit.ask("trim panel_a=60000")
    unit = unit.rebooted()
    sensors = unit.controller.sensors
    assert (sensors.panel.trim, sensors.output.trim) == ((-1, 60_000), (15_000, 0))
    assert unit.ask("trims") == "ok battery_v=15000 panel_v=-1 panel_a=60000"


def test_only_a_trim_of_the_batterys_voltage_lets_the_charger_trust_it_more():
    unit = Unit()
    unit.ask("trim panel_v=15000 battery_v=0")
    assert not unit.controller.trimmed
    unit.ask("trim battery_v=-1")
    assert unit.controller.trimmed


def test_a_trim_is_dropped_with_the_sensor_that_it_was_for():
    unit = Unit()
    unit.ask("trim battery_v=15000")
    other = unit.rebooted(sensors=[SENSORS[0], SENSORS[1] | {"chip": "ina226"}])
    assert (other.controller.sensors.output.trim, other.settings.health) == ((0, 0), "ok")
    assert other.ask("trims") == "ok battery_v=0 panel_v=0 panel_a=0"


def test_a_tracker_that_cannot_be_built_is_refused_before_it_is_stored():
    unit = Unit()
    assert unit.ask("set tracker=own") == "error code=build field=tracker"
    assert (unit.flash.files, unit.controller.tracker.name) == ({}, "direct")


def test_a_stored_tracker_that_cannot_be_built_gives_way_and_the_set_points_hold():
    unit = Unit(stored(tracker="own", step=9000, period=5, points={"charge_ma": 500}))
    assert (unit.controller.tracker.name, unit.controller.tracker.tuning) == ("direct", (0, 0))
    assert unit.controller.points["charge_ma"] == 500
    assert unit.ask("stored") == "ok fallback=1 lost="
    assert unit.ask("set charge_ma=400") == "ok"
    assert (unit.ask("set tracker=po"), unit.ask("stored")) == ("ok", "ok fallback=0 lost=")


def test_a_board_that_can_build_no_tracker_still_answers():
    unit = Unit(unbuildable=("direct",))
    assert (unit.controller.tracker, unit.ask("set tracker=po")) == ("none", "ok")


@pytest.mark.parametrize(
    ("model", "battery", "substrings"),
    [
        (None, LEAD, 3),
        ({"ua": 9_000_000, "sun": 1000}, None, 3),
        ({"ua": 300_999, "sun": 1000}, LEAD, 3),
        ({"ua": 301_000, "sun": 1000}, LEAD, 1),
        ({"ua": 100_000, "sun": 1000}, LEAD, 3),
        ({"ua": 240_799, "sun": 0}, LEAD, 3),
        ({"ua": 240_800, "sun": 0}, LEAD, 1),
    ],
)
def test_shade_is_not_scanned_if_full_sun_would_pass_the_charge_current(model, battery, substrings):
    files = stored(model=model, points={"charge_ma": 300})
    assert Unit(files, battery).controller.tracker.substrings == substrings


@pytest.mark.parametrize("command", ["set charge_ma=500", "hold", "release", "trim panel_v=5"])
def test_saying_the_same_again_spares_the_flash(command):
    unit = Unit()
    unit.ask(command)
    fill(unit.flash)
    assert unit.ask(command) == "ok"


def test_a_change_that_cannot_be_stored_is_not_put_to_work():
    unit = Unit(stored(points={"charge_ma": 500}))
    fill(unit.flash)
    assert unit.ask("set charge_ma=3000") == "error code=io"
    assert unit.controller.points["charge_ma"] == 500
    assert "charge_ma=500" in unit.ask("settings")


def test_a_hold_outlasts_a_reset_and_other_changes_until_it_is_released():
    unit = Unit()
    unit.ask("hold")
    assert unit.controller.stopped
    unit = unit.rebooted()
    unit.ask("defaults")
    assert unit.controller.stopped
    unit.ask("release")
    assert not unit.controller.stopped
    assert not unit.rebooted().controller.stopped


@pytest.mark.parametrize("content", [b"", sealed("hold", {}), sealed("hold", {"held": 0})])
def test_a_damaged_hold_holds_and_can_be_released(content):
    unit = Unit({"hold.dat": content})
    assert unit.controller.stopped
    unit.ask("release")
    assert not unit.rebooted().controller.stopped


def test_with_a_full_flash_a_hold_still_stops_the_output_and_a_release_does_not_start_it():
    unit = Unit()
    fill(unit.flash)
    assert (unit.ask("hold"), unit.controller.stopped) == ("error code=io", True)
    unit.flash.before_step = lambda: None
    unit.ask("hold")
    fill(unit.flash)
    assert (unit.ask("release"), unit.controller.stopped) == ("error code=io", True)
    assert "start" not in unit.notes


def test_the_profiles_own_set_points_do_not_stand_in_the_way_of_other_changes():
    assert Unit(battery=LEAD | {"absorption_mv": LEAD["max_mv"]}).ask("set tracker=po") == "ok"

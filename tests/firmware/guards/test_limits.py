"""The two chains of limits. The sensors here count milliamps, and the regulator is a stand-in."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import OPEN, PANEL, Firmware, Sensors, Stage

FLOOR_MV, TARGET_MV = 18000, 12288  # the target is 3 mV for each unit of excess


class Regulator:
    floor_mv = FLOOR_MV

    def __init__(self):
        self.calls = []

    def floor(self, *arguments):
        self.asked = arguments
        return self.floor_mv

    def __getattr__(self, name):
        return lambda: self.calls.append(name)


class Chain:
    def __init__(self, battery=True, probe=False, reversible=False, **panel):
        self.sensors, self.stage = Sensors(11000), Stage(reversible, on=True)
        self.sensors.show(counts=100)
        self.regulator, self.temperature = Regulator(), SimpleNamespace(reason="")
        self.charger = SimpleNamespace(sensor=self.sensors.output, reason="", near=lambda: False)
        vars(self.charger).update(min_mv=9600, max_mv=14700, target_mv=TARGET_MV, max_counts=2560)
        module = SimpleNamespace(Regulator=self._build_regulator)
        self.module = Firmware(mppt__guards__regulator=module).load("mppt.guards.limits")
        self.limits = self.module.Limits(
            PANEL | {"max_ua": 2_560_000} | panel,
            self.sensors,
            self.stage,
            self.charger if battery else None,
            self.temperature if probe else None,
        )

    def _build_regulator(self, stage, battery):
        self.regulated = (stage, battery)
        return self.regulator

    def trip(self, **reading):
        self.sensors.show(**reading)
        return self.limits.trip()

    def restrain(self, wanted_mv=17000, **reading):
        self.sensors.show(**reading)
        return self.limits.restrain(wanted_mv)

    def steps_until_free(self):
        self.sensors.show(counts=20, battery_mv=11000, battery_counts=0)
        for steps in range(2000):
            self.restrain(FLOOR_MV)
            if self.state == "FREE":
                return steps
        return None

    @property
    def state(self):
        (name,) = [name for name in STATES if getattr(self.module, name) == self.limits.state]
        return name


STATES = ("FREE", "NEAR", "SLOWED", "AT_CURRENT", "AT_VOLTAGE")


@pytest.mark.parametrize(
    ("reading", "reason"),
    [
        ({"mv": 25000}, ""),
        ({"mv": 25001}, "panel-voltage"),
        ({"battery_mv": 14700}, ""),
        ({"battery_mv": 14701}, "over-voltage"),
        ({"battery_mv": 9600}, ""),
        ({"battery_mv": 9599}, "no-battery"),
        ({"counts": -150}, ""),
        ({"counts": -151}, "reverse-current"),
    ],
)
def test_each_limit_trips_just_past_its_threshold(reading, reason):
    assert Chain().trip(**reading) == reason


def test_the_battery_is_not_judged_where_there_is_none():
    assert Chain(battery=False).trip(battery_mv=0) == ""


def test_the_temperature_and_the_charger_can_stop_the_output():
    chain = Chain(probe=True)
    assert chain.trip() == ""
    chain.charger.reason = "full"
    assert chain.trip() == "full"
    chain.temperature.reason = "too-cold"
    assert chain.trip() == "too-cold"


@pytest.mark.parametrize(
    ("battery", "lost", "stopped", "reason"),
    [
        (True, True, False, "settings"),
        (True, True, True, "stopped"),
        (False, False, True, "stopped"),
        (False, True, False, ""),
    ],
)
def test_a_lasting_stop_or_lost_set_points_lock_the_output(battery, lost, stopped, reason):
    chain = Chain(battery)
    chain.limits.lock(lost, stopped)
    assert chain.trip() == reason
    chain.limits.lock(False, False)
    assert chain.trip() == ""


@pytest.mark.parametrize(
    ("min_mv", "mv", "reason"),
    [(0, 99, "dark"), (0, 100, "panel-low"), (5000, 4999, "dark"), (5000, 5000, "panel-low")],
)
def test_a_dark_panel_or_the_stage_can_prevent_a_start(min_mv, mv, reason):
    chain = Chain(min_mv=min_mv)
    chain.stage.blocked, chain.sensors.mv = "panel-low", mv
    assert chain.limits.obstacle(12000) == reason


@pytest.mark.parametrize(
    ("battery", "reversible", "battery_mv"),
    [(True, False, 12000), (False, True, 12000), (False, False, 0)],
)
def test_the_stage_is_told_the_output_voltage_only_if_it_is_a_batterys(
    battery, reversible, battery_mv
):
    chain = Chain(battery, reversible=reversible)
    chain.limits.obstacle(12000)
    assert chain.stage.asked == (20000, battery_mv)


def test_reverse_current_with_the_output_off_is_no_trip():
    chain = Chain()
    chain.stage.on = False
    assert chain.limits.expects_current() is False
    assert chain.trip(counts=-5000) == ""
    assert chain.restrain() == FLOOR_MV


@pytest.mark.parametrize("reading", [{"counts": 2560}, {"battery_mv": TARGET_MV}])
def test_a_cloud_over_a_panel_that_a_limit_holds_open_only_pauses_it(reading):
    chain = Chain()
    chain.restrain(**reading)
    assert chain.trip(counts=-5000) == ""
    assert chain.restrain(counts=-150) == FLOOR_MV
    assert chain.restrain(counts=-151) == OPEN


def test_in_an_approach_only_a_large_reverse_current_trips_or_any_at_the_highest_duty():
    chain = Chain()
    chain.restrain()
    assert (chain.trip(counts=-449), chain.trip(counts=-450)) == ("", "reverse-current")
    chain.stage.duty = chain.stage.duty_max
    assert chain.trip(counts=-151) == "reverse-current"


@pytest.mark.parametrize(
    ("reading", "excess", "state", "name"),
    [
        ({"counts": 2480}, -8, "SLOWED", "soft-start"),
        ({"counts": 2490}, -7, "AT_CURRENT", "panel-current"),
        ({"battery_counts": 2480}, -8, "SLOWED", "soft-start"),
        ({"battery_counts": 2490}, -7, "AT_CURRENT", "battery-current"),
        ({"battery_mv": TARGET_MV - 123}, -41, "SLOWED", "soft-start"),
        ({"battery_mv": TARGET_MV - 120}, -40, "AT_VOLTAGE", "battery-voltage"),
        ({"battery_mv": TARGET_MV + 3}, 1, "AT_VOLTAGE", "battery-voltage"),
        ({"counts": 2560, "battery_mv": TARGET_MV}, 0, "AT_CURRENT", "panel-current"),
        ({"battery_counts": 2560, "battery_mv": TARGET_MV}, 0, "AT_VOLTAGE", "battery-voltage"),
    ],
)
def test_the_limit_with_the_largest_excess_sets_the_floor(reading, excess, state, name):
    chain = Chain()
    assert chain.restrain(**reading) == FLOOR_MV
    assert chain.regulator.asked == (excess, 20000, chain.sensors.counts, False)
    assert (chain.state, chain.limits.name) == (state, name)
    chain.restrain()
    assert chain.regulator.asked[-1] is True


def test_an_approach_is_named_for_the_limit_last_met():
    chain = Chain()
    chain.restrain(battery_counts=2560)
    chain.restrain(battery_counts=0)
    assert (chain.state, chain.limits.name) == ("SLOWED", "battery-current")


@pytest.mark.parametrize("wanted_mv", [FLOOR_MV, OPEN])
def test_the_tracker_has_its_way_above_the_floor(wanted_mv):
    chain = Chain()
    chain.restrain()
    assert chain.restrain(wanted_mv) == wanted_mv
    assert (chain.state, chain.limits.name) == ("NEAR", "")


def test_an_overshoot_opens_the_output_whatever_the_tracker_wants():
    chain = Chain(min_mv=5000)
    chain.regulator.floor_mv = OPEN
    assert chain.restrain(19000, counts=3000) == OPEN
    assert chain.state == "AT_CURRENT"


@pytest.mark.parametrize(
    ("min_mv", "wanted_mv", "target_mv", "name"),
    [
        (18000, 17000, 18000, "soft-start"),
        (18001, 17000, 18001, "panel-voltage"),
        (18001, 18001, 18001, ""),
        (18001, OPEN, OPEN, ""),
    ],
)
def test_the_panel_is_kept_at_or_above_its_lowest_voltage(min_mv, wanted_mv, target_mv, name):
    chain = Chain(min_mv=min_mv)
    assert (chain.restrain(wanted_mv), chain.limits.name) == (target_mv, name)


@pytest.mark.parametrize(
    ("battery", "max_ua", "steps"), [(True, 10**9, 20), (False, 10**6, 20), (False, 10**9, 0)]
)
def test_starts_softly_for_a_second_if_a_limit_can_be_reached(battery, max_ua, steps):
    chain = Chain(battery, max_ua=max_ua)
    assert chain.regulated == (chain.stage, chain.sensors.output if battery else None)
    assert chain.steps_until_free() == steps
    assert chain.regulator.calls == ["reset", "restore_gain"]
    assert chain.restrain(12345) == 12345


@pytest.mark.parametrize(("wanted_mv", "counts"), [(FLOOR_MV, 19), (FLOOR_MV - 1, 100)])
def test_a_soft_start_lasts_while_it_binds_or_no_current_flows(wanted_mv, counts):
    chain = Chain()
    for _ in range(50):
        chain.restrain(wanted_mv, counts=counts)
    assert chain.steps_until_free() == 20


@pytest.mark.parametrize(("counts", "near", "steps"), [(2560, 0, 0), (2561, 0, 1200), (9, 1, 1200)])
def test_stays_careful_for_a_minute_after_a_limit_was_in_reach(counts, near, steps):
    chain = Chain()
    chain.steps_until_free()
    chain.charger.near = lambda: near
    chain.restrain(FLOOR_MV, counts=counts)
    chain.charger.near = lambda: False
    assert chain.steps_until_free() == steps


def test_stays_careful_for_a_minute_after_a_current_was_held():
    chain = Chain()
    chain.restrain(counts=2560)
    assert chain.steps_until_free() == 1201


def test_an_overshoot_between_steps_counts_as_being_at_the_set_point():
    chain = Chain()
    chain.limits.overshot()
    assert (chain.state, chain.limits.name) == ("AT_VOLTAGE", "battery-voltage")
    assert chain.regulator.calls[-1] == "overshot"
    chain.limits.reset()
    assert (chain.state, chain.limits.name) == ("NEAR", "")

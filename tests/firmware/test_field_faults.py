"""Faults that other controllers have had in the field, each against the real firmware."""

from itertools import pairwise

import pytest

from pvpeak.device.calibration import steady_sweep
from pvpeak.device.client import SweepAbandoned
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather, steady
from tests.bench import calibrated

CHARGER = RIGS["charger"]
BUCKS = pytest.mark.parametrize("rig", [REFERENCE, CHARGER], ids=["buck", "sync-buck"])
WITH_AND_WITHOUT_A_MODEL = pytest.mark.parametrize("files", [None, {}], ids=["model", "no model"])


def starts(board, seconds):
    """Run on, and return the times at which the controller started."""
    states = [(board.now_s, board.controller.running) for _ in board.each_step(seconds)]
    return [now for (_, was), (now, running) in pairwise(states) if running and not was]


def test_holds_the_peak_when_the_load_wants_more_than_the_panel_gives(bench):
    board = bench(CHARGER, steady(500), "overload@10")
    board.run(15)
    assert board.efficiency(60) > 0.999
    assert board.plant.battery.state_of_charge < 0.49
    assert board.plant.duty < 0.85


@WITH_AND_WITHOUT_A_MODEL
def test_is_back_at_the_peak_within_two_seconds_of_full_duty(bench, files):
    rig = REFERENCE.changed(battery={"voltage": 14.4})
    board = bench(rig, Weather.through([(0, 8), (60, 8), (60.2, 900), (99, 900)]), files=files)
    assert max(plant.duty for plant in board.each_step(60)) > 0.965
    assert board.plant.duty > 0.95
    board.run(2)
    assert board.efficiency(1) > 0.99


@BUCKS
def test_starts_on_a_panel_only_a_little_above_the_battery(bench, rig):
    board = bench(rig, steady(800), "low-panel", files={})
    board.run(20)
    assert 1.02 < board.plant.panel.open_v() / board.plant.battery.volts < 1.1
    most_a = board.plant.panel.current(board.plant.battery.volts / 0.97, 0.1)
    assert sum(plant.amps for plant in board.each_step(10)) / 200 > 0.7 * most_a > 0.05


def test_says_why_it_cannot_start_on_a_panel_too_close_to_the_battery(bench):
    board = bench(CHARGER, steady(800, air_c=35), "low-panel", files={})
    assert not any(plant.switching for plant in board.each_step(10))
    status = board.host.status()
    assert (status.state, status.limit) == ("waiting", "panel-low")


@BUCKS
def test_stays_at_the_peak_when_the_sky_clears_quickly(bench, rig):
    board = bench(rig, Weather.through([(0, 100), (30, 100), (32, 1000), (99, 1000)]))
    board.run(30)
    assert min(board.efficiency(0.5) for _ in range(20)) > 0.99


def test_waits_for_a_battery_that_is_connected_after_the_panel(bench):
    board = bench(CHARGER, steady(800), "battery-unplugged@0-20")
    assert not any(plant.switching for plant in board.each_step(19))
    status = board.host.status()
    assert (status.state, status.limit) == ("waiting", "no-battery")
    board.run_until(24)
    assert board.efficiency(5) > 0.99


def test_a_trip_abandons_a_sweep_and_retries_back_off(bench, monkeypatch):
    board = bench(CHARGER, steady(800), "battery-unplugged@6.5")
    board.run(5)
    asked, sweep = [], board.host.sweep
    monkeypatch.setattr(board.host, "sweep", lambda *how: asked.append(board.now_s) or sweep(*how))
    with pytest.raises(SweepAbandoned, match="battery"):
        steady_sweep(board.host)
    assert len(asked) == 3
    assert asked[2] - asked[1] > asked[1] - asked[0]
    assert not board.plant.switching
    assert board.type(b"", 5) == b""


def test_a_limit_that_binds_abandons_a_sweep(bench):
    board = bench(CHARGER)
    board.host.change({"charge_ma": 1000})
    with pytest.raises(SweepAbandoned, match="charge current"):
        board.host.sweep()


@pytest.mark.parametrize(
    "rig",
    [
        CHARGER,
        CHARGER.changed(stage={"kind": "buck"}),
        CHARGER.changed(
            stage={"kind": "boost"},
            battery={"voltage": 25.2},
            sensor={"chip": "ina226", "shunt_ohm": 0.02},
        ),
    ],
    ids=["sync-buck", "buck", "boost"],
)
def test_output_goes_off_when_the_battery_disconnects_and_resumes_with_it(bench, rig):
    board = bench(rig, steady(1000), "battery-unplugged@10-40")
    board.run(10)
    assert board.plant.amps > 2
    board.run(0.1)  # the reading after next, at the latest
    assert not any(plant.switching for plant in board.each_step(29))
    assert board.host.status().last_stop == "over-voltage"
    board.run_until(44)
    assert board.efficiency(5) > 0.99


def test_a_separate_limit_trips_when_the_charge_voltage_is_set_wrongly(bench):
    rig = CHARGER.changed(battery={"state_of_charge": 0.93})
    board = bench(rig, steady(1000), "wrong-set-point")
    board.run(120)
    assert board.host.status().last_stop == "over-voltage"
    assert 14.5 < board.plant.battery.highest_v < 14.7


def test_rides_through_one_failed_transfer(bench):
    board = bench(CHARGER, steady(800), "i2c-glitch@10")
    board.run(9)
    assert all(plant.switching for plant in board.each_step(3))


def test_a_dead_sensor_turns_the_output_off_until_it_recovers(bench):
    board = bench(CHARGER, steady(800), "no-sensor@10-20")
    board.run(10.25)
    assert not any(plant.switching for plant in board.each_step(9))
    assert board.host.status().limit == "sensor"
    board.run_until(25)
    assert board.efficiency(5) > 0.99


@WITH_AND_WITHOUT_A_MODEL
@pytest.mark.parametrize("rig", [REFERENCE, RIGS["starter"]], ids=["buck", "load"])
def test_a_far_smaller_panel_is_not_dragged_down_or_restarted(bench, rig, files):
    board = bench(rig.changed(stage={"duty_steps": 4096}), steady(1000), "small-panel", files=files)
    board.run(10)
    assert starts(board, 120) == []
    assert board.efficiency(60) > 0.8


@pytest.mark.parametrize("fault", ["dark", "panel-unplugged"])
@WITH_AND_WITHOUT_A_MODEL
def test_a_synchronous_buck_never_boosts_into_a_dark_or_missing_panel(bench, fault, files):
    board = bench(CHARGER, steady(800), f"{fault}@10", files=files)
    board.run(10)
    peak_v, before_j = board.plant.panel_v, board.energy_j()[0]
    assert max(plant.panel_v for plant in board.each_step(0.5)) < 1.05 * peak_v
    assert not any(plant.switching for plant in board.each_step(30))
    assert board.energy_j()[0] - before_j > -0.3
    assert board.host.status().last_stop in ("reverse-current", "no-power")


@pytest.mark.parametrize("rig", [REFERENCE, CHARGER, RIGS["starter"]], ids=["buck", "sync", "load"])
def test_does_not_chatter_at_dawn(bench, rig):
    board = bench(rig, Weather.through([(0, 0), (30, 0), (500, 3), (900, 25)]))
    board.run(1)
    times = starts(board, 900)
    assert 1 <= len(times) <= 15
    assert all(fifth - first > 60 for first, fifth in zip(times, times[4:], strict=False))
    assert times[-1] < 750
    assert board.controller.running


@pytest.mark.parametrize("rig", ["reference", "charger", "boost", "starter"])
def test_the_voltage_does_not_collapse_when_the_light_falls_fast(bench, rig):
    board = bench(RIGS[rig], Weather.through([(0, 1000), (20, 1000), (22, 100), (99, 100)]))
    board.run(20)
    assert min(plant.panel_v / plant.panel.open_v() for plant in board.each_step(5)) > 0.6
    assert board.efficiency(2) > 0.99


@BUCKS
@pytest.mark.parametrize("returns_s", [21.5, 47, 200.3])
def test_wakes_within_five_seconds_of_the_sun(bench, rig, returns_s):
    board = bench(rig, steady(800), f"deep-shade@10-{returns_s}", files=calibrated(rig))
    board.run(returns_s - 0.1)
    assert board.controller.last_stop in ("no-power", "reverse-current")
    board.run(4.1)
    assert board.efficiency(1) > 0.99

"""What the chips, the watchdog and the console can do to the firmware."""

import json

import pytest

from pvpeak.errors import DeviceError
from pvpeak.sim.plant.sensors import Ina226
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import steady

CHARGER = RIGS["charger"]
EVERY_STAGE = pytest.mark.parametrize("rig", ["reference", "charger", "boost", "starter"])


def with_profile(board, table, **changes):
    profile = json.loads(board.flash.files["profile.json"])
    profile[table].update(changes)
    board.flash.files["profile.json"] = json.dumps(profile).encode()
    return board


@EVERY_STAGE
def test_tracks_from_power_on_with_no_host(bench, rig):
    board = bench(RIGS[rig])
    assert not any(plant.switching for plant in board.each_step(0.1))
    board.run(5)
    assert board.efficiency(30) > 0.999  # and across the wrap of the ticks, at 20 s
    assert board.console.to_host == b""


def test_an_ina226_tracks_a_panel_past_26_volts(bench):
    rig = REFERENCE.changed(
        panel={"a_ref": 1.55, "cells_in_series": 57}, sensor={"chip": "ina226", "shunt_ohm": 0.02}
    )
    board = bench(rig)
    board.run(5)
    assert board.efficiency(20) > 0.999
    assert board.plant.panel.open_v() > 30


def test_a_panel_past_the_sensors_voltage_is_left_open(bench):
    board = bench(REFERENCE.changed(panel={"a_ref": 1.4}), files={})
    assert not any(plant.switching for plant in board.each_step(5))
    assert board.host.status().limit == "panel-voltage"


@pytest.mark.parametrize("moment", [10.0, 10.004, 10.008, 10.02, 10.04])
def test_a_silent_reset_of_the_sensor_goes_unnoticed_by_the_panel(bench, moment):
    board = bench(REFERENCE, steady(800), f"sensor-reset@{moment}")
    board.run(9)
    assert board.efficiency(3) > 0.999


def test_works_with_a_chip_whose_bus_read_clears_the_ready_flag(bench):
    board = bench()
    board.plant.sensor.bus_read_clears_ready = True
    board.run(5)
    assert board.efficiency(5) > 0.999


def test_a_saturated_sensor_stops_the_current(bench):
    board = bench(REFERENCE, steady(800), "sensor-saturated@10-20")
    board.run(10.1)
    assert not any(plant.switching for plant in board.each_step(5))
    assert board.host.status().limit == "panel-current"
    board.run_until(26)
    assert board.efficiency(5) > 0.99


def test_more_current_than_the_shunt_spans_is_limited(bench):
    board = bench(REFERENCE.changed(panel={"I_L_ref": 5.0}), steady(1000), files={})
    board.run(10)
    amps = [plant.amps for plant in board.each_step(10)]
    assert 3.0 < min(amps) <= max(amps) < 3.2
    assert board.host.status().limit == "panel-current"


@pytest.mark.parametrize("limit_a", [0.1, 0.5, 1.5])
def test_keeps_the_profiles_panel_current(bench, limit_a):
    board = with_profile(bench(), "panel", max_ua=round(limit_a * 1e6))
    board.run(15)
    amps = [plant.amps for plant in board.each_step(10)]
    # One step of the duty is about 0.025 A here, and it errs on the low side.
    assert 0.9 * limit_a - 0.025 < sum(amps) / len(amps) < 1.01 * limit_a
    assert max(amps) < 1.05 * limit_a + 0.03


def test_keeps_the_profiles_lowest_panel_voltage(bench):
    board = with_profile(bench(), "panel", min_mv=18000)
    board.run(5)
    assert min(plant.panel_v for plant in board.each_step(10)) > 17.8
    assert board.host.status().limit == "panel-voltage"


def test_a_stuck_bus_is_cleared(bench):
    board = bench(REFERENCE, steady(800), "bus-stuck@10")
    board.run(10.3)
    assert not board.plant.switching
    board.run(4)
    assert board.efficiency(5) > 0.99


def test_a_chip_other_than_the_profiles_is_not_believed(bench):
    board = bench(CHARGER)
    board.plant.sensors[0x41] = Ina226(CHARGER.sensor, 0.02, seed=0)
    assert not any(plant.switching for plant in board.each_step(5))
    assert board.host.status().limit == "wrong-sensor"


@EVERY_STAGE
def test_a_reversed_shunt_stops_it(bench, rig):
    board = bench(RIGS[rig], steady(800), "reversed-shunt")
    assert sum(plant.amps > 0.1 for plant in board.each_step(60)) < 20
    assert board.host.status().last_stop == "reverse-current"


@EVERY_STAGE
def test_an_exception_turns_the_output_off_and_the_watchdog_restarts_it(bench, rig):
    board = bench(RIGS[rig], steady(800), "crash@10")
    board.run(10.06)
    assert "injected fault" in board.crashes.pop()
    assert not any(plant.switching for plant in board.each_step(3))
    board.run(6)
    assert (board.boots, board.machine.reset_cause) == (2, "watchdog")
    assert board.efficiency(5) > 0.99


def test_the_watchdog_covers_a_hang(bench):
    board = bench(CHARGER, steady(800), "hang@10")
    board.run(14.06)
    assert not board.plant.switching
    board.run(5)
    assert (board.boots, board.machine.reset_cause) == (2, "watchdog")
    assert board.efficiency(5) > 0.99


@EVERY_STAGE
def test_ctrl_c_turns_the_output_off_and_the_watchdog_leaves_the_prompt_alone(bench, rig):
    board = bench(RIGS[rig], steady(800), "ctrl-c@10")
    board.run(10.06)
    assert not any(plant.switching for plant in board.each_step(20))
    assert (board.boots, board.at_repl) == (1, True)
    with pytest.raises(DeviceError, match="prompt"):
        board.host.status()
    board.type(b"\x04", 5)
    assert board.efficiency(5) > 0.99


def test_an_inverted_pin_is_high_when_off(bench):
    board = with_profile(bench(RIGS["starter"], steady(0)), "stage", inverted=True)
    board.run(1)
    assert board.plant.duty == 1
    board.type(b"\x03")
    assert (board.at_repl, board.plant.duty) == (True, 1)


@pytest.mark.parametrize("content", [None, b"", b'{"format": 1', b'{"format": 2}', b"[]"])
def test_a_missing_or_damaged_profile_is_reported_with_the_output_off(bench, content):
    board = bench()
    board.flash.files["profile.json"] = content
    if content is None:
        del board.flash.files["profile.json"]
    assert not any(plant.switching for plant in board.each_step(10))
    assert b"run pvpeak flash" in board.console.to_host
    assert board.boots == 1


def test_the_host_sits_out_a_reset_and_its_boot_text(bench):
    board = bench(REFERENCE, steady(800), "port-reset@5.001", "power-cut@5.002-7")
    board.run(5)
    assert board.host.hello().storage == "ok"
    assert board.boots == 2


def test_the_watchdog_covers_an_exception_while_starting(bench):
    board = bench(CHARGER, steady(800), "crash")
    board.run(10)
    assert "injected fault" in board.crashes.pop()
    assert board.efficiency(5) > 0.99


def test_no_step_that_can_be_set_boosts_the_battery_into_the_panel(bench):
    board = bench(CHARGER)
    board.host.change({"tracker": "po", "step": 9500})
    assert min(plant.amps for plant in board.each_step(20)) > -0.5

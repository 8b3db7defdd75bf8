"""The charge phases, and the limits that hold in them."""

from itertools import groupby

import pytest

from pvpeak.device.profiles.batteries import CHEMISTRIES
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS
from pvpeak.weather.skies import ramp
from pvpeak.weather.weather import Weather, steady
from tests.bench import calibrated
from tests.firmware.charging.packs import absorption_v, charger, phases

CHARGER = RIGS["charger"]


def pack_rig(chemistry, capacity_ah):
    return charger(chemistry, capacity_ah, 0.0, "charger")


@pytest.mark.parametrize("chemistry", ["agm", "lifepo4", "li-ion"])
def test_an_empty_battery_takes_its_full_current(bench, chemistry):
    board = bench(charger(chemistry, 1.0, 0.0), steady(1000), files={})
    board.run(3)
    amps = [plant.battery.amps for plant in board.each_step(5)]
    assert 0.95 < sum(amps) / len(amps) <= max(amps) < 1.1
    assert board.host.status().limit == "battery-current"


@pytest.mark.parametrize(
    ("chemistry", "charge"),
    [("flooded", 0.995), ("agm", 0.995), ("lifepo4", 0.9925), ("li-ion", 0.965)],
)
def test_finishes_a_charge_within_one_percent_of_the_set_point(bench, chemistry, charge):
    """The whole charge, from empty, is a benchmark."""
    rig, last = (
        charger(chemistry, 1.0, charge),
        "float" if CHEMISTRIES[chemistry].float_v else "full",
    )
    board = bench(rig, steady(1000), files={})
    board.run(0.3)
    seen = []
    while last not in seen and board.now_s < 120:
        seen += phases(board, 2)
    assert [name for name, _ in groupby(seen)] == ["waiting", "bulk", "absorption", last]
    assert 0.99 < board.plant.battery.highest_v / absorption_v(rig) < 1.01


def test_holds_the_float_voltage(bench):
    board = bench(CHARGER.changed(battery={"state_of_charge": 0.995}))
    board.run(90)
    volts = [plant.battery.volts for plant in board.each_step(20)]
    assert 0.99 * 13.8 < min(volts) <= max(volts) < 1.01 * 13.8
    status = board.host.status()
    assert (status.state, status.limit) == ("float", "battery-voltage")


@pytest.mark.parametrize("chemistry", ["agm", "li-ion"])
def test_charges_again_when_a_load_has_drawn_the_battery_down(bench, chemistry):
    rig = pack_rig(chemistry, capacity_ah=2.0).changed(battery={"state_of_charge": 0.995})
    board = bench(rig, steady(800), "overload@45-70")
    states = [board.controller.charger.phase for _ in board.each_step(0.2) if board.controller]
    states += [board.controller.charger.phase for _ in board.each_step(75)]
    assert [state for state, _ in groupby(states)][2:4] in (["float", "bulk"], ["full", "bulk"])


def test_a_cloud_does_not_pass_for_a_full_battery(bench):
    board = bench(CHARGER.changed(battery={"state_of_charge": 0.96}), steady(1000), "cloud@20-45")
    board.run(19)
    assert board.host.status().state == "absorption"
    board.run(40)
    assert board.host.status().state == "absorption"


def test_keeps_set_points_that_the_user_changed(bench):
    board = bench(CHARGER.changed(battery={"state_of_charge": 0.95}), steady(1000))
    board.host.change({"absorption_mv": 14000, "charge_ma": 1500})
    board.host.reboot()
    amps = [plant.battery.amps for plant in board.each_step(90)]
    assert 1.4 < max(amps) < 1.65
    assert 13.85 < board.plant.battery.highest_v < 14.14


def test_set_points_for_another_battery_are_dropped_and_the_model_kept(bench):
    board = bench(CHARGER)
    board.host.change({"absorption_mv": 14100})
    stored = {"settings.dat": board.flash.files["settings.dat"]}
    other = bench(pack_rig("lifepo4", 5.0), files=stored)
    assert other.host.settings()["absorption_mv"] == "14200"
    assert other.host.model() == board.host.model()


def test_a_batterys_own_cut_off_stops_the_output():
    rig = pack_rig("li-ion", 5.0).changed(battery={"state_of_charge": 0.5})
    with SimulatedBoard(Plant(rig, steady(1000)), calibrated(rig)) as board:
        board.run(10)
        battery = board.plant.battery
        battery.state_of_charge = 1.1  # as if one cell had run ahead of the pack
        board.run(0.25)
        assert battery.protected
        assert not board.plant.switching


@pytest.mark.parametrize("gain", [1.0, 0.995])
@pytest.mark.parametrize(("chemistry", "charge"), [("agm", 0.97), ("li-ion", 0.93)])
def test_sudden_sun_stays_within_one_percent_on_a_sensor_that_reads_low(
    bench, chemistry, charge, gain
):
    rig = pack_rig(chemistry, 2.5).changed(battery={"state_of_charge": charge})
    sky = Weather.through([(0, 60), (20, 60), (22, 1000), (99, 1000)])
    board = bench(rig.changed(sensor={"voltage_gain": gain}), sky, files=calibrated(CHARGER))
    board.run(40)
    share = board.plant.battery.highest_v / rig.battery.cells / CHEMISTRIES[chemistry].absorption_v
    assert 0.99 < share < 1.01


def test_a_current_limit_is_used_in_full_under_passing_clouds(bench):
    board = bench(CHARGER, ramp(200, 1000, 400, 8))
    board.host.change({"charge_ma": 1400})
    board.run(20)
    rows = [
        (plant.battery.amps, min(1.4, plant.panel.peak_w / plant.battery.volts))
        for plant in board.each_step(120)
    ]
    taken, allowed = map(sum, zip(*rows, strict=True))
    assert 0.9 < taken / allowed < 1.01
    assert board.controller.last_stop == "boot"


def test_does_not_scan_into_a_pack_too_small_for_the_panel(bench):
    rig = pack_rig("li-ion", 1.0).changed(
        panel={"substrings": 3}, battery={"cells": 2, "state_of_charge": 0.75}
    )
    board = bench(rig, Weather.through([(0, 1000, 1000, 40), (99, 1000, 1000, 40)]))
    assert max(plant.battery.amps for plant in board.each_step(60)) < 1.15


def test_starts_while_a_load_pulses_on_the_battery(bench):
    board = bench(CHARGER, steady(800), *(f"overload@{k / 2}-{k / 2 + 0.25}" for k in range(40)))
    board.run(10)
    assert board.efficiency(10) > 0.9

"""A boost whose diode conducts, a pack that has cut itself off, and a battery that goes away."""

import pytest

from pvpeak.weather.weather import steady
from tests.firmware.charging.packs import charger, phases, profile_with

LOW_PACK = charger("li-ion", 2.5, 0.02, "real-boost", cells=6, load_a=0.5)


def test_a_boost_tracks_into_a_pack_between_the_peak_and_open_circuit(bench):
    board = bench(LOW_PACK, steady(500, air_c=10), files={})
    board.run(12)
    assert board.plant.battery.volts < board.plant.panel.open_v() - 0.45
    assert board.efficiency(5) > 0.99


def test_the_energy_through_a_boosts_diode_is_counted(bench):
    board = bench(LOW_PACK, steady(500, air_c=10), files={})
    board.host.stop()
    counted_j, true_j = board.host.status().energy_j, board.energy_j()[0]
    assert not any(plant.switching for plant in board.each_step(10))
    true_j = board.energy_j()[0] - true_j
    assert true_j > 30
    assert board.host.status().energy_j - counted_j == pytest.approx(true_j, rel=0.02)


def test_a_cut_off_pack_is_left_alone_unless_the_profile_allows(bench):
    board = bench(charger("li-ion", 2.5, 0.5), steady(800), "pack-cut-off", files={})
    assert not any(plant.switching for plant in board.each_step(30))
    assert board.host.status().limit == "no-battery"


@pytest.mark.parametrize("stage", ["real-charger", "real-buck", "charger"])
def test_a_cut_off_pack_is_woken_with_a_small_current(bench, stage):
    rig = charger("li-ion", 2.5, 0.5, stage, wake=True)
    board = bench(rig, steady(800), "pack-cut-off", files=profile_with(rig, wake_s=20))
    board.run(11)
    amps = [plant.battery.amps for plant in board.each_step(19)]
    assert board.host.status().state == "waking"
    assert not board.plant.battery.protected
    assert max(amps) < 0.25 * 2.5
    assert sum(amps[-100:]) / 100 == pytest.approx(0.05 * 2.5, rel=0.3)
    board.run(6)
    assert board.host.status().state == "bulk"
    assert board.plant.battery.amps > 2


def test_waking_gives_up_when_no_battery_is_there(bench):
    rig = charger("li-ion", 2.5, 0.5, wake=True)
    board = bench(rig, steady(800), "battery-unplugged", files=profile_with(rig, wake_s=15))
    board.run(11)
    assert 10 < max(plant.battery.volts for plant in board.each_step(16)) < 12.6
    assert not any(plant.switching for plant in board.each_step(60))
    assert board.host.status().limit == "no-battery"


@pytest.mark.parametrize("stage", ["real-charger", "real-buck", "charger"])
def test_a_battery_that_is_pulled_in_float_is_missed_within_a_minute(bench, stage):
    rig = charger("agm", 7, 1.0, stage)
    board = bench(rig, steady(800), "battery-unplugged@25", files=profile_with(rig, absorption_s=2))
    board.run(20)
    assert phases(board, 5) == ["float"]
    board.run(55)
    assert not any(plant.switching for plant in board.each_step(5))
    status = board.host.status()
    assert (status.state, status.limit) == ("waiting", "no-battery")

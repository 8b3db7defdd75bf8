"""Builds of ordinary parts, and odd ones, from the first power-on. The benchmark has many more."""

import pytest

from pvpeak.device.calibration import calibrate
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import Weather, steady
from tests.benchmarks.builds import calibrate_and_track, draw_build, under_a_lamp

SMALL_SHUNT = RIGS["charger"].changed(panel={"i_sc": 0.6}, sensor={"shunt_ohm": 0.01})
INDOOR_CELL = REFERENCE.changed(
    panel={"v_oc": 4.8, "i_sc": 0.05, "substrings": 1},
    stage={"kind": "load", "load_ohm": 1000.0, "capacitor_f": 10e-6},
    sensor={
        "chip": "ina226",
        "shunt_ohm": 100.0,
        "voltage_noise": 0.001,
        "current_noise": 1e-7,
        "current_offset": 1e-7,
    },
)
SHADE = [(0, 1000, 1000), (8, 1000, 1000), (8.5, 1000, 200), (22, 1000, 200), (22.2, 1000, 1000)]
NIGHT = [(26, 1000, 1000), (26.1, 0, 0), (30, 0, 0), (30.1, 1000, 1000), (40, 1000, 1000)]
SHADE_THEN_NIGHT = Weather.through(SHADE + NIGHT)


@pytest.mark.parametrize(
    ("name", "most_a"), [("real-charger", 5), ("real-buck", 8), ("real-boost", 7)]
)
def test_no_start_sweep_scan_or_resume_overstresses_the_inductor(name, most_a):
    outcome = calibrate_and_track(RIGS[name], SHADE_THEN_NIGHT, lead_s=1)
    assert 2 < outcome.peak_inductor_a < most_a


@pytest.mark.parametrize("seed", [*range(6), 57])  # the last has a tiny panel on a large capacitor
def test_a_build_of_ordinary_parts_calibrates_and_tracks(seed):
    assert calibrate_and_track(draw_build(seed), clouds(seed).first(150), seed).loss_percent < 0.2


def test_a_boost_tracks_in_light_load():
    assert calibrate_and_track(RIGS["real-boost"], steady(80, 120)).loss_percent < 0.1


@pytest.mark.parametrize(
    ("name", "flicker", "flicker_hz"), [("starter", 0.05, 100.2), ("reference", 0.3, 119.9)]
)
def test_under_a_lamp_it_calibrates_and_matches_the_best_fixed_duty(name, flicker, flicker_hz):
    loss, fixed_duty_loss = under_a_lamp(name, flicker, flicker_hz, seconds=10)
    assert loss < fixed_duty_loss + 0.2


@pytest.mark.parametrize("stage", [{"duty_steps": 64}, {"settling_s": 0.1}], ids=["coarse", "slow"])
def test_a_coarse_or_a_slow_stage_calibrates(stage):
    outcome = calibrate_and_track(REFERENCE.changed(stage=stage), steady(800, 40), lead_s=20)
    assert outcome.loss_percent < 0.5


def test_a_small_current_through_a_small_shunt_is_tracked_and_the_shunt_named(bench):
    board = bench(SMALL_SHUNT, steady(150), files={})
    board.run(20)
    assert board.efficiency(20) > 0.95
    assert "small-shunt" in [warning.code for warning in calibrate(board.host)[1].warnings]


def test_an_indoor_cell_calibrates_and_tracks_in_two_watts_a_square_metre():
    outcome = calibrate_and_track(INDOOR_CELL, steady(2, 60), calibration_light=2, lead_s=30)
    assert outcome.loss_percent < 0.2

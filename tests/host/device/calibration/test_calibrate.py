"""Calibrating a board."""

import pytest

from pvpeak.device.calibration import calibrate
from pvpeak.device.calibration.hysteresis import measure_hysteresis
from pvpeak.errors import DeviceError
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import Weather, steady
from tests.benchmarks.hard_cases import true_model


@pytest.mark.parametrize("name", ["reference", "cell", "starter"])
@pytest.mark.parametrize("seed", range(3))
def test_calibration_finds_the_panel_through_the_noise(bench, name, seed):
    _, result = calibrate(bench(RIGS[name], files={}, seed=seed).host)
    truth = true_model(RIGS[name].panel).parameters
    assert result.parameters.nNsVth == pytest.approx(truth.nNsVth, rel=0.04)
    assert result.parameters.resistance_series == pytest.approx(truth.resistance_series, rel=0.15)
    assert result.key_points.v_mp == pytest.approx(1.005 * truth.key_points().v_mp, rel=0.003)


def test_calibration_waits_for_the_light_to_hold_still(bench):
    board = bench(REFERENCE, Weather.through([(0, 300), (12, 800), (99, 800)]), files={})
    _, result = calibrate(board.host)
    assert result.key_points.p_mp == pytest.approx(board.plant.panel.peak_w, rel=0.005)


@pytest.mark.parametrize(
    ("rig", "rows", "code"),
    [
        ("reference", [(0, 1000), (90, 100)], "light-changed"),
        ("shading", [(0, 900, 600, 300), (99, 900, 600, 300)], "misfit"),
    ],
)
def test_a_sweep_that_cannot_be_trusted_leaves_the_stored_model(bench, rig, rows, code):
    board = bench(RIGS[rig], Weather.through(rows))
    before = dict(board.flash.files)
    with pytest.raises(DeviceError) as refused:
        calibrate(board.host)
    assert refused.value.code == code
    assert board.flash.files.get("settings.dat") == before["settings.dat"]


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(("lag_s", "a_per_v"), [(3, 0.0125), (6, 0.0125), (12, 0.0125), (1, 0.004)])
def test_a_slow_cell_is_named_and_its_settled_curve_found(bench, lag_s, a_per_v):
    rig = RIGS["perovskite"].changed(panel={"hysteresis_s": lag_s, "hysteresis_a_per_v": a_per_v})
    board, said = bench(rig, steady(1000), files={}), []
    _, result = calibrate(board.host, say=said.append)
    assert "hysteresis" in codes(result)
    assert len(said) == 1
    assert result.key_points.p_mp == pytest.approx(board.plant.panel.peak_w, rel=0.01)
    assert board.host.model().lag == pytest.approx(10 * lag_s, rel=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_passing_clouds_are_not_taken_for_hysteresis(bench, seed):
    assert measure_hysteresis(bench(RIGS["starter"], clouds(seed), files={}).host) is None


def test_a_leaky_panel_is_not_taken_for_a_slow_one(bench):
    board = bench(RIGS["starter"].changed(panel={"R_sh_ref": 25.0}), files={})
    assert "hysteresis" not in codes(calibrate(board.host)[1])


def test_a_noisy_panel_is_swept_more_often(bench):
    sizes = [
        calibrate(bench(REFERENCE, steady(light), files={}).host)[0].voltage.size
        for light in (800, 40)
    ]
    assert sizes[1] > 3 * sizes[0]


def test_a_peak_below_the_battery_is_named(bench):
    board = bench(REFERENCE.changed(battery={"voltage": 16.5}), files={})
    assert "peak-out-of-reach" in codes(calibrate(board.host)[1])

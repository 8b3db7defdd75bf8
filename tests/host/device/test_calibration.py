"""Calibrating, and comparing a later sweep with the stored model."""

import pytest

from pvpeak.device.calibration import calibrate, trusted_sweep
from pvpeak.device.health import compare
from pvpeak.errors import DeviceError
from pvpeak.sim.rig import REFERENCE, RIGS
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
    ("rig", "rows", "message"),
    [
        ("reference", [(0, 1000), (90, 100)], "light changed"),
        ("shading", [(0, 900, 600, 300), (99, 900, 600, 300)], "shaded"),
    ],
)
def test_a_sweep_that_cannot_be_trusted_leaves_the_stored_model(bench, rig, rows, message):
    board = bench(RIGS[rig], Weather.through(rows))
    before = dict(board.flash.files)
    with pytest.raises(DeviceError, match=message):
        calibrate(board.host)
    assert board.flash.files == before


@pytest.mark.parametrize("rig", ["reference", "starter"])
@pytest.mark.parametrize(
    ("fault", "measured", "findings"),
    [
        (None, 600, []),
        (None, 720, ["lost-current"]),
        ("bad-contact", 600, ["series-resistance"]),
        ("leak", 600, ["leak"]),
    ],
)
def test_health_tells_the_causes_apart(bench, rig, fault, measured, findings):
    board = bench(RIGS[rig], steady(600, air_c=5), *filter(None, [fault]))
    health = compare(trusted_sweep(board.host), board.host.model(), measured)
    assert health.findings == findings
    assert health.warming_k == pytest.approx(23 - 44, abs=2)


def test_health_sees_shade(bench):
    board = bench(RIGS["shading"], Weather.through([(0, 800, 800, 500), (99, 800, 800, 500)]))
    assert compare(trusted_sweep(board.host), board.host.model(), None).findings == ["shape"]

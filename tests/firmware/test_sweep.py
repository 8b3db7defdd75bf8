"""The I-V sweep."""

import numpy as np
import pytest

from pvpeak.device import client
from pvpeak.device.client import SweepAbandoned
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather, steady
from tests.benchmarks.hard_cases import true_model


@pytest.mark.parametrize("direction", ["forward", "reverse"])
@pytest.mark.parametrize("name", [name for name in RIGS if not RIGS[name].panel.hysteresis_a_per_v])
def test_points_lie_on_the_panels_curve_and_crowd_its_knee(bench, name, direction):
    sweep = bench(RIGS[name], files={}).host.sweep(direction)
    truth = true_model(RIGS[name].panel).parameters
    points = truth.key_points()
    volts, amps = sweep.voltage / 1.005, sweep.current / 0.995
    slack = 0.01 * points.v_oc
    assert sweep.steady
    assert np.all(amps < truth.current(volts - slack) + 0.01)
    assert np.all(amps > truth.current(volts + slack) - 0.01)
    assert volts.max() == pytest.approx(points.v_oc, abs=slack)
    assert volts.min() < (0.93 if RIGS[name].stage.inductor_h else 0.85) * points.v_mp
    assert (volts[0] < volts[-1]) == (direction == "forward")
    knee = np.abs(volts / points.v_mp - 1) < 0.1
    assert knee.sum() > 25 > np.sum(volts < 0.6 * points.v_oc)


@pytest.mark.parametrize(
    "rows",
    [[(0, 800), (20, 700)], [(0, 800), (1.5, 800), (1.7, 600), (1.9, 800), (20, 800)]],
    ids=["a slow fall", "a shadow that came and went"],
)
def test_notices_light_that_changed(bench, rows):
    assert not bench(REFERENCE, Weather.through(rows), files={}).host.sweep().steady


@pytest.mark.parametrize("direction", ["forward", "reverse"])
def test_each_point_lasts_for_the_dwell(bench, direction):
    board = bench(files={})
    sweep = board.host.sweep(direction, 0.3)
    dwelling_s = 0.3 * (20 + sweep.voltage.size - 4)  # 20 to begin, and none at open circuit
    assert dwelling_s < board.now_s < dwelling_s + 5


def test_sweeps_close_to_the_shunts_span(bench):
    assert bench(REFERENCE, steady(1220), files={}).host.sweep().current.max() > 2.9


def test_tracking_goes_on_after_a_sweep_and_a_stopped_board_stays_stopped(bench):
    board = bench()
    board.host.sweep()
    board.run(3)
    assert board.efficiency(2) > 0.99
    board.host.stop()
    assert board.host.sweep().steady
    assert not any(plant.switching for plant in board.each_step(3))


@pytest.mark.parametrize("stopped", [False, True])
def test_a_sweep_that_takes_too_long_leaves_the_board_as_it_was(bench, monkeypatch, stopped):
    board = bench()
    monkeypatch.setattr(client, "_LONGEST_SWEEP_S", 0.5)
    if stopped:
        board.host.stop()
    with pytest.raises(SweepAbandoned, match="too long"):
        board.host.sweep()
    board.run(3)
    assert board.host.status().state == ("stopped" if stopped else "tracking")


@pytest.mark.parametrize(
    ("fault", "reason"), [("dark", "dark"), ("dead-stage", "no-power"), ("no-sensor", "sensor")]
)
def test_says_why_it_cannot_sweep(bench, fault, reason):
    with pytest.raises(SweepAbandoned) as abandoned:
        bench(REFERENCE, None, fault).host.sweep()
    assert abandoned.value.reason == reason

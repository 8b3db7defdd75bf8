"""The simulated panel against pvlib, and against brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib import pvsystem

from pvpeak.sim.plant.panels.measured_panel import MeasuredPanel
from pvpeak.sim.plant.panels.panel import BYPASS_DROP_V, DiodePanel
from pvpeak.sim.rig import RIGS
from tests.benchmarks.hard_cases import true_model

LIGHT, HEAT = st.floats(1, 1400), st.floats(-30, 90)


@given(st.sampled_from(["reference", "cell"]), LIGHT, HEAT, st.floats(0, 1.2), st.floats(0.01, 10))
def test_even_light_agrees_with_pvlib(rig, light, temp_c, share, ohms):
    panel = DiodePanel(RIGS[rig].panel)
    panel.expose([light], [temp_c])
    truth = true_model(RIGS[rig].panel, light, temp_c).parameters.to_dict()
    points = pvsystem.singlediode(**truth)
    assert panel.peak_w == pytest.approx(points["p_mp"], rel=1e-6)
    assert panel.open_v() == pytest.approx(points["v_oc"], rel=1e-6)
    truth["resistance_series"] += ohms
    volts = share * points["v_oc"]
    assert panel.current(volts, ohms) == pytest.approx(pvsystem.i_from_v(volts, **truth), abs=1e-7)


@given(st.lists(st.tuples(LIGHT, LIGHT, LIGHT), min_size=2, max_size=2), st.floats(0.05, 0.95))
def test_shade_agrees_with_pvlibs_substrings_added_up(patterns, share):
    spec = RIGS["shading"].panel
    panel, amps = DiodePanel(spec), np.linspace(0, 3.6, 40_000)
    for lights in patterns:
        panel.expose(list(lights), [40.0] * 3)
    thirds = [true_model(spec, light, 40).parameters.scaled(voltage=1 / 3) for light in lights]
    volts = sum(np.maximum(pvsystem.v_from_i(amps, **t.to_dict()), -BYPASS_DROP_V) for t in thirds)
    assert panel.peak_w == pytest.approx((volts * amps).max(), rel=1e-4, abs=2e-3)
    at_v = share * volts[0]
    assert panel.current(at_v, 1e-4) == pytest.approx(np.interp(-at_v, -volts, amps), abs=3e-4)


def test_the_global_peak_is_kept_while_equal_substrings_drift_apart():
    panel, shares = DiodePanel(RIGS["shading"].panel), []
    for lower in np.linspace(500, 100, 2000):
        panel.expose([500.0, 500.0, lower], [40.0] * 3)
        shares.append(max(v * panel.current(v, 1e-4) for v in range(3, 19)) / panel.peak_w)
    assert 0.9 < max(shares) < 1.00001


@pytest.mark.parametrize("lights", [[0.0], [1e-17], [0.0, 0.0, 0.0]])
def test_darkness_gives_nothing(lights):
    panel = DiodePanel(RIGS["shading"].panel)
    panel.expose(lights, [20.0] * len(lights))
    assert panel.peak_w == pytest.approx(0, abs=1e-12)
    assert panel.open_v() == pytest.approx(0, abs=1e-6)
    assert -1 < panel.current(15, 0.1) < 0


def test_a_measured_panel_passes_through_its_points_without_overshoot(tmp_path):
    points = [(0, 2.0), (10, 1.98), (14, 1.9), (16, 1.6), (18, 0.9), (19, 0.3)]
    path = tmp_path / "curve.csv"
    path.write_text("voltage_v,current_a\n" + "".join(f"{v},{i}\n" for v, i in points))
    panel = MeasuredPanel(str(path))
    assert [panel.current(v, 1e-9) for v, _ in points] == pytest.approx(
        [i for _, i in points], abs=1e-4
    )
    assert np.all(np.diff([panel.current(v, 1e-9) for v in np.linspace(0, 20, 200)]) <= 0)
    assert panel.open_v() == pytest.approx(19.5)
    assert 14 * 1.9 <= panel.peak_w < 27.2

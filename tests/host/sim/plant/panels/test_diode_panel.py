"""The simulated panel against pvlib, and against brute force."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib import pvsystem

from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.cells import BYPASS_DROP_V
from pvpeak.sim.rig import RIGS
from tests.benchmarks.hard_cases import true_model

LIGHT, HEAT = st.floats(1, 1400), st.floats(-30, 90)


@given(st.sampled_from(["reference", "cell"]), LIGHT, HEAT, st.floats(0, 1.2), st.floats(0.01, 10))
def test_even_light_agrees_with_pvlib(rig, light, temp_c, share, ohms):
    panel = build_panel(RIGS[rig].panel)
    panel.expose([light], [temp_c])
    truth = true_model(RIGS[rig].panel, light, temp_c).parameters.to_dict()
    points = pvsystem.singlediode(**truth)
    assert panel.peak_w == pytest.approx(points["p_mp"], rel=1e-6)
    assert panel.peak_v == pytest.approx(points["v_mp"], rel=1e-4)
    assert panel.open_v() == pytest.approx(points["v_oc"], rel=1e-6)
    truth["resistance_series"] += ohms
    volts = share * points["v_oc"]
    assert panel.current(volts, ohms) == pytest.approx(pvsystem.i_from_v(volts, **truth), abs=1e-7)


@given(st.lists(st.tuples(LIGHT, LIGHT, LIGHT), min_size=2, max_size=2), st.floats(0.05, 0.95))
def test_shade_agrees_with_pvlibs_substrings_added_up(patterns, share):
    spec = RIGS["shading"].panel
    panel, amps = build_panel(spec), np.linspace(0, 3.6, 40_000)
    for lights in patterns:
        panel.expose(list(lights), [40.0] * 3)
    thirds = [true_model(spec, light, 40).parameters.scaled(voltage=1 / 3) for light in lights]
    volts = sum(np.maximum(pvsystem.v_from_i(amps, **t.to_dict()), -BYPASS_DROP_V) for t in thirds)
    assert panel.peak_w == pytest.approx((volts * amps).max(), rel=1e-4, abs=2e-3)
    at_v = share * volts[0]
    assert panel.current(at_v, 1e-4) == pytest.approx(np.interp(-at_v, -volts, amps), abs=3e-4)


def test_the_global_peak_is_kept_while_equal_substrings_drift_apart():
    panel, shares = build_panel(RIGS["shading"].panel), []
    for lower in np.linspace(500, 100, 600):
        panel.expose([500.0, 500.0, lower], [40.0] * 3)
        shares.append(max(v * panel.current(v, 1e-4) for v in range(3, 19)) / panel.peak_w)
    assert 0.9 < max(shares) < 1.00001


@pytest.mark.parametrize("lights", [[0.0], [1e-17], [0.0, 0.0, 0.0]])
def test_darkness_gives_nothing(lights):
    panel = build_panel(RIGS["shading"].panel)
    panel.expose(lights, [20.0] * len(lights))
    assert panel.peak_w == pytest.approx(0, abs=1e-12)
    assert panel.open_v() == pytest.approx(0, abs=1e-6)
    assert -1 < panel.current(15, 0.1) < 0


def test_a_panel_is_scaled_to_the_rigs_voltage_and_current():
    panel = build_panel(replace(RIGS["reference"].panel, v_oc=44.0, i_sc=0.5))
    panel.expose([1000.0], [25.0])
    assert panel.open_v() == pytest.approx(44.0)
    assert panel.current(0.0, 1e-6) == pytest.approx(0.5)


def test_the_search_for_a_shaded_peak_ends_where_its_quick_step_swings():
    panel = build_panel(RIGS["shading"].panel)
    panel._peak_currents[0] = 0.89  # where the last search ended
    tries, voltage = iter(range(200)), panel._voltage
    with patch.object(panel, "_voltage", lambda current: (next(tries), voltage(current))[1]):
        panel.expose([948.6234, 948.6234, 378.9429], [49.32375, 49.32375, 23.66524])
    volts = np.linspace(1, 20, 2000)
    assert panel.peak_w == pytest.approx(max(v * panel.current(v, 1e-6) for v in volts), rel=1e-4)

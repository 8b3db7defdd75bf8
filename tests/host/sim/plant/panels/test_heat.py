"""The cells' temperature."""

import numpy as np
import pytest
from pvlib.temperature import faiman

from pvpeak.sim.plant.panels.heat import Heat
from pvpeak.sim.rig import PanelSpec


def temperatures(spec, light, seconds, span_s, seed=0):
    heat = Heat(spec, [0.0], 20.0, seed)
    for _ in range(round(seconds / span_s)):
        heat.advance(span_s, [light], 20.0)
        yield heat.temps_c[0]


def test_the_reference_panel_warms_by_30_kelvin_with_a_lag_of_five_minutes():
    *_, last = temperatures(PanelSpec(), 1000.0, 300, 0.5)
    assert last == pytest.approx(20 + 30 * (1 - 1 / np.e))


def test_a_module_in_the_wind_wanders_about_faimans_temperature():
    temps = list(temperatures(PanelSpec(module="hit"), 800.0, 20_000, 1.0))[2000:]
    assert np.mean(temps) == pytest.approx(faiman(800, 20, 2.0), abs=0.5)
    assert 0.3 < np.std(temps) < 2


def test_every_tracker_meets_the_same_gusts():
    spec = PanelSpec(wind_m_s=2.0)
    coarse, fine, other = (
        list(temperatures(spec, 800.0, 600, span_s, seed))[-1]
        for span_s, seed in ((0.1, 0), (0.03, 0), (0.1, 1))
    )
    assert coarse == pytest.approx(fine, abs=0.01)
    assert coarse != pytest.approx(other, abs=0.01)

"""A panel that is a measured curve."""

import numpy as np
import pytest

from pvpeak.sim.plant.panels.measured_panel import MeasuredPanel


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


@pytest.mark.parametrize("seed", range(8))
def test_noise_near_open_circuit_never_takes_the_panel_beyond_its_curve(tmp_path, seed):
    draw = np.random.default_rng(seed)
    volts = np.append(np.linspace(0, 20.99, 80), 21 + np.sort(draw.uniform(0, 0.01, 6)))
    amps = np.maximum(0, 0.5 * (1 - np.exp(volts - 21)))
    amps[80:] = draw.normal(1e-4, 2e-4, 6)
    path = tmp_path / "curve.csv"
    np.savetxt(path, np.c_[volts, amps], delimiter=",", header="voltage_v,current_a", comments="")
    panel = MeasuredPanel(str(path))
    assert panel.open_v() == pytest.approx(21, abs=0.05)
    assert panel.peak_w == pytest.approx((volts * amps).max(), rel=0.01)
    assert all(panel.current(beyond, ohms) < 0 for beyond in (21.1, 32, 90) for ohms in (0.1, 50))

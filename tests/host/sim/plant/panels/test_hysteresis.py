"""The perovskite cell, against its equation and against a real cell's logs."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.rig.panel import PEROVSKITE


def lit(spec=PEROVSKITE):
    cell = build_panel(spec)
    cell.expose([1000.0], [25.0])
    return cell


def test_the_current_overshoots_after_a_step_and_settles_with_the_time_constant():
    cell, settled = lit(), lit(replace(PEROVSKITE, hysteresis_a_per_v=0.0))
    assert cell.open_v() == pytest.approx(0.82, abs=1e-3)
    overshoot = 12.5e-3 * (settled.open_v() - 0.6)
    assert cell.current(0.6, 1e-6) - settled.current(0.6, 1e-6) == pytest.approx(overshoot)
    cell.relax(6.0, 0.6)
    assert cell.current(0.6, 1e-6) - settled.current(0.6, 1e-6) == pytest.approx(overshoot / np.e)
    assert cell.current(cell.open_v(), 1e-6) == pytest.approx(0, abs=1e-8)
    assert cell.peak_w == settled.peak_w


def test_the_logged_voltages_draw_the_logged_power(shared_data):
    """The log is a sweep down, a sweep up, and then eight minutes of tracking."""
    with (shared_data / "panels/perovskite_perovskino_po.csv").open() as file:
        rows = list(csv.DictReader(file))
    seconds, mv, ma = np.array(
        [[float(row[key]) for key in ("time_s", "voltage_mv", "current_ma")] for row in rows]
    ).T
    cell, simulated_ma = lit(), []
    cell.relax(60, mv[0] / 1000)
    for volts, span_s in zip(mv / 1000, np.diff(seconds, prepend=0), strict=True):
        cell.relax(span_s, volts)
        simulated_ma.append(1000 * cell.current(volts, 1e-6))
    logged, simulated = mv * ma, mv * simulated_ma
    down, up, late = seconds < 13, (seconds > 13) & (seconds < 26), seconds > 200
    assert simulated[down].max() == pytest.approx(logged[down].max(), rel=0.1)
    assert simulated[up].max() == pytest.approx(logged[up].max(), rel=0.1)
    assert simulated[late].mean() == pytest.approx(logged[late].mean(), rel=0.02)

"""The settled curve of a cell that answers slowly, such as a perovskite.

Such a cell is taken as its settled curve with a slow branch beside it:

    I = I_settled(V) - g·(V - x),    dx/dt = (V - x)/τ

A sweep with a fixed dwell gives V at every moment, and so x for any τ. The rest is linear:
I_settled as a spline, g, the x at which each sweep began, and a drift of the light.
So τ is searched for, and the branch's current is then taken out of every point.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import block_diag
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from pvpeak.device.calibration.sweeps import whole_sweep
from pvpeak.device.client import Board, BoardSweep
from pvpeak.models import Array

# At one speed alone, the branch can pass for a slope of the settled curve.
_DWELLS_S = (0.05, 0.25)
_TIME_CONSTANTS_S = np.geomspace(0.1, 60, 29)
# The board takes four more at open circuit, with no dwell.
_TIMED_POINTS = {"forward": slice(None, -4), "reverse": slice(4, None)}
_SPLINE_PIECES = 12
_FEWEST_POINTS = 20
# Shares of the largest settled current.
_LEAST_BRANCH = 0.01
_MOST_DRIFT = 0.05
_MOST_UNEXPLAINED = 0.5  # of the branch's current


@dataclass(frozen=True)
class Hysteresis:
    settled: BoardSweep
    conductance: float  # g, in A/V
    time_constant_s: float


@dataclass(frozen=True)
class Pass:
    """The points of one sweep that were taken `dwell_s` apart."""

    voltage: Array
    current: Array
    dwell_s: float


def measure_hysteresis(board: Board) -> Hysteresis | None:
    """Sweep both ways at two speeds. Return None unless a slow branch explains how they differ."""
    passes = []
    for dwell_s in _DWELLS_S:
        for direction, timed in _TIMED_POINTS.items():
            sweep = whole_sweep(board, direction, dwell_s)
            passes.append(Pass(sweep.voltage[timed], sweep.current[timed], dwell_s))
    return find_hysteresis(passes)


def find_hysteresis(passes: Sequence[Pass]) -> Hysteresis | None:
    if min(one.voltage.size for one in passes) < _FEWEST_POINTS:
        return None
    voltage = np.concatenate([one.voltage for one in passes])
    current = np.concatenate([one.current for one in passes])
    seconds = np.cumsum([one.dwell_s for one in passes for _ in one.voltage])
    spline = _spline_terms(voltage)
    drift = seconds / seconds[-1] - 1  # the settled curve is that of the last moment

    def fit(log_tau: float) -> tuple[Array, Array, float]:
        """Return the branch's terms, every term's coefficient and the RMS error."""
        branch = _branch_terms(passes, np.exp(log_tau))
        terms = np.column_stack([branch, drift, spline])
        coefficients = np.linalg.lstsq(terms, current)[0]
        return branch, coefficients, _rms(terms @ coefficients - current)

    grid = np.log(_TIME_CONSTANTS_S)
    best = int(np.argmin([fit(log_tau)[2] for log_tau in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    log_tau = minimize_scalar(lambda value: fit(value)[2], bounds=bounds, method="bounded").x
    branch, coefficients, error_a = fit(log_tau)
    conductance, drift_a = coefficients[0], coefficients[branch.shape[1]]
    branch_a = branch @ coefficients[: branch.shape[1]]
    settled_a = current - branch_a - drift_a * drift

    lagging_a = conductance * _rms(branch[:, 0])
    if lagging_a < _LEAST_BRANCH * settled_a.max() or error_a > _MOST_UNEXPLAINED * lagging_a:
        return None
    if abs(drift_a) > _MOST_DRIFT * settled_a.max():
        return None
    settled = BoardSweep(voltage, settled_a, steady=True)
    return Hysteresis(settled, float(conductance), float(np.exp(log_tau)))


def _branch_terms(passes: Sequence[Pass], time_constant_s: float) -> Array:
    """Return x - V from a settled start, and for each pass how another start would fade."""
    lags, fades = [], []
    for one in passes:
        kept = np.exp(-one.dwell_s / time_constant_s)
        rise = one.voltage - one.voltage[0]
        lags.append(lfilter([1 - kept], [1, -kept], rise) - rise)
        fades.append(kept ** np.arange(rise.size)[:, np.newaxis])
    return np.column_stack([np.concatenate(lags), block_diag(*fades)])


def _spline_terms(voltage: Array) -> Array:
    """Return cubic B-splines, whose knots crowd where the points do."""
    knots = np.unique(np.quantile(voltage, np.linspace(0, 1, _SPLINE_PIECES + 1)))
    return np.asarray(BSpline.design_matrix(voltage, np.pad(knots, 3, "edge"), 3).toarray())


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))

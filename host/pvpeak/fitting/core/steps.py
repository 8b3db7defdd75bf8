"""The best step of a linearised problem within a box, for squared and for absolute errors."""

import numpy as np

from pvpeak.models import Array

# SciPy's default is one for each unknown. With two diodes that can stop at a step that goes uphill.
_MAX_PIVOTS = 50


def best_step(jacobian: Array, errors: Array, low: Array, high: Array, *, absolute: bool) -> Array:
    """Return the step from `low` to `high` that minimises the size of errors + step·jacobian."""
    norms = np.sqrt(np.vecdot(jacobian, jacobian))
    size = np.sqrt(errors @ errors)
    free = (norms > 0) & (low < high)
    step = np.zeros(len(low))
    if size > 0 and free.any():
        # Unit rows and a unit target, so that a solver's tolerances mean the same on any curve.
        scale = norms[free] / size
        rows = jacobian[free] / norms[free, np.newaxis]
        solve = _least_absolute if absolute else _least_squares
        step[free] = solve(rows, -errors / size, low[free] * scale, high[free] * scale) / scale
    return step


def _least_squares(rows: Array, target: Array, low: Array, high: Array) -> Array:
    step = np.asarray(np.linalg.lstsq(rows.T, target)[0], dtype=float)
    if ((low <= step) & (step <= high)).all():
        return step
    from scipy.optimize import lsq_linear  # slow to import, and seldom needed

    # The triangular factor poses the same problem in a few rows, however long the curve.
    triangle = np.asarray(np.linalg.qr(np.vstack([rows, target]).T, mode="r"))
    return lsq_linear(
        triangle[:, :-1], triangle[:, -1], (low, high), method="bvls", max_iter=_MAX_PIVOTS
    ).x


def _least_absolute(rows: Array, target: Array, low: Array, high: Array) -> Array:
    """Solve the dual linear programme, which has a row for each parameter, not for each point."""
    from scipy.optimize import linprog

    unknowns, count = rows.shape
    identity, reach = np.eye(unknowns), 1e6
    # HiGHS's tolerances are absolute, so make each entry of order one.
    gain = np.sqrt(count)
    dual = linprog(
        np.concatenate([-gain * target, np.minimum(high, reach), -np.maximum(low, -reach)]),
        A_eq=np.hstack([gain * rows, -identity, identity]),
        b_eq=np.zeros(unknowns),
        bounds=[(-1.0, 1.0)] * count + [(0.0, np.inf)] * (2 * unknowns),
        options={"presolve": False},
    )
    if not dual.success:
        return np.zeros(unknowns)
    return np.asarray(np.clip(-dual["eqlin"].marginals, low, high))

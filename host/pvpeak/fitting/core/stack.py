"""Fitting one diode to many curves at once, as the rows of one array.

On a curve of 50 points NumPy's overhead is most of a fit's time, and a stack of curves shares it.
Each curve starts from a typical panel and takes Levenberg-Marquardt steps, with no search. An
answer is kept only if it is a close fit inside the bounds. Any other curve needs the full search.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pvpeak.fitting.core.bounds import TYPICAL_STEEPNESS
from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.vector import CONDUCTANCE
from pvpeak.models import Array

# Above this, a curve is long enough to be fitted as fast alone.
MOST_POINTS = 1_000

_SATURATION, _NNSVTH = 2, 4  # their places in one diode's vector
_TYPICAL_SERIES, _TYPICAL_SHUNT = 0.05, 100.0  # in units of Voc/Isc
_MAX_STEPS = 25
_FIRST_DAMPING, _LEAST_DAMPING, _DAMPING_FACTOR = 1e-4, 1e-12, 10.0
# A curve is done when a full step promises less than this part of its squared error.
_TOLERANCE = 1e-11
_LARGEST_LOG_STEP = 5.0  # of I0, so that a wild step cannot overflow
# The RMSE over Isc. A curve that is fitted worse may have another, deeper valley.
_CLOSE_FIT = 0.01


def solve_stack(problems: Sequence[Problem]) -> list[Array | None]:
    """Return the best vector of each single-diode problem, or None where a search is needed."""
    stack, counted = _stacked(problems)
    v_oc = np.array([problem.points.voltage_scale for problem in problems])
    i_sc = np.array([problem.points.current_scale for problem in problems])
    vectors = np.clip(_typical_panels(v_oc, i_sc), stack.lower, stack.upper)
    errors = stack.errors(vectors) * counted
    damping = np.full(len(problems), _FIRST_DAMPING)
    for _ in range(_MAX_STEPS):
        squares = np.vecdot(errors, errors)
        rows = _derivatives(stack, vectors, errors, v_oc) * counted[:, np.newaxis]
        steps, promised = _damped_steps(rows, errors, damping)
        done = promised <= _TOLERANCE * squares
        if done.all():
            break
        trials = _moved(stack, vectors, steps, v_oc)
        trial_errors = stack.errors(trials) * counted
        better = ~done & (np.vecdot(trial_errors, trial_errors) < squares)
        vectors[better], errors[better] = trials[better], trial_errors[better]
        damping = np.where(better, damping / _DAMPING_FACTOR, damping * _DAMPING_FACTOR)

    close = np.vecdot(errors, errors) < counted.sum(axis=1) * (_CLOSE_FIT * i_sc) ** 2
    inside = (stack.lower < vectors) & (vectors < stack.upper)
    inside[:, CONDUCTANCE] = True  # a curve that shows no leakage is ordinary
    kept = done & close & inside.all(axis=1)
    return [vector if keep else None for vector, keep in zip(vectors, kept, strict=True)]


def _stacked(problems: Sequence[Problem]) -> tuple[Problem, Array]:
    """Return one problem with a row for each curve, and 1 at each point that is not padding."""
    lengths = np.array([len(problem.points) for problem in problems])
    counted = np.arange(lengths.max()) < lengths[:, np.newaxis]
    voltage, current = np.zeros(counted.shape), np.zeros(counted.shape)
    voltage[counted] = np.concatenate([problem.points.voltage for problem in problems])
    current[counted] = np.concatenate([problem.points.current for problem in problems])
    stack = replace(
        problems[0],
        points=MeasuredPoints(voltage, current),
        lower=np.array([problem.lower for problem in problems]),
        upper=np.array([problem.upper for problem in problems]),
    )
    return stack, counted.astype(float)


def _typical_panels(v_oc: Array, i_sc: Array) -> Array:
    resistance = v_oc / i_sc
    conductance, series = 1 / (_TYPICAL_SHUNT * resistance), _TYPICAL_SERIES * resistance
    saturation, nNsVth = i_sc * np.exp(-TYPICAL_STEEPNESS), v_oc / TYPICAL_STEEPNESS
    return np.column_stack([i_sc, conductance, saturation, series, nNsVth])


def _derivatives(stack: Problem, vectors: Array, errors: Array, v_oc: Array) -> Array:
    """Return each curve's Jacobian, with ln(I0) + Voc/a in the place of I0.

    That is the logarithm of the diode's current at open circuit, which a curve shows clearly. In
    it, the valley along which I0 and a trade off is nearly straight.
    """
    rows = stack.jacobian(vectors, errors).swapaxes(0, 1)
    rows[:, _SATURATION] *= vectors[:, _SATURATION, np.newaxis]
    rows[:, _NNSVTH] += rows[:, _SATURATION] * (v_oc / vectors[:, _NNSVTH] ** 2)[:, np.newaxis]
    # A parameter that presses against its lower bound stays there.
    pressing = (vectors <= stack.lower) & (np.vecdot(rows, errors[:, np.newaxis]) > 0)
    rows[pressing] = 0
    return rows


def _damped_steps(rows: Array, errors: Array, damping: Array) -> tuple[Array, Array]:
    """Return each curve's step, and the fall in squared error that an undamped one promises."""
    norms = np.sqrt(np.vecdot(rows, rows)) + 1e-150
    rows = rows / norms[:, :, np.newaxis]
    gram, downhill = rows @ rows.swapaxes(1, 2), -rows @ errors[:, :, np.newaxis]
    identity = np.eye(rows.shape[1])
    full = np.linalg.solve(gram + _LEAST_DAMPING * identity, downhill)
    added = np.maximum(damping, _LEAST_DAMPING)[:, np.newaxis, np.newaxis] * identity
    damped = np.linalg.solve(gram + added, downhill)
    return damped[:, :, 0] / norms, np.vecdot(full[:, :, 0], downhill[:, :, 0])


def _moved(stack: Problem, vectors: Array, steps: Array, v_oc: Array) -> Array:
    trials = np.clip(vectors + steps, stack.lower, stack.upper)
    log_step = np.clip(steps[:, _SATURATION], -_LARGEST_LOG_STEP, _LARGEST_LOG_STEP)
    turn = v_oc / vectors[:, _NNSVTH] - v_oc / trials[:, _NNSVTH]
    trials[:, _SATURATION] = vectors[:, _SATURATION] * np.exp(log_step + turn)
    return np.asarray(np.minimum(trials, stack.upper))

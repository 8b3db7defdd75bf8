"""From a good vector to the exact optimum, by Gauss-Newton steps in a trust region.

The optimum lies along a narrow, curved valley, because I0 and a trade off exponentially. So after
each step the linear parameters are solved again, which puts the trial back on the valley's floor.
"""

import numpy as np

from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.steps import best_step
from pvpeak.models import Array

_MAX_STEPS = 200
_TOLERANCE = 1e-10
# The trust region is this fraction of each a, and a quarter of it of Voc/Isc for Rs.
_MAX_RADIUS, _MIN_RADIUS = 0.3, 1e-9
# A diode that carries next to nothing can use up every step on gains as small as this.
_CRAWLING_RADIUS, _CRAWLING_GAIN = 1e-4, 2e-9


def polish(problem: Problem, vector: Array) -> Array:
    """Return the local optimum nearest to `vector`, within the problem's bounds."""
    errors = problem.errors(vector)
    cost, radius = problem.size(errors), _MAX_RADIUS
    rounding = 1e-15 * problem.points.current_scale
    for _ in range(_MAX_STEPS):
        trial, promised = _advance(problem, vector, errors, radius)
        if not cost - promised > _TOLERANCE * cost + rounding:
            break
        trial_errors = problem.errors(trial)
        trial_cost = problem.size(trial_errors)
        if not (cost - trial_cost) / (cost - promised) > 0.9:
            trial, trial_errors = _resolve_linear(problem, trial, trial_errors)
            trial_cost = problem.size(trial_errors)
        gain = cost - trial_cost
        achieved = gain / (cost - promised)
        if not achieved > 0.25:
            radius = (
                min(radius, float(np.max(np.abs(trial - vector) / _reach(problem, vector)))) / 3
            )
        elif achieved > 0.75:
            radius = min(2 * radius, _MAX_RADIUS)
        if achieved > 0:
            vector, errors, cost = trial, trial_errors, trial_cost
        is_crawling = radius < _CRAWLING_RADIUS and 0 < gain < _CRAWLING_GAIN * cost
        if radius < _MIN_RADIUS or is_crawling:
            break
    return vector


def _reach(problem: Problem, vector: Array) -> Array:
    """Return how far each parameter may move in a trust region of radius one."""
    layout = problem.layout
    reach = np.full(layout.size, np.inf)
    reach[layout.series] = problem.points.resistance_scale / 4
    reach[layout.nNsVths] = vector[layout.nNsVths]
    return reach


def _advance(problem: Problem, vector: Array, errors: Array, radius: float) -> tuple[Array, Array]:
    """Return the next trial, and the cost that the linearised problem promises for it."""
    saturations, nNsVths = problem.layout.saturations, problem.layout.nNsVths
    lower, upper = problem.lower, problem.upper
    saturation, nNsVth = vector[saturations], vector[nNsVths]
    # A change of a turns the diode's curve about open circuit, where it is best known, and not
    # about 0 V. But an I0 that rests on a bound has to stay where it is.
    inside = (lower[saturations] < saturation) & (saturation < upper[saturations])
    pivot = np.where(inside, problem.points.voltage_scale, 0.0)
    jacobian = problem.jacobian(vector, errors)
    jacobian[nNsVths] += (saturation * pivot / nNsVth**2)[:, np.newaxis] * jacobian[saturations]

    reach = radius * _reach(problem, vector)
    low, high = np.maximum(lower - vector, -reach), np.minimum(upper - vector, reach)
    step = best_step(jacobian, errors, low, high, absolute=problem.objective == "absolute")
    trial = vector + step
    trial[saturations] *= np.exp(pivot / nNsVth - pivot / trial[nNsVths])
    return _within_bounds(problem, trial), problem.size(errors + step @ jacobian)


def _resolve_linear(problem: Problem, vector: Array, errors: Array) -> tuple[Array, Array]:
    """Return the vector with better linear parameters, and its errors."""
    linear = problem.layout.linear
    trial = vector.copy()
    trial[linear] += best_step(
        problem.jacobian(vector, errors)[linear],
        errors,
        (problem.lower - vector)[linear],
        (problem.upper - vector)[linear],
        absolute=problem.objective == "absolute",
    )
    trial = _within_bounds(problem, trial)
    trial_errors = problem.errors(trial)
    better = problem.size(trial_errors) < problem.size(errors)
    return (trial, trial_errors) if better else (vector, errors)


def _within_bounds(problem: Problem, vector: Array) -> Array:
    """Clip to the bounds, and put on a bound what only rounding keeps off it."""
    near = problem.lower * (1 + 1e-9)
    near[problem.layout.series] += 1e-14 * problem.points.resistance_scale
    vector = np.where(vector <= near, problem.lower, vector)
    return np.where(vector >= problem.upper * (1 - 1e-9), problem.upper, vector)

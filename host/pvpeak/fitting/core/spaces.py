"""The two spaces that an optimiser can search. Each maps the unit cube to parameter vectors."""

import numpy as np

from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.vector import CONDUCTANCE
from pvpeak.models import Array

_RIDGE = 1e-12


def plain_vectors(problem: Problem, cube: Array) -> Array:
    """Spread all five or seven parameters evenly over their bounds, as the papers do."""
    lower, upper = problem.lower, problem.upper
    vectors = lower + cube * (upper - lower)
    least, most = 1 / upper[CONDUCTANCE], 1 / lower[CONDUCTANCE]
    vectors[:, CONDUCTANCE] = 1 / (least + cube[:, CONDUCTANCE] * (most - least))
    return vectors


def reduced_vectors(problem: Problem, cube: Array) -> Array:
    """Take Rs and each a from the cube, and solve for the other parameters."""
    nonlinear = problem.layout.nonlinear
    lower, upper = problem.lower[nonlinear], problem.upper[nonlinear]
    # A good panel has its Rs in the lowest tenth of the range: the square puts a third there.
    series = lower[0] + cube[:, :1] ** 2 * (upper[0] - lower[0])
    nNsVths = lower[1:] * (upper[1:] / lower[1:]) ** cube[:, 1:]
    return completed(problem, np.hstack([series, nNsVths]))


def completed(problem: Problem, nonlinear: Array) -> Array:
    """Return whole vectors for rows of (Rs, each a): the variable projection.

    With those fixed, the diode equation's residual is linear in Iph, 1/Rsh and each I0.
    """
    points, layout = problem.points, problem.layout
    series, nNsVths = nonlinear[:, :1], nonlinear[:, 1:, np.newaxis]
    junction = points.voltage + points.current * series
    basis = np.empty((len(nonlinear), layout.series, len(points)))
    basis[:, 0] = 1
    basis[:, 1] = -junction
    basis[:, 2:] = 1 - np.exp(np.minimum(junction[:, np.newaxis] / nNsVths, 300))
    target = np.broadcast_to(points.current, junction.shape)
    if problem.objective != "residual":
        # An error in current is about the residual over 1 + Rs·g, and g about (Isc − I)/a.
        diode_current = np.maximum(points.current_scale - points.current, 0)
        weight = 1 / (1 + series / nNsVths.mean(axis=1) * diode_current)
        basis *= weight[:, np.newaxis]
        target = target * weight
    lower, upper = problem.lower[layout.linear], problem.upper[layout.linear]
    return np.hstack([_clamped_least_squares(basis, target, lower, upper), nonlinear])


def _clamped_least_squares(basis: Array, target: Array, lower: Array, upper: Array) -> Array:
    """Solve a stack of small problems, pinning to its bound each unknown that passes it.

    SciPy's bounded solvers take one problem at a time. A pin is never released here, so the answer
    is feasible but may fall short of the best; the polish makes up for that.
    """
    gram = basis @ basis.swapaxes(1, 2)
    norms = np.sqrt(np.diagonal(gram, axis1=1, axis2=2)) + 1e-150
    identity = np.eye(len(lower))
    gram = gram / norms[:, :, np.newaxis] / norms[:, np.newaxis] + _RIDGE * identity
    moments = np.vecdot(basis, target[:, np.newaxis]) / norms
    pinned = np.zeros(moments.shape, dtype=bool)
    for _ in lower:
        solution = np.linalg.solve(gram, moments[..., np.newaxis])[..., 0] / norms
        clamped = np.minimum(np.maximum(solution, lower), upper)
        outside = (clamped != solution) & ~pinned
        if not outside.any():
            break
        pinned |= outside
        gram = np.where(outside[..., np.newaxis], identity, gram)
        moments = np.where(outside, clamped * norms, moments)
    return np.asarray(clamped)

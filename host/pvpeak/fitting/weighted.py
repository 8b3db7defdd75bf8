"""Fitting a board's sweep, whose voltages are as noisy as its currents.

Where the curve is steep, a small error in voltage is a large one in current. Unweighted, those few
points flatten the model's foot: on a single cell the series resistance comes out a fifth too high.
So each point is weighted by 1/√(σI² + (σV·dI/dV)²), with both σ estimated from the residuals.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import nnls

from pvpeak.fitting.core.polish import polish
from pvpeak.fitting.core.posing import points_for, pose
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.diagnostics.assessment import assess
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array

_ROUNDS = 3
_WIDEST_WEIGHTING = 30.0  # the largest weight over the smallest, so that no point is ignored


@dataclass(frozen=True)
class _Weighted(Problem):
    weights: Array = field(default_factory=lambda: np.ones(1))

    def errors(self, vectors: Array) -> Array:
        return super().errors(vectors) * self.weights

    def jacobian(self, vector: Array, errors: Array) -> Array:
        plain = Problem(self.points, self.kind, self.objective, self.lower, self.upper)
        return plain.jacobian(vector, errors / self.weights) * self.weights


def fit_noisy_sweep(voltage: Array, current: Array, options: FitOptions) -> FitResult:
    """Fit as usual, then weigh the points by what the residuals show, and refine the fit."""
    problem = pose(points_for(options, voltage, current), options)
    vector = solve(problem, options.method, options.seed).vector
    weighted = _Weighted(problem.points, problem.kind, "current", problem.lower, problem.upper)
    for _ in range(_ROUNDS):
        weighted = replace(weighted, weights=_weights(problem, vector, weighted.weights))
        vector = polish(weighted, vector)
    return assess(problem, vector, options)


def _weights(problem: Problem, vector: Array, last: Array) -> Array:
    points, panel = problem.points, problem.layout.parameters(vector)
    nudge = 1e-5 * points.voltage_scale
    slope = (panel.current(points.voltage + nudge) - panel.current(points.voltage)) / nudge
    squares = (problem.errors(vector) / points.current_scale) ** 2
    terms = np.column_stack([np.ones_like(slope), (slope * points.resistance_scale) ** 2])
    # A square scatters in proportion to its own variance, so the last weights serve here too.
    precision = np.broadcast_to(last**2, squares.shape)
    variance = terms @ nnls(terms * precision[:, np.newaxis], squares * precision)[0]
    variance = np.maximum(variance, max(variance.max() / _WIDEST_WEIGHTING**2, 1e-30))
    return np.asarray(np.sqrt(variance.min() / variance))

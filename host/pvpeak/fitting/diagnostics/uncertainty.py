"""Standard errors of the parameters, and of the maximum power point that follows from them."""

from dataclasses import replace

import numpy as np

from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.vector import CONDUCTANCE
from pvpeak.models import Array, KeyPoints

# A combination of parameters that moves the curve less than this is not determined at all.
_SMALLEST_SINGULAR_VALUE = 1e-12
# Caps at about threefold the enlarging of an error at a point that the fit is drawn to.
_LEAST_FREEDOM = 0.3


def standard_errors(
    problem: Problem, vector: Array, errors: Array, peak: KeyPoints
) -> dict[str, float]:
    """Return the standard error of each parameter, and of `v_mp` and `p_mp`, in their units."""
    jacobian = problem.jacobian(vector, errors)
    norms = np.sqrt(np.vecdot(jacobian, jacobian))
    free = (problem.lower < problem.upper) & (norms > 0)
    # A diode that is off is no part of the model, and must not blur the other's parameters.
    free[problem.layout.saturations] &= vector[problem.layout.saturations] > 0
    influence = _influence(jacobian[free] / norms[free, np.newaxis], errors)
    influence /= norms[free, np.newaxis]

    # A parameter with no influence on the curve could be anywhere within its bounds.
    spread = problem.upper - problem.lower
    spread[free] = np.minimum(np.sqrt(np.vecdot(influence, influence)), spread[free])
    spread[CONDUCTANCE] /= vector[CONDUCTANCE] ** 2
    peak_influence = _peak_gradients(problem, vector, peak)[:, free] @ influence
    values = [*spread.tolist(), *np.sqrt(np.vecdot(peak_influence, peak_influence)).tolist()]
    return dict(zip([*problem.layout.names, "v_mp", "p_mp"], values, strict=True))


def _influence(rows: Array, errors: Array) -> Array:
    """Return how far the noise of each point moves each parameter.

    Noise in voltage makes the steep side of a curve noisier than the flat side, so each point
    speaks for its own variance (the HC3 sandwich estimate). A point that the fit must pass
    through shows no error, and takes the mean variance instead.
    """
    left, singular, right = np.linalg.svd(rows, full_matrices=False)
    leverage = (right**2).sum(axis=0)
    mean_variance = errors @ errors / (len(errors) - len(rows))
    left_out_error = np.abs(errors) / np.maximum(1 - leverage, _LEAST_FREEDOM)
    noise = np.maximum(left_out_error, leverage * np.sqrt(mean_variance))
    return np.asarray(left / np.maximum(singular, _SMALLEST_SINGULAR_VALUE) @ right * noise)


def _peak_gradients(problem: Problem, vector: Array, peak: KeyPoints) -> Array:
    """Return the derivatives of Vmp and of Pmp by each parameter."""
    step = 1e-3 * peak.v_mp
    voltage = peak.v_mp + step * np.array([-1.0, 0.0, 1.0])
    nearby = MeasuredPoints(voltage, np.full(3, peak.i_mp))
    probe = replace(problem, points=nearby, objective="current", shift=None)
    errors = probe.errors(vector)
    power = voltage * (peak.i_mp + errors)
    gradient = voltage * probe.jacobian(vector, errors)
    # dP/dV stays zero at the peak, so the peak moves by the change of slope over the curvature.
    curvature = (power[0] - 2 * power[1] + power[2]) / step**2
    tilt = (gradient[:, 2] - gradient[:, 0]) / (2 * step)
    return np.array([-tilt / curvature, gradient[:, 1]])

"""The warnings about a curve itself: a shape that no diode has, or a knee that was not seen.

`errors` are always the model's current less the measured one, at each point.
"""

import numpy as np

from pvpeak.errors import Notice
from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.models import Array, KeyPoints

_KNEE_POWER = 0.9  # of Pmp: points with more are on the knee
# The misses that draw a warning: the RMSE over Isc, the knee's mean over Imp, and Pmp's own.
_POOR_FIT, _POOR_KNEE, _POOR_PEAK = 0.03, 0.02, 0.01
_MISS_TO_NOISE = 3.0
_BINS, _FEWEST_BINS = 60, 6
# Below this part of the current, noisy readings pile up at open circuit and look like a tail.
_TAIL = 0.1
# A dent counts when it is this part of the curve's size, and this many times the noise.
_DENT_DEPTH, _DENT_TO_NOISE = 0.008, 4.0


def with_shape_warnings(
    points: MeasuredPoints, errors: Array, peak: KeyPoints, others: list[Notice]
) -> list[Notice]:
    """Put first what is wrong with the curve. A dent explains the `others`, and replaces them."""
    on_knee = errors[points.voltage * (points.current + errors) > _KNEE_POWER * peak.p_mp]
    far = _far_point_warnings(points, errors, peak)
    first = far + _knee_warnings(points, on_knee, peak)
    if dent := dent_warnings(points, errors):
        return first + dent
    misfit = [] if far else _misfit_warnings(points, errors, on_knee / peak.i_mp, peak)
    return first + misfit + others


def dent_warnings(points: MeasuredPoints, errors: Array) -> list[Notice]:
    """Warn of a curve that sags below its concave hull. Every diode model is concave."""
    modelled = (points.current + errors) / points.current_scale
    lit = (points.voltage >= 0) & (modelled > _TAIL)
    errors = errors[lit] / points.current_scale
    if len(errors) < _FEWEST_BINS or errors.max() - errors.min() < _DENT_DEPTH:
        return []  # the points keep too near the concave model to sag that far
    x, y = points.voltage[lit] / points.voltage_scale, points.current[lit] / points.current_scale
    # Bins of equal length along the curve average the noise of a long sweep, on both its sides.
    along = np.floor((x - modelled[lit]) * _BINS / 2)
    _, bins, counts = np.unique(along, return_inverse=True, return_counts=True)
    x, y = np.bincount(bins, x) / counts, np.bincount(bins, y) / counts
    deepest, depth = _deepest_sag(x, y)
    if depth < _DENT_DEPTH:
        return []
    # Coarsely quantised neighbours are often equal, and only a bin's scatter shows their noise.
    scatter = np.std(errors - (np.bincount(bins, errors) / counts)[bins])
    if depth < _DENT_TO_NOISE * max(_noise(errors), float(scatter)):
        return []
    where = f"near {x[deepest] * points.voltage_scale:.3g} V"
    if y[deepest:].max() - y[deepest] > depth / 2:
        message = (
            f"The current dips and recovers {where}, as no panel's does in steady light. The "
            "light or the device changed during the sweep: sweep again."
        )
        return [Notice(message, "light-changed")]
    message = (
        f"The curve has steps or an S shape {where}, which no diode model describes, so the "
        "parameters mean little. The usual causes are shade, mismatched cells, a poor contact, "
        "or light that changed. Sweep again in even, steady light."
    )
    return [Notice(message, "steps")]


def _deepest_sag(x: Array, y: Array) -> tuple[int, float]:
    """Return the point that lies farthest below the concave hull, and how far."""
    from scipy.optimize import isotonic_regression  # slow to import, and seldom needed

    widths = np.diff(x)
    if len(x) < _FEWEST_BINS or widths.min() <= 0:
        return 0, 0.0
    # The hull's slopes are the curve's, pooled until they only fall.
    slopes = isotonic_regression(np.diff(y) / widths, weights=widths, increasing=False).x
    depths = (y[0] + np.cumsum(slopes * widths) - y[1:]) / np.hypot(1, slopes)
    depths = np.minimum(depths[:-1], depths[1:])  # one low point is an outlier; a dent takes two
    return 1 + int(depths.argmax()), float(depths.max())


def _noise(errors: Array) -> float:
    """Estimate the noise's deviation from neighbours' differences, which hold little misfit."""
    # For normal noise, the median size of such a difference is 0.954 deviations.
    return 1.05 * float(np.median(np.abs(np.diff(errors))))


def _knee_warnings(points: MeasuredPoints, on_knee: Array, peak: KeyPoints) -> list[Notice]:
    """Warn of a sweep that did not see the maximum power point."""
    first, last = points.voltage[0], points.voltage[-1]
    if peak.v_mp > last:
        cause = f"it stops at {last:.3g} V, before the power falls"
    elif peak.v_mp < first:
        cause = f"it starts at {first:.3g} V, beyond the peak of power"
    elif not len(on_knee):
        cause = f"it has no point near {peak.v_mp:.3g} V"
    else:
        return []
    message = (
        f"The sweep misses the knee: {cause}. The maximum power point is the model's guess; "
        "measure on both sides of it."
    )
    return [Notice(message, "knee-missed")]


def _far_point_warnings(points: MeasuredPoints, errors: Array, peak: KeyPoints) -> list[Notice]:
    """Warn when points far outside the power quadrant have drawn the fit away from the peak."""
    if points.current.min() >= -peak.i_sc and points.voltage[0] >= -peak.v_oc:
        return []
    # Both peaks are taken at the measured voltages, so that a coarse sweep is no miss.
    voltage = np.maximum(points.voltage, 0)
    miss = (voltage * (points.current + errors)).max() / (voltage * points.current).max() - 1
    if abs(miss) < _POOR_PEAK:
        return []
    message = (
        f"The model's peak of power is {abs(miss):.1%} {'above' if miss > 0 else 'below'} the "
        "measured one, and the sweep runs far outside the power quadrant. To fit only the points "
        "that deliver power, give --power-quadrant."
    )
    return [Notice(message, "far-points")]


def _misfit_warnings(
    points: MeasuredPoints, errors: Array, knee_shares: Array, peak: KeyPoints
) -> list[Notice]:
    """Warn of a fit that is far from its points, at the knee or on the whole."""
    count = len(knee_shares)
    bias = float(knee_shares.sum()) / count if count else 0.0
    if abs(bias) > _POOR_KNEE:
        noise_of_mean = _noise(errors) / peak.i_mp / np.sqrt(count)
        if abs(bias) > _MISS_TO_NOISE * noise_of_mean:
            outside = (points.voltage < 0) | (points.current < 0)
            remedy = "try --power-quadrant" if outside.any() else "try --model double"
            message = (
                f"The model is {abs(bias):.1%} {'above' if bias > 0 else 'below'} the points at "
                "the knee, so its maximum power is off by as much. Look at it with --plot, and "
                f"{remedy}."
            )
            return [Notice(message, "knee-misfit")]
    misfit = np.sqrt(errors @ errors / len(errors)) / points.current_scale
    if misfit > _POOR_FIT:
        message = (
            f"The fit misses the points by {misfit:.0%} of the largest current. Look at it with "
            "--plot: the sweep may be noisy, or hold points that are no part of the curve."
        )
        return [Notice(message, "misfit")]
    return []

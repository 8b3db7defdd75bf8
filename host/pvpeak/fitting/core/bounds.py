"""The box in which parameters are sought: derived from the curve, then narrowed by the user."""

import math

import numpy as np

from pvpeak.errors import InputError
from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.vector import CONDUCTANCE, Layout
from pvpeak.fitting.options import Bounds, Interval
from pvpeak.models import Array
from pvpeak.models.quantities import Range, one_of

# In units of Voc/Isc. The largest stands for no shunt: it leaks under 10⁻⁸ of the current, and
# pvlib's closed forms still keep eight digits with it.
MIN_SHUNT, MAX_SHUNT = 1e-3, 1e8
# Voc/a runs from about 3 for a poor organic cell to 50 for a cold, wide-gap one.
_STEEPEST, _SOFTEST = 80.0, 1.5
TYPICAL_STEEPNESS = 24.0  # of a crystalline module
# The scales of the RTC France cell, for which the papers state their bounds.
_PAPER_VOLTAGE, _PAPER_CURRENT = 0.5633, 0.7605
_MAX_CELL_VOLTAGE = 1.5  # above it, the curve is a module's
_NEAR_AN_END = 0.9
_ANY_BOUND = Range(0, math.inf)


def curve_bounds(points: MeasuredPoints) -> dict[str, Interval]:
    """Return bounds wide enough for any device that could have drawn this curve."""
    voltage, resistance = points.voltage_scale, points.resistance_scale
    return {
        "photocurrent": (0.0, 1e3 * points.current_scale),
        "saturation_current": (0.0, 1e3 * points.current_scale),
        "resistance_series": (0.0, resistance),
        "resistance_shunt": (MIN_SHUNT * resistance, MAX_SHUNT * resistance),
        "nNsVth": (voltage / _STEEPEST, voltage / _SOFTEST),
    }


def two_diode_nNsVth_range(
    points: MeasuredPoints, single_nNsVth: float, ideal_nNsVth: float | None
) -> Interval:
    """Return the range of a for two diodes, from the best single diode's.

    `ideal_nNsVth` is Ns·kT/q, where known. Left free, a second diode turns into a switch or a
    resistor that fits the noise, and the model then fails under other light.
    """
    if ideal_nNsVth is not None and ideal_nNsVth <= single_nNsVth <= 2 * ideal_nNsVth:
        # Published values of k/q differ in the sixth digit: hold every author's 1 and 2.
        return ideal_nNsVth * (1 - 1e-5), 2 * ideal_nNsVth * (1 + 1e-5)
    least, most = curve_bounds(points)["nNsVth"]
    return max(single_nNsVth / 2, least), min(single_nNsVth * 2, most)


def paper_bounds(points: MeasuredPoints, ideal_nNsVth: float | None) -> dict[str, Interval]:
    """Return the papers' bounds for the RTC France cell, scaled to this curve."""
    voltage = points.voltage_scale
    current_ratio = points.current_scale / _PAPER_CURRENT
    resistance_ratio = voltage / _PAPER_VOLTAGE / current_ratio
    saturation = 1e-6 if voltage < _MAX_CELL_VOLTAGE else 5e-6
    return {
        "photocurrent": (0.0, current_ratio),
        "saturation_current": (0.0, saturation * current_ratio),
        "resistance_series": (0.0, 0.5 * resistance_ratio),
        "resistance_shunt": (MIN_SHUNT * resistance_ratio, 100 * resistance_ratio),
        "nNsVth": (ideal_nNsVth, 2 * ideal_nNsVth) if ideal_nNsVth else (voltage / 40, voltage / 8),
    }


def rounded(bounds: Bounds) -> dict[str, Interval]:
    """Return the bounds to two digits, so that they can be quoted."""
    return {
        name: (float(f"{low:.2g}"), float(f"{high:.2g}")) for name, (low, high) in bounds.items()
    }


def widened(interval: Interval, value: float) -> Interval:
    """Return the interval. If `value` is outside it or near an end, that end moves well past it."""
    low, high = interval
    if value > _NEAR_AN_END * high:
        high = float(f"{2 * value:.1g}")
    if _NEAR_AN_END * value < low:
        low = float(f"{value / 2:.1g}")
    return low, high


def user_bounds(bounds: Bounds, layout: Layout, ideal_nNsVth: float | None) -> dict[str, Interval]:
    """Check a user's bounds, and turn those on an ideality factor into volts."""
    idealities = ["ideality", "ideality_2"][: layout.diodes]
    checked = {}
    for name, interval in bounds.items():
        one_of("parameter of this model called", name, [*layout.names, *idealities])
        low, high = _interval(name, interval)
        target = name.replace("ideality", "nNsVth")
        if target != name:
            if ideal_nNsVth is None:
                raise InputError(
                    f"A bound on {name} needs the cell count and the temperature. Give --cells "
                    f"and --temperature, or bound {target} in volts.",
                    code="bad-bounds",
                )
            if target in bounds:
                raise InputError(
                    f"Both {name} and {target} are bounded. Keep one of the two.", code="bad-bounds"
                )
            low, high = low * ideal_nNsVth, high * ideal_nNsVth
        checked[target] = (low, high)
    return checked


def _interval(name: str, interval: Interval) -> Interval:
    if np.shape(interval) != (2,):
        raise InputError(
            f"The bounds of {name} must be a pair, (low, high). Equal ends fix it.",
            code="bad-bounds",
        )
    for value in interval:
        _ANY_BOUND.check(f"A bound on {name}", value)
    low, high = map(float, interval)
    if low > high:
        raise InputError(
            f"The bounds of {name} run from {low:g} down to {high:g}. Swap them.", code="bad-bounds"
        )
    return low, high


def box(
    points: MeasuredPoints, layout: Layout, default: Bounds, given: Bounds
) -> tuple[Array, Array]:
    """Return the lower and upper vectors. A bound without "_2" serves both diodes."""
    widest = curve_bounds(points)
    widest["nNsVth"] = (points.voltage_scale / 200, points.voltage_scale * 10)
    intervals = []
    for name in layout.names:
        shared = name.removesuffix("_2")
        low, high = given.get(name) or given.get(shared) or default[shared]
        least, most = widest[shared]
        if shared == "resistance_shunt":  # an infinite shunt is as good as the largest
            low = min(low, most)
        if low > most or high < least or (high == 0 and shared == "photocurrent"):
            raise InputError(
                f"No {name} from {low:g} to {high:g} can fit this curve, which needs one from "
                f"{least:.3g} to {most:.3g}. Bounds are in SI units, for the whole panel.",
                code="bad-bounds",
            )
        intervals.append((max(low, least), min(high, most)))
    lower, upper = np.array(intervals).T.copy()
    lower[CONDUCTANCE], upper[CONDUCTANCE] = 1 / upper[CONDUCTANCE], 1 / lower[CONDUCTANCE]
    return lower, upper

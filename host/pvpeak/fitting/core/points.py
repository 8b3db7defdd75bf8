"""Measured points that are fit to be fitted, and the scales that they set."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import InputError
from pvpeak.models import Array
from pvpeak.models.circuit import as_floats

_SMALLEST, _LARGEST = 1e-12, 1e9
_SIGN_HINT = "Current must be positive while the panel delivers power; check its sign"


@dataclass(frozen=True)
class MeasuredPoints:
    """Voltages in V, in rising order, and their currents in A."""

    voltage: Array
    current: Array

    def __len__(self) -> int:
        return len(self.voltage)

    @cached_property
    def voltage_scale(self) -> float:
        """The highest voltage that delivers power: about Voc, on a whole curve."""
        return float(self.voltage[self.current > 0].max())

    @cached_property
    def current_scale(self) -> float:
        """The highest current that delivers power: about Isc, on a whole curve."""
        return float(self.current[self.voltage > 0].max())

    @property
    def resistance_scale(self) -> float:
        return self.voltage_scale / self.current_scale

    def thinned(self, count: int) -> "MeasuredPoints":
        """Return at most `count` points, evenly spread through the rest."""
        if len(self) <= count:
            return self
        chosen = np.linspace(0, len(self) - 1, count).round().astype(int)
        return MeasuredPoints(self.voltage[chosen], self.current[chosen])


def checked_points(voltage: ArrayLike, current: ArrayLike, unknowns: int) -> MeasuredPoints:
    """Return the points in order, or refuse them if no model of `unknowns` parameters could fit."""
    volts, amps = _numbers(voltage, "voltage"), _numbers(current, "current")
    if len(volts) != len(amps):
        raise InputError(
            f"There are {len(volts)} voltages but {len(amps)} currents. Give pairs.",
            code="bad-points",
        )
    order = np.lexsort((-amps, volts))
    points = MeasuredPoints(volts[order], amps[order])
    distinct = min(len(volts), 1 + int(np.count_nonzero(np.diff(points.voltage))))
    if distinct <= unknowns:
        raise InputError(
            f"Too few points: {distinct} at different voltages, and this model needs at least "
            f"{unknowns + 1}. Measure more, from short circuit to open circuit.",
            code="too-few-points",
        )
    if not ((volts > 0) & (amps > 0)).any():
        raise InputError(
            f"The curve delivers no power. {_SIGN_HINT}, and that the panel is lit.",
            code="no-power",
        )
    quarter = max(len(points) // 4, 1)
    rise = points.current[-quarter:].mean() - points.current[:quarter].mean()
    if rise > 0.25 * points.current_scale:
        raise InputError(
            f"The current rises with the voltage, as no panel's does. {_SIGN_HINT}, and that "
            "the columns are voltage and current.",
            code="current-rises",
        )
    if min(points.voltage_scale, points.current_scale) < _SMALLEST:
        raise InputError(
            "The curve is too small to be in volts and amperes. Check its units.",
            code="unlikely-size",
        )
    return points


def _numbers(values: ArrayLike, name: str) -> Array:
    try:
        numbers = as_floats(values)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The {name} must be a sequence of numbers: {error}.", code="bad-points"
        ) from error
    if numbers.shape[1:] == (1,):  # a table of one column
        numbers = numbers[:, 0]
    if numbers.ndim != 1:
        raise InputError(
            f"The {name} must be one sequence of numbers, not shaped {numbers.shape}.",
            code="bad-points",
        )
    usable = np.abs(numbers) <= _LARGEST
    if not usable.all():
        first = int(np.argmin(usable))
        raise InputError(
            f"The {name} of point {first + 1} is {numbers[first]:g}, which is no measurement. "
            "Leave that point out.",
            code="bad-points",
        )
    return numbers

"""The physics that every lit I-V curve obeys, which each step checks its reading against."""

import math
import statistics
from dataclasses import dataclass

import numpy as np

from pvpeak.curves.curve import delivered_power
from pvpeak.tables import Floats

MIN_POINTS = 5

_MOST_SCATTER = 0.12  # of Isc
_LOWEST_FILL_FACTOR = 0.2  # a straight line has 0.25
# Of the largest |V| times the largest |I|. A dark curve with a meter's offset has less.
_CLEAR_POWER = 2e-4
# Below that, a curve is lit only if its own points trace it cleanly, as noise would not.
_MOST_SCATTER_IN_WEAK_LIGHT = 0.05


@dataclass(frozen=True)
class Outline:
    """Rough landmarks of the points that deliver power, in the units that they came in."""

    i_sc: float
    v_oc: float
    fill_factor: float
    scatter: float  # the RMS distance from the nearest falling curve, over `i_sc`
    current_droop: float  # the share of the current that is lost at half of `v_oc`
    voltage_droop: float  # the share of the voltage that is lost at half of `i_sc`
    is_whole: bool  # it comes near both axes
    has_knee: bool

    @property
    def is_swapped(self) -> bool:
        """Halving a diode's current costs over 1.5 % of its voltage, whatever the diode."""
        return self.is_whole and self.voltage_droop < 0.012 and self.current_droop > 0.025

    @property
    def is_plausible(self) -> bool:
        return self.scatter < _MOST_SCATTER and self.fill_factor > _LOWEST_FILL_FACTOR


def outline(voltage: Floats, current: Floats) -> Outline | None:
    """Return the landmarks of points with the right signs, or None if they deliver no power."""
    power = delivered_power(voltage, current)
    delivering = np.count_nonzero(power)
    if delivering < 2 or span(voltage) == 0 or span(current) == 0 or is_rising(voltage, current):
        return None
    order = np.lexsort((-current, voltage))
    voltage, current = voltage[order], current[order]
    smooth = _nearest_falling(current)
    in_quadrant = (voltage >= 0) & (smooth > 0)
    errors = (current - smooth)[in_quadrant]
    i_sc = float(np.interp(0, voltage, smooth))
    v_oc = _voltage_at(0, voltage, smooth)
    if errors.size < 2 or v_oc <= 0:
        return None
    scatter = math.sqrt(np.dot(errors / i_sc, errors / i_sc) / errors.size)
    is_weak = power.max() < _CLEAR_POWER * abs(voltage).max() * abs(current).max()
    if is_weak and (delivering < MIN_POINTS or scatter > _MOST_SCATTER_IN_WEAK_LIGHT):
        return None
    return Outline(
        i_sc,
        v_oc,
        fill_factor=float(delivered_power(voltage / v_oc, smooth / i_sc).max()),
        scatter=scatter,
        current_droop=1 - float(np.interp(v_oc / 2, voltage, smooth)) / i_sc,
        voltage_droop=1 - _voltage_at(i_sc / 2, voltage, smooth) / v_oc,
        is_whole=bool(voltage[0] < 0.15 * v_oc and smooth[-1] < 0.15 * i_sc),
        has_knee=bool(smooth[-1] < 0.85 * i_sc),
    )


def signs(voltage: Floats, current: Floats, trend: float | None = None) -> tuple[int, int]:
    """Return the factors for voltage and current that put delivered power in the first quadrant.

    `trend` is the correlation of current with voltage, for points that are of several curves.
    """
    active_voltage, active_current = _away_from_origin(voltage, current)
    changes_sign = current.min() < 0 < current.max() or voltage.min() < 0 < voltage.max()
    for voltage_sign, current_sign in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        signed = voltage_sign * active_voltage, current_sign * active_current
        # A dim cell's forward current, or a leaky one's tail in reverse bias, dwarfs the few
        # points in which it delivers power.
        if min(signed[0].min(), signed[1].min()) >= 0 and not (changes_sign and is_rising(*signed)):
            return voltage_sign, current_sign
    if trend is None:
        trend = correlation(active_voltage, active_current)
    is_level = abs(trend) < 0.3 and span(active_current) < 0.25 * abs(active_current).max()
    if is_level:
        is_mostly_positive = active_voltage.max() > -0.2 * active_voltage.min()
        return (1 if is_mostly_positive else -1), (1 if active_current[0] > 0 else -1)
    # Current falls as voltage rises, which leaves two ways round; only one of them has power.
    ways = [(1, 1), (-1, -1)] if trend < 0 else [(1, -1), (-1, 1)]
    return max(ways, key=lambda way: delivered_power(way[0] * voltage, way[1] * current).sum())


def is_rising(voltage: Floats, current: Floats) -> bool:
    """Whether the current grows with the voltage, as it does in a dark diode or a resistor."""
    voltage, current = _away_from_origin(voltage, current)
    ordered = current[voltage.argsort(kind="stable")].tolist()
    first, last = statistics.median(ordered[:3]), statistics.median(ordered[-3:])
    return bool(last > 2 * max(first, 0) and last > 0.2 * max(ordered))


def is_evenly_stepped(values: Floats) -> bool:
    """Whether this looks like the quantity that an instrument swept."""
    steps = abs(np.diff(values))
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(abs(steps - usual) < 0.2 * usual) > 0.8)


def span(values: Floats) -> float:
    return float(values.max() - values.min())


def correlation(first: Floats, second: Floats) -> float:
    """Return Pearson's coefficient, or 0 if either does not vary. Quicker than np.corrcoef."""
    first = first - first.sum() / first.size
    second = second - second.sum() / second.size
    size = math.sqrt(np.dot(first, first) * np.dot(second, second))
    return float(np.dot(first, second)) / size if size else 0.0


def _away_from_origin(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """An idle tracer's zeros say nothing of the curve."""
    volts, amperes = abs(voltage), abs(current)
    away = (volts > 0.1 * volts.max()) | (amperes > 0.4 * amperes.max())
    if np.count_nonzero(away) < MIN_POINTS:
        return voltage, current
    return voltage[away], current[away]


def _nearest_falling(values: Floats) -> Floats:
    """Return the least-squares fit that never rises, by pooling adjacent violators.

    SciPy has this, but takes longer to import than a thousand curves take to read.
    """
    means: list[float] = []
    counts: list[int] = []
    for mean in values.tolist():
        count = 1
        while means and means[-1] < mean:
            pooled = counts.pop()
            mean = (means.pop() * pooled + mean * count) / (pooled + count)
            count += pooled
        means.append(mean)
        counts.append(count)
    return np.array(means).repeat(counts)


def _voltage_at(level: float, voltage: Floats, falling: Floats) -> float:
    """Return where the current first falls to `level`, or the last voltage if it never does."""
    beyond = int((falling <= level).argmax())
    if beyond == 0:
        return float(voltage[-1])
    share = (falling[beyond - 1] - level) / (falling[beyond - 1] - falling[beyond])
    return float(voltage[beyond - 1] + share * (voltage[beyond] - voltage[beyond - 1]))

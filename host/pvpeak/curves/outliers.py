"""Points that are in a sweep's record but are no part of its curve.

Each test takes points with the right signs, and marks only what no lit panel can produce. It
returns None where there is no sign of its fault.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from pvpeak.curves.curve import LeftOut, delivered_power
from pvpeak.curves.shape import MIN_POINTS, span
from pvpeak.tables import Floats

Mask = NDArray[np.bool_]

CLIPPED_TOP = "clipped below the short-circuit current"
FLAT = 1e-4  # a source meter holds its limit this closely
_HIGHEST_FILL_FACTOR = 0.93


def remove_outliers(voltage: Floats, current: Floats) -> tuple[Floats, Floats, list[LeftOut]]:
    """Return the points of the curve, and the others by reason."""
    left_out = []
    for reason, test in (
        ("past open circuit, where the file gives the current without its sign", _unsigned),
        ("near zero, where the tracer was idle", _idle),
        ("far from the points on either side", _glitches),
        ("beyond the corner of Voc and Isc", _beyond_corner),
        ("clipped at the meter's current limit", _clipped_bottom),
        (CLIPPED_TOP, _clipped_top),
        ("held at zero current past open circuit", _held_at_zero),
    ):
        marked = test(voltage, current)
        if marked is not None and 0 < np.count_nonzero(marked) <= marked.size - MIN_POINTS:
            left_out.append(LeftOut(reason, voltage[marked], current[marked]))
            voltage, current = voltage[~marked], current[~marked]
    return voltage, current, left_out


def _unsigned(voltage: Floats, current: Floats) -> Mask | None:
    """A magnitude, saved for a logarithmic plot, falls to zero at Voc and then climbs again."""
    if current.min() < 0:
        return None
    order = voltage.argsort(kind="stable")
    ordered = current[order]
    is_rising = ordered[1:] > ordered[:-1]
    turn = is_rising.size - int(is_rising[::-1].argmin())  # where the last unbroken climb begins
    if turn > voltage.size - 3:
        return None
    i_sc = np.median(ordered[:turn])
    falls_low = ordered[turn] < 0.5 * i_sc
    climbs_steeply = ordered[-1] - ordered[turn] > 0.3 * i_sc
    return voltage >= voltage[order[turn]] if falls_low and climbs_steeply else None


def _idle(voltage: Floats, current: Floats) -> Mask | None:
    """Below the peak's voltage the current is at least the peak's. Before a trigger it is not."""

    def near_origin(v_peak: float, i_peak: float) -> Mask:
        return (abs(voltage) < 0.15 * v_peak) & (abs(current) < 0.5 * i_peak)

    if not near_origin(voltage.max(), current.max()).any():
        return None
    power = delivered_power(voltage, current)
    glitches_allowed = min(2, power.size // 10)
    peak = power >= 0.9 * np.sort(power)[-1 - glitches_allowed]
    v_peak, i_peak = float(np.median(voltage[peak])), float(np.median(current[peak]))
    idle = near_origin(v_peak, i_peak)
    # The switch takes a few samples to close, and those adjoin the idle ones in time.
    low: Mask = idle | ((abs(voltage) < 0.3 * v_peak) & (current < 0.9 * i_peak))
    run = np.cumsum(~low)
    return low & np.isin(run, run[idle])


def _glitches(voltage: Floats, current: Floats) -> Mask | None:
    """A lone reading that is far from four neighbours which agree with each other."""
    positive = np.sort(current[current > 0])
    if voltage.size < 3 * MIN_POINTS or not positive.size:
        return None
    usual = positive[3 * (positive.size - 1) // 4]
    least_jump = 0.4 * usual
    order = voltage.argsort(kind="stable")
    ordered = current[order]
    if (ordered[1:] - ordered[:-1]).max() < least_jump:
        return None
    windows = sliding_window_view(ordered, 5)
    middle, neighbours = windows[:, 2], windows[:, [0, 1, 3, 4]]
    lowest, highest = neighbours.min(axis=1), neighbours.max(axis=1)
    distance = np.maximum(lowest - middle, middle - highest)
    # Where the curve is steep, a little noise in the voltage changes the neighbours.
    is_level = np.median(neighbours, axis=1) > 0.5 * usual
    marked = np.zeros(voltage.size, bool)
    marked[order[2:-2]] = is_level & (distance > least_jump + 3 * (highest - lowest))
    return marked if marked.mean() <= 0.1 else None  # more than that is another curve


def _beyond_corner(voltage: Floats, current: Floats) -> Mask | None:
    """A row of results such as "Voc, Isc" reads as a point with a fill factor that none has."""
    power = delivered_power(voltage, current)
    second, highest = np.sort(power)[-2:]
    if highest <= 1.1 * second:
        return None
    best: Mask = power == highest
    i_sc = current[~best].max()
    open_circuit = voltage[~best & (current < 0.1 * i_sc) & (voltage > 0)]
    if not open_circuit.size or i_sc <= 0:
        return None
    return best if highest > _HIGHEST_FILL_FACTOR * open_circuit.min() * i_sc else None


def _clipped_bottom(voltage: Floats, current: Floats) -> Mask | None:
    """Past Voc, a source meter sinks no more current than its limit."""
    bottom = current.min()
    if bottom >= min(0, -0.05 * current.max()):
        return None
    flat: Mask = current <= bottom * (1 - 5 * FLAT)
    return flat if flat.sum() >= 4 or span(voltage[flat]) > 0.005 * voltage.max() else None


def _clipped_top(voltage: Floats, current: Floats) -> Mask | None:
    """A top that is perfectly flat and ends in a corner, where a diode's knee is round."""
    top = current.max()
    flat: Mask = current >= top * (1 - FLAT)
    if not MIN_POINTS <= np.count_nonzero(flat) <= flat.size - MIN_POINTS:
        return None
    if voltage[~flat].min() < voltage[flat].max() or span(voltage[flat]) == 0:
        return None
    rest = np.sort(current[~flat])[::-1]
    first, second, third = top - rest[0], rest[0] - rest[1], rest[1] - rest[2]
    # An exponential knee would have fallen by this much in the step before the corner.
    expected = second**3 / third**2 if third > 0 else 0.0
    resolution = max(30 * FLAT * top, 10 * _coarse_step(current))
    return flat if min(expected, first + second) > resolution else None


def _coarse_step(values: Floats) -> float:
    """Return the step of a coarse converter or of rounding, which flattens a top as well."""
    gaps = np.diff(np.unique(values))
    steps = gaps.min() / np.arange(1, 30)
    for step in steps.tolist():
        counts = gaps / step
        if abs(counts - counts.round()).max() <= 0.02:
            return float(step)
    return 0.0


def _held_at_zero(voltage: Floats, current: Floats) -> Mask | None:
    """A load cannot sink current, so it reports none at every voltage asked for above Voc."""
    if current.size - np.count_nonzero(current) < 3:
        return None
    beyond: Mask = (voltage > voltage[current != 0].max(initial=0)) & (current == 0)
    return beyond if beyond.sum() >= 3 and span(voltage[beyond]) >= 0.03 * voltage.max() else None

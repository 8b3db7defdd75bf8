"""Telling apart the sweeps that follow each other in one pair of columns.

A segment is the points from one turn of the voltage to the next.
"""

from itertools import pairwise

import numpy as np

from pvpeak.curves.curve import FORWARD, REVERSE
from pvpeak.curves.shape import MIN_POINTS, correlation, span
from pvpeak.tables import Floats

_TURN = 0.3  # of the voltage's range; noise turns back by less
_JUMP = 0.8  # a segment that is mostly one step is the return to the start


def split_sweeps(voltage: Floats) -> list[slice]:
    """Return the points of each sweep. Points in no order are one sweep."""
    whole = [slice(0, voltage.size)]
    segments = list(pairwise(_turning_points(voltage)))
    if len(segments) < 2:
        return whole
    swept = [(start, end) for start, end in segments if _is_swept(voltage[start : end + 1])]
    if len(swept) < 2 or len(segments) > 2 * len(swept) + 1:
        return whole
    jumps = np.count_nonzero(abs(np.diff(voltage)) > _TURN * span(voltage))
    if jumps > max(len(swept), 0.15 * voltage.size):
        return whole
    cuts = [_cut(voltage, end, start) for (_, end), (start, _) in pairwise(swept)]
    sweeps = [slice(start, end) for start, end in pairwise([0, *cuts, voltage.size])]
    return sweeps if all(sweep.stop - sweep.start >= MIN_POINTS for sweep in sweeps) else whole


def direction_of(voltage: Floats) -> str:
    """Return "forward" if the voltage rises, "reverse" if it falls, and "" if it does neither."""
    if len(_turning_points(voltage)) > 3:
        return ""
    trend = correlation(np.arange(float(voltage.size)), voltage)
    if abs(trend) <= 0.5:
        return ""
    return FORWARD if trend > 0 else REVERSE


def _turning_points(voltage: Floats) -> list[int]:
    """Return the indices of the lows and highs, in turn, with the first and the last."""
    values = voltage.tolist()
    turn = _TURN * (max(values) - min(values))
    turns: list[int] = []
    low = high = 0
    slope = 0  # 1 while rising, -1 while falling, and 0 until it is known
    for index, value in enumerate(values):
        if value < values[low]:
            low = index
        if value > values[high]:
            high = index
        if slope <= 0 and value > values[low] + turn:
            turns.append(low)
            slope, high = 1, index
        elif slope >= 0 and value < values[high] - turn:
            turns.append(high)
            slope, low = -1, index
    return [*turns, high if slope > 0 else low]


def _is_swept(voltage: Floats) -> bool:
    steps = np.diff(voltage)
    return bool(voltage.size >= MIN_POINTS and abs(steps).max() < _JUMP * abs(steps.sum()))


def _cut(voltage: Floats, end: int, start: int) -> int:
    """Return the first point of the sweep that leaves `start`, after the one that reached `end`."""
    if end == start:
        return end + 1
    return end + 1 + int(np.argmax(abs(np.diff(voltage[end : start + 1]))))

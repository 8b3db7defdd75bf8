"""A quick test for a sweep that has nothing to repair or to warn of.

A tracer's file may hold thousands of such sweeps. For each one that passes, the full work of
`segments`, `outliers` and `shape` would take ten times as long and would change nothing.
"""

import numpy as np

from pvpeak.curves.curve import FORWARD, REVERSE
from pvpeak.curves.outliers import FLAT
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.tables import Floats

_NOISE = 0.03  # of Voc, or of Isc


def textbook_direction(voltage: Floats, current: Floats) -> str:
    """Return the direction of one smooth sweep from short to open circuit, and "" for any other."""
    if voltage.size < 3 * MIN_POINTS:
        return ""
    direction = FORWARD if voltage[0] < voltage[-1] else REVERSE
    if direction == REVERSE:
        voltage, current = voltage[::-1], current[::-1]
    highest_so_far, lowest_so_far = np.maximum.accumulate(voltage), np.minimum.accumulate(current)
    v_oc, i_sc = float(highest_so_far[-1]), float(current.max())
    voltage_noise, current_noise = _NOISE * v_oc, _NOISE * i_sc
    is_textbook = (
        # It runs from one axis to the other, and never turns back.
        abs(voltage[0]) < 3 * voltage_noise
        and abs(lowest_so_far[-1]) < current_noise
        and (highest_so_far - voltage).max() < voltage_noise
        and (current - lowest_so_far).max() < current_noise
        # It is no straight line, and its knee is no corner.
        and 0.3 < (voltage * current).max() / (v_oc * i_sc) < 0.88
        and voltage[(current < i_sc / 2).argmax()] < 0.985 * v_oc
        # Neither end is cut off flat.
        and np.count_nonzero(current >= i_sc * (1 - FLAT)) < MIN_POINTS
        and current.size - np.count_nonzero(current) < 3
        # It does not linger at one end, which would hide its direction.
        and 0.2 * v_oc < voltage[voltage.size // 2] < 0.97 * v_oc
    )
    return direction if is_textbook else ""

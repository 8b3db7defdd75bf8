"""The ripple of a mains lamp's light: noticing it, and averaging it away.

Four conversions 12.5 ms apart meet a ripple of 100 Hz at every quarter of its cycle, and one of
120 Hz at every half. Either way their mean is free of it. In sunlight one conversion a step is
enough, and four are taken only now and then, as a check.
"""

from array import array

import micropython
from micropython import const

CONVERSIONS = const(4)
SPACING_US = const(12_500)

_CHECK_PERIOD_STEPS = const(64)
# Each check that finds a ripple adds one to the evidence, and each other check takes one away.
_ENOUGH_EVIDENCE = const(4)  # a change of duty, or a cloud's edge, does not last so long
_MOST_EVIDENCE = const(100)  # a ripple can hide for a while, when it is zero at each conversion
# A ripple counts when it is more than the noise, and more than 1/128 of the reading.
_NOISE_COUNTS = const(150)
_NOISE_MV = const(60)
_LEAST_SHARE_SHIFT = const(7)


class Ripple:
    def __init__(self) -> None:
        self.seen = False
        self.check_due = False  # the next step should take all four conversions
        self.mv = 0  # the reading to use
        self.counts = 0
        self._all_mv = array("H", bytes(2 * CONVERSIONS))
        self._all_counts = array("h", bytes(2 * CONVERSIONS))
        self._taken = 0
        self._unreviewed = False  # the last step took all four conversions
        self._evidence = 0
        self._steps_to_check = _CHECK_PERIOD_STEPS

    def add(self, mv: int, counts: int) -> None:
        """Take a conversion that comes before the step's own."""
        self._all_mv[self._taken] = mv
        self._all_counts[self._taken] = counts
        self._taken += 1

    def discard(self) -> None:
        self._taken = 0

    @micropython.native
    def finish(self, mv: int, counts: int) -> None:
        """Take the step's own conversion, and set `mv` and `counts`."""
        self.mv = mv
        self.counts = counts
        if self._taken == CONVERSIONS - 1:
            self.add(mv, counts)
            self._unreviewed = True
            if self.seen:
                self.mv = _mean(self._all_mv)
                self.counts = _mean(self._all_counts)
        elif self._steps_to_check:
            self._steps_to_check -= 1
        else:
            self.check_due = True
        self._taken = 0

    def review(self) -> None:
        """Look for a ripple in the last step's conversions. This can wait until after the step."""
        if not self._unreviewed:
            return
        self._unreviewed = False
        if _ripples(self._all_counts, _NOISE_COUNTS) or _ripples(self._all_mv, _NOISE_MV):
            if self._evidence < _MOST_EVIDENCE:
                self._evidence += 1
        elif self._evidence:
            self._evidence -= 1
        if self._evidence >= _ENOUGH_EVIDENCE:
            self.seen = True
        elif not self._evidence:
            self.seen = False
        self.check_due = self._evidence > 0
        self._steps_to_check = _CHECK_PERIOD_STEPS


def _ripples(values: array[int], noise: int) -> bool:
    # Second differences leave out a steady rise or fall.
    early = values[0] - 2 * values[1] + values[2]
    late = values[1] - 2 * values[2] + values[3]
    return abs(early) + abs(late) > noise + (abs(values[3]) >> _LEAST_SHARE_SHIFT)


def _mean(values: array[int]) -> int:
    return (values[0] + values[1] + values[2] + values[3] + CONVERSIONS // 2) // CONVERSIONS

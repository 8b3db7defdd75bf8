"""A search for the highest of several peaks, which skips what cannot win.

Current never rises with voltage. So after a reading of I, nothing below best_power / I can beat the
best so far, and the scan jumps there. It costs about two steps' energy.
"""

from mppt.fixed import power


class Scan:
    def __init__(self) -> None:
        self.best_mv = 0
        self.stepped = False  # the curve has a bypass diode's step in it
        self._best_power = self._best_counts = self._first_counts = 0
        self._target_mv = self._top_mv = self._readings = 0

    def start(self, mv: int, counts: int, lowest_mv: int, top_mv: int) -> int:
        """Begin from this reading. `top_mv` is the unshaded peak. Return the first voltage."""
        self.best_mv, self._best_counts = mv, counts
        self._best_power = power(mv, counts)
        self._top_mv = top_mv
        self._target_mv = lowest_mv
        self._readings = 0
        return lowest_mv

    def step(self, mv: int, counts: int) -> int:
        """Take a reading, and return the next voltage, or 0 when the scan is over."""
        self._readings += 1
        if self._readings == 1:
            self._first_counts = counts
            if not self._is_stepped():
                return 0
        stride = 5
        if power(mv, counts) > self._best_power:
            if 64 * counts > 63 * self._best_counts:
                stride = 4  # the current is still flat, so the next knee is some way off
            self._best_power = power(mv, counts)
            self.best_mv, self._best_counts = mv, counts
        mv = max(mv, self._target_mv)
        self._target_mv = max(mv + (mv >> stride) + 1, self._best_power // max(1, counts >> 1))
        if self._target_mv < self._top_mv * 19 >> 4:
            return self._target_mv
        self._is_stepped()
        return 0

    def _is_stepped(self) -> bool:
        # In even light the short-circuit current is only 5 to 12 % above the peak's.
        more_below = self._first_counts * 16 > self._best_counts * 19 + 1600
        self.stepped = more_below or self.best_mv < self._top_mv * 13 >> 4
        return self.stepped

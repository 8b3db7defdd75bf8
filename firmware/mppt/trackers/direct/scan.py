"""A search for the highest of several peaks, which skips what cannot win.

Current never rises with voltage. So after a reading of I, nothing below best_power / I can beat the
best so far, and the scan jumps there. It costs about two steps' energy.
"""

from micropython import const

from mppt.fixed import power

# Strides, as shifts of the voltage.
_FINE_STRIDE = const(5)  # 3 %
_COARSE_STRIDE = const(4)
# In 16ths of the unshaded peak's voltage.
_LAST_Q4 = const(19)  # shade moves the highest peak up, but no further than this
_BYPASSED_Q4 = const(13)  # a peak below this has a substring bypassed
_NOISE_COUNTS = const(100)


class Scan:
    def __init__(self) -> None:
        self.best_mv = 0
        self.stepped = False  # the curve has a bypass diode's step in it
        self.even_ratio_q8 = 256  # the most that Isc / Imp could be in even light; for the caller
        self._best_power = self._best_counts = self._first_counts = 0
        self._target_mv = self._top_mv = self._readings = 0

    def start(self, mv: int, counts: int, lowest_mv: int, top_mv: int) -> None:
        """Begin from this reading, and go to `lowest_mv` first. `top_mv` is the unshaded peak."""
        self.best_mv, self._best_counts = mv, counts
        self._best_power = power(mv, counts)
        self._top_mv = top_mv
        self._target_mv = lowest_mv
        self._readings = 0

    def step(self, mv: int, counts: int) -> int:
        """Take a reading, and return the next voltage, or 0 when the scan is over."""
        self._readings += 1
        if self._readings == 1:
            self._first_counts = counts
            self._judge()
            if not self.stepped:
                return 0
        stride = _FINE_STRIDE
        if power(mv, counts) > self._best_power:
            if 64 * counts > 63 * self._best_counts:
                stride = _COARSE_STRIDE  # the current is still flat, so the knee is some way off
            self._best_power = power(mv, counts)
            self.best_mv, self._best_counts = mv, counts
        mv = max(mv, self._target_mv)
        could_win_mv = self._best_power // max(1, counts >> 1)
        self._target_mv = max(mv + (mv >> stride) + 1, could_win_mv)
        if self._target_mv < self._top_mv * _LAST_Q4 >> 4:
            return self._target_mv
        self._judge()
        return 0

    def _judge(self) -> None:
        even_counts = (self._best_counts * self.even_ratio_q8 >> 8) + _NOISE_COUNTS
        is_bypassed = self.best_mv < self._top_mv * _BYPASSED_Q4 >> 4
        self.stepped = is_bypassed or self._first_counts > even_counts

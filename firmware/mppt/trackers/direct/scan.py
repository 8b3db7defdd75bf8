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
_BYPASSED_Q4 = const(13)
_NOISE_COUNTS = const(100)


class Scan:
    def __init__(self) -> None:
        self.best_mv = self._best_power = self._best_counts = self._lowest_counts = 0
        self.start(0, 0, 0)

    def start(self, lowest_mv: int, top_mv: int, even_ratio_q8: int) -> None:
        """Take the unshaded peak's voltage, and the most that Isc / Imp could be in even light."""
        self.finished = False
        self.stepped = False  # the curve has a bypass diode's step in it
        self._target_mv = lowest_mv
        self._top_mv = top_mv
        self._even_ratio_q8 = even_ratio_q8
        self._readings = 0

    def step(self, mv: int, counts: int) -> int:
        """Take a reading, and return the next voltage. The last is that of the best peak."""
        self._readings += 1
        if self._readings == 1:  # this one is at the present peak
            self._keep(mv, counts)
            return self._target_mv
        if self._readings == 2:
            self._lowest_counts = counts
            if not self._shows_step():
                self.finished = True
                return self.best_mv
        stride = _FINE_STRIDE
        if power(mv, counts) > self._best_power:
            if 64 * counts > 63 * self._best_counts:
                stride = _COARSE_STRIDE  # the current is still flat, so the knee is some way off
            self._keep(mv, counts)
        mv = max(mv, self._target_mv)
        could_win_mv = self._best_power // max(1, counts >> 1)
        self._target_mv = max(mv + (mv >> stride) + 1, could_win_mv)
        if self._target_mv < self._top_mv * _LAST_Q4 >> 4:
            return self._target_mv
        self.finished = True
        self.stepped = self._shows_step()
        return self.best_mv

    def _keep(self, mv: int, counts: int) -> None:
        self.best_mv, self._best_counts = mv, counts
        self._best_power = power(mv, counts)

    def _shows_step(self) -> bool:
        even_counts = (self._best_counts * self._even_ratio_q8 >> 8) + _NOISE_COUNTS
        return self._lowest_counts > even_counts or is_bypassed(self.best_mv, self._top_mv)


def is_bypassed(peak_mv: int, top_mv: int) -> bool:
    """Return whether a peak is so far below the unshaded one that a substring is bypassed."""
    return peak_mv < top_mv * _BYPASSED_Q4 >> 4

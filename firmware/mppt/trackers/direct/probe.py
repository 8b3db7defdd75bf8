"""A probe: one step a little above the peak, and one a little below, to test the model there.

With a right model the inferred light is smooth, wherever on the curve it was read. The third
difference of four readings removes the sky's change, and leaves the error in the diode's current.
Going both ways also removes an error in the curve's bend.

Between probes the same difference measures the noise. A coarse stage also hops about the peak by
itself. Each hop is a small probe that costs nothing more, so hops are added up into a result.
A slow stage cannot finish a move in one step. Its readings are taken some steps apart.

    From       When                                     To
    filling    three readings in a row are comparable   watching
    watching   the stage has hopped                     filling
    watching   a probe is wanted                        above
    above      always                                   below
    below      always                                   back
    back       always, with the result                  filling
"""

import micropython
from micropython import const

from mppt.diode import UNIT
from mppt.fixed import fraction, portion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

_FILLING = const(0)
_WATCHING = const(1)
_ABOVE = const(2)
_BELOW = const(3)
_BACK = const(4)

# A move's reach is the third difference of the light's sensitivity to an error. A probe reaches
# 2 to 6 times the sensitivity, and a hop over half of it.
_REACH_OF_A_RESULT = const(16)
_MOST_HOPS = const(32)
# The share of a probe's intended reach below which the stage gets more time, and above which less.
_TOO_SLOW_Q12 = const(1430)
_AMPLE_Q12 = const(3070)
_LONGEST_HOLD = const(8)

_NOISE_COUNTS = const(100)
_ROUGHEST_Q16 = const(1 << 18)
_LEAST_VARIANCE = const(400)  # 0.01², in Q22


class Probe:
    first_noise_readings = 32  # before the first probe, which is judged against their scatter

    def __init__(self, model: Model, count_q16: int) -> None:
        """`count_q16` is the light of one count of the sensor."""
        self.roughness_q21 = 0  # the mean size of the light's last 32 third differences
        self.hop_q8 = 256  # the least reach of a hop, over the sensitivity
        self.hold_steps = 1  # from one reading that counts to the next
        self._count_q16, self._unit = count_q16, model.slots[UNIT]
        self._noise_readings = self._below_mv = self._intended_q16 = 0
        # One, two and three readings ago.
        self._light_1 = self._light_2 = self._light_3 = 0
        self._sensitivity_1 = self._sensitivity_2 = self._sensitivity_3 = 0
        self.interrupt()

    def interrupt(self) -> None:
        self.offset_mv = self._above_mv = 0  # the first is from the peak, for the next reading
        self._state = _FILLING
        self._filled = 0
        self._wait_steps = self.hold_steps - 1
        self.clear()

    def clear(self) -> None:
        self.finished = False  # there is a result, for the caller to take and clear
        self._moves = self._difference_q16 = self._reach_q16 = 0

    def request(self, width_mv: int, excess_mv: int) -> None:
        """Ask for a probe. A stage at its full duty holds the panel `excess_mv` above the peak."""
        self._above_mv = width_mv + (excess_mv if excess_mv > width_mv >> 1 else 0)
        self._below_mv = -width_mv
        self._intended_q16 = 6 * portion(self._sensitivity_1, fraction(width_mv << 3, self._unit))

    @micropython.native
    def take(self, light_q16: int, sensitivity_q16: int) -> None:
        """Take the light that a reading implies, and how much an error in z would change it."""
        if self._wait_steps:
            self._wait_steps -= 1
            return
        self._wait_steps = self.hold_steps - 1
        one, two = self._light_1, self._light_2
        difference_q16 = light_q16 - self._light_3 + 3 * (two - one)
        self._light_1, self._light_2, self._light_3 = light_q16, one, two
        one, two = self._sensitivity_1, self._sensitivity_2
        reach_q16 = sensitivity_q16 - self._sensitivity_3 + 3 * (two - one)
        self._sensitivity_1, self._sensitivity_2, self._sensitivity_3 = sensitivity_q16, one, two
        if self._state == _WATCHING:
            self._watch(difference_q16, reach_q16)
        else:
            self._go_on(difference_q16, reach_q16)

    @micropython.native
    def _watch(self, difference_q16: int, reach_q16: int) -> None:
        size_q16 = difference_q16 if difference_q16 > 0 else -difference_q16
        if size_q16 > _ROUGHEST_Q16:
            size_q16 = _ROUGHEST_Q16
        roughness_q21 = self.roughness_q21
        if self._noise_readings < self.first_noise_readings:
            self._noise_readings += 1
            self.roughness_q21 = roughness_q21 + (size_q16 << 5) // self.first_noise_readings
            return
        most_q16 = (roughness_q21 >> 3) + self._count_q16  # one jump must not pass for noise
        size_q16 = size_q16 if size_q16 < most_q16 else most_q16
        self.roughness_q21 = roughness_q21 + size_q16 - (roughness_q21 >> 5)
        hop_q16 = (self._sensitivity_1 >> 4) * self.hop_q8 >> 4
        if self._above_mv:
            self.offset_mv = self._above_mv
            self._state = _ABOVE
        elif (reach_q16 > hop_q16 or reach_q16 < -hop_q16) and not self.finished:
            self._add_move(difference_q16, reach_q16)

    def _go_on(self, difference_q16: int, reach_q16: int) -> None:
        state = self._state
        if state == _FILLING:
            self._filled += 1
            if self._filled == 3:
                self._state = _WATCHING
        elif state == _ABOVE:
            self.offset_mv = self._below_mv
            self._state = _BELOW
        elif state == _BELOW:
            self.offset_mv = self._above_mv = 0
            self._state = _BACK
        else:
            self._add_move(difference_q16, reach_q16)
            self.finished = True
            self._pace(fraction(reach_q16, self._intended_q16))

    def _pace(self, reached_q12: int) -> None:
        if reached_q12 < _TOO_SLOW_Q12 and self.hold_steps < _LONGEST_HOLD:
            # The sensor reads current and voltage in turn, so a moving panel reads off its curve.
            self.hold_steps *= 2
            self.clear()
        elif reached_q12 > _AMPLE_Q12 and self.hold_steps > 1:
            self.hold_steps //= 2

    def _add_move(self, difference_q16: int, reach_q16: int) -> None:
        self._moves += 1
        self._difference_q16 += difference_q16 if reach_q16 > 0 else -difference_q16
        self._reach_q16 += abs(reach_q16)
        is_enough = self._reach_q16 > _REACH_OF_A_RESULT * self._sensitivity_1
        self.finished = is_enough or self._moves >= _MOST_HOPS
        self._state = _FILLING
        self._filled = 0

    def light_swung(self) -> bool:
        """Return whether the light has halved or doubled within the last three readings."""
        most_q16 = max(self._light_1, self._light_2, self._light_3)
        least_q16 = min(self._light_1, self._light_2, self._light_3)
        return (most_q16 >> 1) - least_q16 > _NOISE_COUNTS * self._count_q16

    def moved(self) -> bool:
        """Return whether the stage moved far enough for a result."""
        return self._reach_q16 > 4 * self._count_q16

    def error_q12(self) -> int:
        """Return by what share the panel's diode current is over the model's, within ±1."""
        size_q12 = fraction(abs(self._difference_q16), self._reach_q16)
        return size_q12 if self._difference_q16 < 0 else -size_q12

    def variance(self) -> int:
        """Return the variance of that error, in Q22."""
        # A standard deviation is 1.25 mean sizes. On a single cell the voltage's steps of 4 mV
        # count too, the more the steeper the curve.
        deviation_q16 = (self.roughness_q21 * 5 >> 7) + 2 * self._count_q16
        deviation_q16 += self._sensitivity_1 * 32 // self._unit
        deviation_q12 = fraction(deviation_q16, self._reach_q16)
        return min(1 << 22, self._moves * (deviation_q12 * deviation_q12 >> 2)) + _LEAST_VARIANCE

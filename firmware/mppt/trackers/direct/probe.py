"""A probe: one step a little above the peak, and one a little below, to test the model there.

With a right model the inferred light is smooth, wherever on the curve it was read. The third
difference of four readings removes the sky's change, and leaves the error in the diode's current.
Going both ways also removes an error in the curve's bend. Between probes the same difference
measures the noise.

    From       When                                     To
    filling    three readings in a row are comparable   watching
    watching   a probe is wanted                        above
    above      always                                   below
    below      always                                   back
    back       always, with the result                  filling
"""

import micropython
from micropython import const

from mppt.diode import UNIT
from mppt.fixed import clamp, fraction, log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

_FILLING = const(0)
_WATCHING = const(1)
_ABOVE = const(2)
_BELOW = const(3)
_BACK = const(4)

_ROUGHEST_Q16 = const(1 << 18)
_LEAST_VARIANCE = const(400)  # 0.01², in Q22
# One probe is believed up to a diode current of a quarter, or three times, the model's.
_LEAST_RATIO_Q12 = const(1024)
_MOST_RATIO_Q12 = const(12288)


class Probe:
    first_noise_readings = 16  # before the first probe, which is judged against their scatter

    def __init__(self, model: Model, count_q16: int) -> None:
        """`count_q16` is the light of one count of the sensor."""
        self.finished = False  # there is a result, for the caller to take and clear
        self.roughness_q21 = 0  # the mean size of the last 32 third differences
        self._count_q16, self._unit = count_q16, model.slots[UNIT]
        self._noise_readings = self._below_mv = 0
        self._light_1 = self._light_2 = self._light_3 = 0  # one, two and three readings ago
        self._sensitivity_q16 = 0  # before the probe
        # The probe's third differences of the light, and of its sensitivity to an error.
        self._difference_q16 = self._reach_q16 = 0
        self.interrupt()

    def interrupt(self) -> None:
        self.offset_mv = 0  # from the peak, for the next reading
        self._state = _FILLING
        self._filled = self._above_mv = 0

    def request(self, width_mv: int, excess_mv: int) -> None:
        """Ask for a probe. A stage at its full duty holds the panel `excess_mv` above the peak."""
        self._above_mv = width_mv + (excess_mv if excess_mv > width_mv >> 1 else 0)
        self._below_mv = -width_mv

    @micropython.native
    def take(self, light_q16: int, sensitivity_q16: int) -> None:
        """Take the light that a reading implies, and how much an error in z would change it."""
        difference_q16 = light_q16 - self._light_3 + 3 * (self._light_2 - self._light_1)
        self._light_3 = self._light_2
        self._light_2 = self._light_1
        self._light_1 = light_q16
        state = self._state
        if state == _WATCHING:
            self._watch(difference_q16, sensitivity_q16)
        elif state == _FILLING:
            self._filled += 1
            if self._filled == 3:
                self._state = _WATCHING
        elif state == _ABOVE:
            self._reach_q16 += 3 * sensitivity_q16
            self.offset_mv = self._below_mv
            self._state = _BELOW
        elif state == _BELOW:
            self._reach_q16 -= 3 * sensitivity_q16
            self.offset_mv = 0
            self._state = _BACK
        else:
            self._reach_q16 += sensitivity_q16
            self._difference_q16 = difference_q16
            self.finished = self._reach_q16 > 4 * self._count_q16  # or the stage did not move
            self.interrupt()

    @micropython.native
    def _watch(self, difference_q16: int, sensitivity_q16: int) -> None:
        size_q16 = difference_q16 if difference_q16 > 0 else -difference_q16
        if size_q16 > _ROUGHEST_Q16:
            size_q16 = _ROUGHEST_Q16
        roughness_q21 = self.roughness_q21
        if self._noise_readings < self.first_noise_readings:
            self._noise_readings += 1
            self.roughness_q21 = roughness_q21 + (size_q16 << 5) // self.first_noise_readings
        elif self._above_mv:
            self._sensitivity_q16 = sensitivity_q16
            self._reach_q16 = -sensitivity_q16
            self.offset_mv = self._above_mv
            self._state = _ABOVE
        else:
            # One jump in the light must not pass for noise.
            most_q16 = (roughness_q21 >> 3) + self._count_q16
            if size_q16 > most_q16:
                size_q16 = most_q16
            self.roughness_q21 = roughness_q21 + size_q16 - (roughness_q21 >> 5)

    def error_q12(self) -> int:
        """Return the logarithm of the panel's diode current over the model's."""
        true_q16 = self._reach_q16 - self._difference_q16
        ratio_q12 = fraction(true_q16, 4 * self._reach_q16) << 2
        return log(clamp(ratio_q12, _LEAST_RATIO_Q12, _MOST_RATIO_Q12) << 4)

    def variance(self) -> int:
        """Return the variance of that error, in Q22."""
        # A standard deviation is 1.25 mean sizes. On a single cell the voltage's steps of 4 mV
        # count too, the more the steeper the curve.
        deviation_q16 = (self.roughness_q21 * 5 >> 7) + 2 * self._count_q16
        deviation_q16 += self._sensitivity_q16 * 32 // self._unit
        deviation_q12 = fraction(deviation_q16, self._reach_q16)
        return (deviation_q12 * deviation_q12 >> 2) + _LEAST_VARIANCE

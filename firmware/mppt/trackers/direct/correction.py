"""What the probes have taught about the model's error: a Kalman filter with two states.

The error is in z, the logarithm of the diode's current. 0.1 of z moves the peak by about 0.6 %,
as 1.2 K does. The filter describes the error as a straight line against the light's dimness:

    error = level + slope · (dimness - pivot)      dimness = -ln(light / the calibration's light)

The level wanders with the temperature, and its changes are handed to the thermometer. The slope is
how much softer than its model the panel's knee becomes in weak light. That belongs to the panel,
so it is kept through open-circuit checks and nights.

The pivot is the dimness at which the two states' errors are independent, amid the recent probes.
So the filter needs only two variances, and rounding cannot make either negative.
"""

from micropython import const

from mppt.fixed import clamp, fraction, log, portion

# Variances, in Q22.
_AFTER_CHECK = const(42_000)  # 0.1²: how far the curve's foot and its knee may disagree
_UNKNOWN_SLOPE = const(380_000)  # 0.3²: measured modules' slopes span about -0.5 to 0.8
_MOST_VARIANCE = const(1 << 21)
_DRIFT_PER_TICK = const(32)  # the air and the wind
# The error is not quite a straight line, so each 1/256 of dimness makes both states less sure.
_LEVEL_DRIFT_PER_DIMNESS = const(1)
_SLOPE_DRIFT_PER_DIMNESS = const(12)

_OUTLIER = const(9)  # variances: three standard deviations
_SHARP_KNEE_Q12 = const(-1640)  # -0.4: weak light does not sharpen a knee so much, but shade does
_STEEPEST_Q12 = const(6144)
_LARGEST_Q12 = const(1 << 16)
_BRIGHTEST_Q8 = const(-512)
_DIMMEST_Q8 = const(1024)

# The level's drift is multiplied by the process noise, in 16ths, which adapts to the panel.
_LEAST_PROCESS_NOISE = const(16)
_FIRST_PROCESS_NOISE = const(48)
_MOST_PROCESS_NOISE = const(1024)


class Correction:
    def __init__(self) -> None:
        self._slope_q12 = 0
        self._slope_variance = _UNKNOWN_SLOPE
        self.restart(1 << 16)

    def restart(self, light_q16: int) -> None:
        """Begin from an open-circuit check, which is right at the calibration's light."""
        self.dimness_q8 = _dimness_q8(light_q16)
        self.softening_q12 = self._slope_q12 * self.dimness_q8 >> 8  # the error that is not heat
        self.suspect_q12 = 0  # an outlier that awaits a second probe
        self.sharpened = False  # two probes found a far sharper knee; the caller clears it
        self._pivot_q8 = self._intercept_q12 = self._warming_q12 = self._last_error_q12 = 0
        self._level_variance = _AFTER_CHECK
        self._process_noise = _FIRST_PROCESS_NOISE
        self._update()

    def knee_q12(self) -> int:
        """Return how much softer the probes find the knee than the check did. 0 until they know."""
        return self._warming_q12 + self.softening_q12 if self.variance < _AFTER_CHECK else 0

    def tick(self, light_q16: int, heating_q12: int) -> None:
        """Let one tick go by, with this predicted heating, and grow less sure."""
        dimness_q8 = _dimness_q8(light_q16)
        change_q8 = abs(dimness_q8 - self.dimness_q8)
        self.dimness_q8 = dimness_q8
        drift = _DRIFT_PER_TICK + change_q8 * _LEVEL_DRIFT_PER_DIMNESS
        drift += heating_q12 * heating_q12 >> 2
        drift = (drift >> 2) * self._process_noise >> 2
        self._level_variance = min(_MOST_VARIANCE, self._level_variance + drift)
        drift = change_q8 * _SLOPE_DRIFT_PER_DIMNESS
        self._slope_variance = min(_UNKNOWN_SLOPE, self._slope_variance + drift)
        self._update()

    def measure(self, error_q12: int, noise: int) -> int:
        """Take a probe's error and its variance. Return the change of the level."""
        squared = error_q12 * error_q12 >> 2
        expected = self.variance + noise
        if error_q12 < _SHARP_KNEE_Q12:
            expected = self._level_variance + noise
        if squared > _OUTLIER * expected:
            # The edge of a cloud spoils one probe, but hardly two in the same way.
            if error_q12 * self.suspect_q12 <= 0:
                self.suspect_q12 = error_q12
                return 0
            self.sharpened = error_q12 < 0
            self._level_variance = min(_MOST_VARIANCE, squared)
            self._slope_variance = _UNKNOWN_SLOPE
            self._update()
        self.suspect_q12 = 0
        self._adapt_process_noise(error_q12, squared, expected)
        return self._move_level(self._turn(error_q12, noise), noise)

    def _adapt_process_noise(self, error_q12: int, squared: int, expected: int) -> None:
        # Drift makes errors of one sign. Noise that was underrated makes them of both.
        persists = error_q12 * self._last_error_q12 > 0
        self._last_error_q12 = error_q12
        if persists and squared > 2 * expected:
            self._process_noise = min(_MOST_PROCESS_NOISE, 2 * self._process_noise)
        elif not persists or 2 * squared < expected:
            self._process_noise = max(_LEAST_PROCESS_NOISE, self._process_noise * 13 >> 4)

    def _turn(self, error_q12: int, noise: int) -> int:
        """Turn the line about its pivot by the slope's share of the error. Return the rest."""
        gain_q12 = fraction(self.variance - self._level_variance, self.variance + noise)
        if gain_q12 == 0:
            return error_q12
        share_q12 = portion(error_q12, gain_q12)
        self._steepen((share_q12 << 8) // (self.dimness_q8 - self._pivot_q8))
        self._slope_variance -= portion(self._slope_variance, gain_q12)
        return error_q12 - share_q12

    def _steepen(self, change_q12: int) -> None:
        slope_q12 = clamp(self._slope_q12 + change_q12, -_STEEPEST_Q12, _STEEPEST_Q12)
        intercept_q12 = self._intercept_q12 - ((slope_q12 - self._slope_q12) * self._pivot_q8 >> 8)
        self._intercept_q12 = clamp(intercept_q12, -_LARGEST_Q12, _LARGEST_Q12)
        self._slope_q12 = slope_q12

    def _move_level(self, error_q12: int, noise: int) -> int:
        gain_q12 = fraction(self._level_variance, self._level_variance + noise)
        change_q12 = portion(error_q12, gain_q12)
        self._warming_q12 = clamp(self._warming_q12 + change_q12, -_LARGEST_Q12, _LARGEST_Q12)
        self._level_variance -= portion(self._level_variance, gain_q12)
        self._pivot_q8 += portion(self.dimness_q8 - self._pivot_q8, gain_q12)
        self._update()
        return change_q12

    def _update(self) -> None:
        """Work out the line's value and its variance in the present light."""
        self.softening_q12 = self._intercept_q12 + (self._slope_q12 * self.dimness_q8 >> 8)
        distance_q8 = self.dimness_q8 - self._pivot_q8
        from_slope = (self._slope_variance >> 4) * (distance_q8 * distance_q8 >> 8) >> 4
        self.variance = self._level_variance + from_slope


def _dimness_q8(light_q16: int) -> int:
    return clamp(-log(light_q16) >> 4, _BRIGHTEST_Q8, _DIMMEST_Q8)

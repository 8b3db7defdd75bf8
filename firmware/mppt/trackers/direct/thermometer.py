"""The cells' temperature, inferred from probes by a scalar Kalman filter.

The filter works in z, the logarithm of the diode's current: 0.1 of it is about 1.2 K, and moves the
peak by 0.6 %. It also absorbs whatever else is slightly wrong with the model.
"""

from micropython import const

from mppt.fixed import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

TICK_STEPS = const(10)

# A typical open-rack panel: 30 K above the air in full sun, with a time constant of five minutes.
# It is a first guess only, which the probes correct.
_FULL_SUN_RISE_DK = const(300)
_LAG_TICKS = const(600)

_COLDEST_Q24 = const(-6_400_000)  # temp_offset -0.38 and 0.30: about 85 K colder, or 135 K warmer
_HOTTEST_Q24 = const(5_000_000)

# Variances of z, in Q24.
_AFTER_OPEN_CIRCUIT = const(168_000)  # 0.1²: how far the curve's foot and its knee may disagree
_LEAST_NOISE = const(1600)
_MOST_VARIANCE = const(1 << 22)
_DRIFT_PER_TICK = const(60)  # the air and the wind
_PER_CHANGE_OF_LIGHT = const(3000)  # an imperfect model's error depends on the light

_LEAST_PROCESS_NOISE = const(16)
_FIRST_PROCESS_NOISE = const(48)
_MOST_PROCESS_NOISE = const(2048)


class Thermometer:
    def __init__(self, model: Model) -> None:
        self.temp_offset_q14 = 0
        self.variance = _MOST_VARIANCE
        self.full_sun_q16 = model.full_sun_q16
        self._temp_dk = model.temp_dk
        self._temp_offset_q24 = 0
        self._filtered_light_q22 = 0  # the light, averaged over the panel's time constant
        self.checked(0)
        self.fresh = True  # nothing is known of the light so far

    def checked(self, light_q16: int) -> None:
        """Trust the present temp_offset as far as an open-circuit reading deserves."""
        self.variance = _AFTER_OPEN_CIRCUIT
        self.suspect_q12 = 0  # an outlier that awaits a second opinion
        self._last_error_q12 = 0
        self._process_noise = _FIRST_PROCESS_NOISE  # 16ths of the usual drift
        self._light_q16 = light_q16

    def shift(self, z_q12: int, z_per_offset: int) -> None:
        self._warm((z_q12 << 12) // z_per_offset)

    def lost(self) -> bool:
        """Return whether it takes a temperature, or a rate of change, that no panel has."""
        return (
            self._process_noise == _MOST_PROCESS_NOISE
            or not _COLDEST_Q24 < self._temp_offset_q24 < _HOTTEST_Q24
        )

    def rise_dk(self) -> int:
        return self._temp_dk * self.temp_offset_q14 // (16384 - self.temp_offset_q14)

    def tick(self, light_q16: int, z_per_offset: int) -> None:
        """Let TICK_STEPS go by: follow the sun's heating, and grow less sure."""
        heating_z = self._heat(light_q16) * z_per_offset >> 12
        drift = min(256, (abs(light_q16 - self._light_q16) << 8) // (light_q16 + 1))
        drift = _DRIFT_PER_TICK + heating_z * heating_z + (drift * _PER_CHANGE_OF_LIGHT >> 8)
        self._light_q16 = light_q16
        self.variance = min(_MOST_VARIANCE, self.variance + (drift * self._process_noise >> 4))

    def measure(self, error_q12: int, deviation_q12: int, z_per_offset: int) -> int:
        """Blend in a probe's error in z. Return it if a second probe has confirmed an outlier."""
        noise = deviation_q12 * deviation_q12 + _LEAST_NOISE
        outlier = error_q12 * error_q12 > 9 * (self.variance + noise)
        # The edge of a cloud spoils one probe, but hardly two in the same way.
        if outlier and error_q12 * self.suspect_q12 <= 0:
            self.suspect_q12 = error_q12
            return 0
        self.suspect_q12 = 0
        self._adapt_process_noise(error_q12, self.variance + noise)
        if outlier:
            self.variance = min(_MOST_VARIANCE, error_q12 * error_q12)
        self._blend(error_q12, noise, z_per_offset)
        return error_q12 if outlier else 0

    def _heat(self, light_q16: int) -> int:
        if light_q16 * 3 > self.full_sun_q16 * 4:
            self.full_sun_q16 = light_q16 * 3 >> 2  # it was calibrated in weaker light than assumed
        if self.fresh:
            self.fresh = False
            self._filtered_light_q22 = light_q16 << 6
        change = ((light_q16 << 6) - self._filtered_light_q22) // _LAG_TICKS
        self._filtered_light_q22 += change
        suns_q22 = (change << 10) // (self.full_sun_q16 >> 6)
        heating = suns_q22 * 4 * _FULL_SUN_RISE_DK // self._temp_dk
        heating -= heating * self.temp_offset_q14 >> 13  # temp_offset is linear in 1/T
        self._warm(heating)
        return heating

    def _adapt_process_noise(self, error_q12: int, expected: int) -> None:
        # Drift makes errors of one sign. Noise that was underrated makes them of both.
        persists = error_q12 * self._last_error_q12 > 0
        self._last_error_q12 = error_q12
        if persists and error_q12 * error_q12 > 2 * expected:
            self._process_noise = min(_MOST_PROCESS_NOISE, 2 * self._process_noise)
        elif not persists or 2 * error_q12 * error_q12 < expected:
            self._process_noise = max(_LEAST_PROCESS_NOISE, self._process_noise * 13 >> 4)

    def _blend(self, error_q12: int, noise: int, z_per_offset: int) -> None:
        gain_q10 = (self.variance << 6) // ((self.variance + noise >> 4) + 1)
        self.shift(error_q12 * gain_q10 >> 10, z_per_offset)
        self.variance = (self.variance >> 4) * (1024 - gain_q10) >> 6

    def _warm(self, change_q24: int) -> None:
        self._temp_offset_q24 = clamp(
            self._temp_offset_q24 + change_q24, _COLDEST_Q24, _HOTTEST_Q24
        )
        self.temp_offset_q14 = self._temp_offset_q24 >> 10

"""The cells' temperature: set by an open-circuit check, then predicted from the light.

It is held as the temperature offset of diode.py, 1 - T_calibration / T.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

# A typical open-rack panel runs 30 K above the air in full sun, with a time constant of five
# minutes. That is a first guess only, which the probes correct.
_FULL_SUN_RISE_DK = const(300)
_LAG_TICKS = const(600)

# The solver's range: about 85 K colder than at calibration, to 135 K warmer.
COLDEST_Q14 = const(-6250)
HOTTEST_Q14 = const(4880)


class Thermometer:
    def __init__(self, model: Model) -> None:
        self.full_sun_q16 = model.full_sun_q16
        self._temp_dk = model.temp_dk
        self._offset_q24 = 0
        self.offset_q14 = 0
        self._filtered_light_q22 = 0  # the light, averaged over the panel's time constant

    def begin(self, light_q16: int) -> None:
        """At the first check, assume that the panel has been in this light for long."""
        if self._filtered_light_q22 == 0:
            self._filtered_light_q22 = light_q16 << 6

    def rise_dk(self) -> int:
        """Return the warming since the calibration, in 0.1 K."""
        return self._temp_dk * self.offset_q14 // (16384 - self.offset_q14)

    def heat(self, light_q16: int) -> int:
        """Let one tick go by in this light, and return the change of the offset, in Q24."""
        if light_q16 * 3 > self.full_sun_q16 * 4:
            self.full_sun_q16 = light_q16 * 3 >> 2  # it was calibrated in weaker light than assumed
        change_q22 = ((light_q16 << 6) - self._filtered_light_q22) // _LAG_TICKS
        self._filtered_light_q22 += change_q22
        suns_q22 = (change_q22 << 10) // (self.full_sun_q16 >> 6)
        heating_q24 = suns_q22 * 4 * _FULL_SUN_RISE_DK // self._temp_dk
        heating_q24 -= heating_q24 * self.offset_q14 >> 13  # the offset is linear in 1/T, not in T
        self.warm(heating_q24)
        return heating_q24

    def warm(self, change_q24: int) -> None:
        offset_q24 = self._offset_q24 + change_q24
        if offset_q24 < COLDEST_Q14 << 10:
            offset_q24 = COLDEST_Q14 << 10
        elif offset_q24 > HOTTEST_Q14 << 10:
            offset_q24 = HOTTEST_Q14 << 10
        self._offset_q24 = offset_q24
        self.offset_q14 = offset_q24 >> 10

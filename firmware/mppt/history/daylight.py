"""Telling one day from the next with no clock: a day ends with the night.

Dark is measured against the day's own best, so that one rule serves a roof panel and an indoor
cell. It takes a low voltage as well as a low power, since a full battery stops the power too.
"""

from micropython import const

NIGHT_S = const(2 * 3600)  # of darkness. A thunderstorm is shorter, and a summer's night longer
_DAY_S = const(24 * 3600)
_LEAST_LIGHT_S = const(600)  # less is a torch or a headlight, and not a day
_DARK_MV = const(100)  # less is the sensor's offset
_DARK_SHARE = const(100)  # of the day's highest power: about 10 W/m²


class Daylight:
    def __init__(self) -> None:
        self.begin_day()

    def begin_day(self) -> None:
        self.dark_s = 0  # in a row
        self.light_s = 0  # today
        self.highest_mv = 0
        self.highest_power = 0

    def follow(self, mv: int, power: int, elapsed_s: int, day_s: int) -> bool:
        """Take a reading, `day_s` into the day, and return whether the next day has begun."""
        if mv > self.highest_mv:
            self.highest_mv = mv
        if power > self.highest_power:
            self.highest_power = power
        if self._dark(mv, power):
            self.dark_s += elapsed_s
            # A panel that was swapped for a far smaller one would look dark for ever.
            return day_s >= 2 * _DAY_S
        if self.dark_s >= NIGHT_S or day_s >= _DAY_S:  # under a lamp there may be no night
            return True
        self.dark_s = 0
        self.light_s += elapsed_s
        return False

    def was_a_day(self) -> bool:
        return self.light_s >= _LEAST_LIGHT_S

    def _dark(self, mv: int, power: int) -> bool:
        if mv < _DARK_MV:
            return True
        # An open panel keeps three quarters of its voltage down to about 10 W/m².
        low_voltage = 4 * mv < 3 * self.highest_mv
        low_power = power <= self.highest_power // _DARK_SHARE
        return low_voltage and low_power

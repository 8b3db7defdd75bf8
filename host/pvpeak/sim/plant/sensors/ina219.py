"""The INA219, from TI's datasheet SBOS448. It takes all its shunt samples, then all of the bus."""

from pvpeak.sim.plant.sensors.monitor import (
    BUS,
    CALIBRATION,
    CONFIG,
    CURRENT,
    POWER,
    RESET_BIT,
    SHUNT,
    Monitor,
    alternating,
)

# By the four-bit code of each input: the time that it takes, and the step in counts.
_WINDOW_US = (84, 148, 276, 532) * 2 + (532, 1060, 2130, 4260, 8510, 17020, 34050, 68100)
_STEP = (8, 4, 2, 1) * 2 + (1,) * 8


class Ina219(Monitor):
    bus_read_clears_ready = False  # as some users report, against the datasheet

    def write(self, register: int, value: int, now_us: float) -> None:
        if register == CONFIG and value & RESET_BIT:
            self.reset(now_us)
        elif register == CONFIG:
            self._config = value
            shunt_us = _WINDOW_US[value >> 3 & 15] if value & 1 else 0
            bus_us = _WINDOW_US[value >> 7 & 15] if value & 2 else 0
            self._start(alternating(shunt_us, bus_us, 1), bool(value & 4), now_us)
        elif register == CALIBRATION:
            self._calibration = value & 0xFFFE

    def read(self, register: int) -> int:
        if register == SHUNT:
            return self._shunt & 0xFFFF
        current = self._shunt * self._calibration // 4096
        if register == BUS:
            word = self._bus << 3 | self._ready << 1 | (abs(current) > 32767)
            self._ready = self._ready and not self.bus_read_clears_ready
            return word
        if register == POWER:
            self._ready = self._ready and self.bus_read_clears_ready
            return min(0xFFFF, abs(current) * self._bus // 5000)
        words = {CONFIG: self._config, CURRENT: current, CALIBRATION: self._calibration}
        return words.get(register, 0) & 0xFFFF

    def _clear(self, now_us: float) -> None:
        self._calibration = 0
        self.write(CONFIG, 0x399F, now_us)

    def _shunt_counts(self, volts: float) -> int:
        span, step = 4000 << (self._config >> 11 & 3), _STEP[self._config >> 3 & 15]
        return max(-span, min(span, round(volts / 10e-6 / step) * step))

    def _bus_counts(self, volts: float) -> int:
        span, step = 4000 << (self._config >> 13 & 1), _STEP[self._config >> 7 & 15]
        return max(0, min(span, round(volts / 4e-3 / step) * step))

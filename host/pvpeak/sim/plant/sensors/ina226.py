"""The INA226, from TI's datasheet SBOS547. Its samples of the shunt and the bus alternate."""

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

MASK = 6
_MAKER_ID, _DIE_ID = 0xFE, 0xFF
_SAMPLE_US = (140, 204, 332, 588, 1100, 2116, 4156, 8244)
_AVERAGES = (1, 4, 16, 64, 128, 256, 512, 1024)


class Ina226(Monitor):
    def write(self, register: int, value: int, now_us: float) -> None:
        if register == CONFIG and value & RESET_BIT:
            self.reset(now_us)
        elif register == CONFIG:
            self._config = value
            shunt_us = _SAMPLE_US[value >> 3 & 7] if value & 1 else 0
            bus_us = _SAMPLE_US[value >> 6 & 7] if value & 2 else 0
            windows = alternating(shunt_us, bus_us, _AVERAGES[value >> 9 & 7])
            self._start(windows, bool(value & 4), now_us)
        elif register == CALIBRATION:
            self._calibration = value

    def read(self, register: int) -> int:
        if register == MASK:
            ready, self._ready = self._ready, False
            return ready << 3
        current = self._shunt * self._calibration // 2048
        words = {
            CONFIG: self._config,
            SHUNT: self._shunt,
            BUS: self._bus,
            POWER: abs(current) * self._bus // 20000,
            CURRENT: current,
            CALIBRATION: self._calibration,
            _MAKER_ID: 0x5449,
            _DIE_ID: 0x2260,
        }
        return words.get(register, 0) & 0xFFFF

    def _clear(self, now_us: float) -> None:
        self._calibration = 0
        self.write(CONFIG, 0x4127, now_us)

    def _shunt_counts(self, volts: float) -> int:
        return max(-32768, min(32767, round(volts / 2.5e-6)))

    def _bus_counts(self, volts: float) -> int:
        return max(0, min(32767, round(volts / 1.25e-3)))

"""The INA228, from TI's datasheet SLYS021: 85 V, and results of 20 bits in 24-bit registers.

Its alerts, its energy and charge totals and its die's temperature are left out, and read as 0.
"""

from pvpeak.sim.plant.sensors.monitor import RESET_BIT, Monitor, alternating

CONFIG, ADC_CONFIG, SHUNT_CAL, _, VSHUNT, VBUS, _, CURRENT, POWER, ENERGY, CHARGE = range(11)
DIAG_ALRT, MANUFACTURER_ID, DEVICE_ID = 0x0B, 0x3E, 0x3F

_WIDTHS = {VSHUNT: 3, VBUS: 3, CURRENT: 3, POWER: 3, ENERGY: 5, CHARGE: 5}
_SAMPLE_US = (50, 84, 150, 280, 540, 1052, 2074, 4120)
_AVERAGES = (1, 4, 16, 64, 128, 256, 512, 1024)
_NARROW_RANGE = 0x0010  # in CONFIG: ±40.96 mV in place of ±163.84 mV
_DELAY_STEP_US = 2000
_MEMORY_GOOD = 0x0001
_LARGEST = (1 << 19) - 1


class Ina228(Monitor):
    def write(self, register: int, value: int, now_us: float) -> None:
        if register == CONFIG and value & RESET_BIT:
            self.reset(now_us)
        elif register == CONFIG:
            self._config = value & 0x3FF0
        elif register == ADC_CONFIG:
            self._adc_config = value
            mode = value >> 12
            bus_us = _SAMPLE_US[value >> 9 & 7] if mode & 1 else 0
            shunt_us = _SAMPLE_US[value >> 6 & 7] if mode & 2 else 0
            temperature_us = _SAMPLE_US[value >> 3 & 7] if mode & 4 else 0
            windows = alternating(shunt_us, bus_us, _AVERAGES[value & 7], temperature_us)
            self._start(windows, bool(mode & 8), now_us + _DELAY_STEP_US * (self._config >> 6))
        elif register == SHUNT_CAL:
            self._calibration = value & 0x7FFF

    def read(self, register: int) -> int:
        if register == DIAG_ALRT:
            ready, self._ready = self._ready, False
            return ready << 1 | _MEMORY_GOOD
        current = self._shunt * 4096 // self._calibration if self._calibration else 0
        words = {
            CONFIG: self._config,
            ADC_CONFIG: self._adc_config,
            SHUNT_CAL: self._calibration,
            VSHUNT: self._shunt << 4,
            VBUS: self._bus << 4,
            CURRENT: current << 4,
            POWER: abs(current) * self._bus // 16384,
            MANUFACTURER_ID: 0x5449,
            DEVICE_ID: 0x2281,
        }
        return words.get(register, 0) & 0xFFFFFF

    def width(self, register: int) -> int:
        return _WIDTHS.get(register, 2)

    def _clear(self, now_us: float) -> None:
        self._config, self._calibration = 0, 0x1000
        self.write(ADC_CONFIG, 0xFB68, now_us)

    def _shunt_counts(self, volts: float) -> int:
        step_v = 78.125e-9 if self._config & _NARROW_RANGE else 312.5e-9
        return max(-_LARGEST - 1, min(_LARGEST, round(volts / step_v)))

    def _bus_counts(self, volts: float) -> int:
        return max(0, min(_LARGEST, round(volts / 195.3125e-6)))

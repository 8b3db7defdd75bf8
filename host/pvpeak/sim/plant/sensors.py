"""The INA219 and the INA226 at register level: conversion times, steps, ranges and noise.

A conversion reads the shunt in the middle of its first window, and the bus in the middle of its
second. The registers change when both have ended.
"""

import random
from math import inf

from pvpeak.sim.rig import SensorSpec

CONFIG, SHUNT, BUS, POWER, CURRENT, CALIBRATION, MASK = range(7)
_RESET_BIT = 0x8000


class Monitor:
    default_config = 0

    def __init__(self, spec: SensorSpec, shunt_ohm: float, seed: int) -> None:
        self.polarity = 1.0
        self.stray_a = 0.0  # a fault's current
        self._spec = spec
        self._shunt_ohm = shunt_ohm
        self._gauss = random.Random(seed).gauss
        self.next_us = inf  # when it next does something
        self._stage = 0  # that is: sample the shunt, sample the bus, or finish
        self._shunt_us = self._bus_us = 0.0
        self.reset(0)

    def reset(self, now_us: float) -> None:
        self._shunt = self._bus = self._calibration = self._new_shunt = self._new_bus = 0
        self._configure(self.default_config, now_us)

    def write(self, register: int, value: int, now_us: float) -> None:
        if register == CONFIG and value & _RESET_BIT:
            self.reset(now_us)
        elif register == CONFIG:
            self._configure(value, now_us)
        elif register == CALIBRATION:
            self._calibration = value

    def read(self, register: int) -> int:
        raise NotImplementedError

    def skip_to(self, now_us: float) -> None:
        """Pass over continuous conversions that will be replaced before anyone reads them."""
        cycle_us = self._shunt_us + self._bus_us
        if self._config & 4 and now_us - self.next_us > 3 * cycle_us:
            self.next_us += ((now_us - self.next_us) // cycle_us - 2) * cycle_us

    def convert(self, bus_v: float, amps: float) -> None:
        """Do what is due at `next_us`, given the true values then."""
        spec = self._spec
        if self._stage == 0:
            amps = self.polarity * (amps + self.stray_a) * spec.current_gain + spec.current_offset
            if self._config & 1:
                amps += self._gauss(0.0, spec.current_noise)
                self._new_shunt = self._shunt_counts(amps * self._shunt_ohm)
            self.next_us += (self._shunt_us + self._bus_us) / 2
            self._stage = 1
        else:
            if self._config & 2:
                bus_v = bus_v * spec.voltage_gain + self._gauss(0.0, spec.voltage_noise)
                self._new_bus = self._bus_counts(bus_v)
            self.next_us += self._bus_us / 2
            self._stage = 2

    @property
    def finishing(self) -> bool:
        return self._stage == 2

    def finish(self) -> None:
        self._shunt, self._bus, self._ready = self._new_shunt, self._new_bus, True
        self.next_us = self.next_us + self._shunt_us / 2 if self._config & 4 else inf
        self._stage = 0

    def _configure(self, config: int, now_us: float) -> None:
        self._config = config
        self._ready = False
        self._stage = 0
        shunt_us, bus_us = self._windows_us()
        self._shunt_us = shunt_us if config & 1 else 0.0
        self._bus_us = bus_us if config & 2 else 0.0
        self.next_us = now_us + self._shunt_us / 2 if config & 3 else inf

    def _windows_us(self) -> tuple[float, float]:
        raise NotImplementedError

    def _shunt_counts(self, volts: float) -> int:
        raise NotImplementedError

    def _bus_counts(self, volts: float) -> int:
        raise NotImplementedError


# By the four-bit code of each converter.
_INA219_US = (84, 148, 276, 532) * 2 + (532, 1060, 2130, 4260, 8510, 17020, 34050, 68100)
_INA219_STEP = (8, 4, 2, 1) * 2 + (1,) * 8


class Ina219(Monitor):
    default_config = 0x399F
    bus_read_clears_ready = False  # as some users report, against the datasheet

    def read(self, register: int) -> int:
        if register == SHUNT:
            return self._shunt & 0xFFFF
        current = self._shunt * (self._calibration & 0xFFFE) // 4096
        if register == BUS:
            word = self._bus << 3 | self._ready << 1 | (abs(current) > 32767)
            self._ready = self._ready and not self.bus_read_clears_ready
            return word
        if register == POWER:
            self._ready = self._ready and self.bus_read_clears_ready
            return min(0xFFFF, abs(current) * self._bus // 5000)
        words = {CONFIG: self._config, CURRENT: current, CALIBRATION: self._calibration & 0xFFFE}
        return words.get(register, 0) & 0xFFFF

    def _windows_us(self) -> tuple[float, float]:
        return _INA219_US[self._config >> 3 & 15], _INA219_US[self._config >> 7 & 15]

    def _shunt_counts(self, volts: float) -> int:
        span, step = 4000 << (self._config >> 11 & 3), _INA219_STEP[self._config >> 3 & 15]
        return max(-span, min(span, round(volts / 10e-6 / step) * step))

    def _bus_counts(self, volts: float) -> int:
        span, step = 4000 << (self._config >> 13 & 1), _INA219_STEP[self._config >> 7 & 15]
        return max(0, min(span, round(volts / 4e-3 / step) * step))


_INA226_US = (140, 204, 332, 588, 1100, 2116, 4156, 8244)
_INA226_AVERAGES = (1, 4, 16, 64, 128, 256, 512, 1024)


class Ina226(Monitor):
    """Its samples alternate while it averages. Taking them in turn instead is the harder case."""

    default_config = 0x4127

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
            0xFE: 0x5449,
            0xFF: 0x2260,
        }
        return words.get(register, 0) & 0xFFFF

    def _windows_us(self) -> tuple[float, float]:
        config = self._config
        averages = _INA226_AVERAGES[config >> 9 & 7]
        return averages * _INA226_US[config >> 3 & 7], averages * _INA226_US[config >> 6 & 7]

    def _shunt_counts(self, volts: float) -> int:
        return max(-32768, min(32767, round(volts / 2.5e-6)))

    def _bus_counts(self, volts: float) -> int:
        return max(0, min(32767, round(volts / 1.25e-3)))


MONITORS: dict[str, type[Monitor]] = {"ina219": Ina219, "ina226": Ina226}

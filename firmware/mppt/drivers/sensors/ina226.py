"""The INA226: 36 V, ±81.92 mV across the shunt. Its VBUS pin is wired to IN-."""

import micropython
from micropython import const

from mppt.drivers.sensors.ina import Ina

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_BUS = const(2)
_MASK_ENABLE = const(6)
_READY = const(0x0008)


class Ina226(Ina):
    count_nv = 2_500
    full_scale = 32_767
    highest_mv = 36_000
    after_reset = 0x4127
    one_shot = b"\x00\x43\x23"  # 4 samples of each at 1.1 ms (8.8 ms), both once
    continuous = b"\x00\x40\xdf"  # one sample of each at 588 µs (1.18 ms)

    @micropython.native
    def _finished_bus_mv(self, i2c: I2C) -> int:
        if not self._register(i2c, _MASK_ENABLE) & _READY:
            return -1
        return self._bus_mv(i2c)

    @micropython.native
    def _bus_mv(self, i2c: I2C) -> int:
        return ((self._register(i2c, _BUS) & 0x7FFF) * 5 + 2) >> 2  # 1.25 mV a count

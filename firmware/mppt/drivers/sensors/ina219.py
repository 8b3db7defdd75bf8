"""The INA219: 26 V, ±320 mV across the shunt."""

import micropython
from micropython import const

from mppt.drivers.sensors.ina import Ina

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_BUS = const(2)
_READY = const(0x0002)


class Ina219(Ina):
    count_nv = 10_000
    full_scale = 32_000
    highest_mv = 26_000
    after_reset = 0x399F
    one_shot = b"\x00\x3d\xdb"  # 32 V, 320 mV, 8 samples of each (8.5 ms), both once
    continuous = b"\x00\x39\x9f"  # the same ranges, one sample of each (1.06 ms)

    def __init__(self, address: int, shunt_uohm: int) -> None:
        super().__init__(address, shunt_uohm)
        # Some chips clear their ready flag on any read of the voltage, so it is remembered.
        self._finished = False

    @micropython.native
    def trigger(self, i2c: I2C) -> None:
        self._finished = False
        i2c.writeto(self.address, self.settings)

    @micropython.native
    def _finished_bus_mv(self, i2c: I2C) -> int:
        word = self._register(i2c, _BUS)
        return (word >> 3) * 4 if word & _READY or self._finished else -1

    def _bus_mv(self, i2c: I2C) -> int:
        word = self._register(i2c, _BUS)
        if word & _READY:
            self._finished = True
        return (word >> 3) * 4

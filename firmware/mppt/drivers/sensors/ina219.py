"""The INA219: 26 V, ±320 mV across the shunt."""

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
    one_shot = b"\x00\x3d\xdb"  # 32 V, 320 mV, 8 samples of each (8.5 ms), both once
    after_reset = 0x399F

    def _finished_bus_mv(self, i2c: I2C) -> int:
        # Some chips clear the flag on this read, so flag and voltage come from the same one.
        word = self._register(i2c, _BUS)
        return (word >> 3) * 4 if word & _READY else -1

"""The INA228: 85 V, ±163.84 mV across the shunt. Its VBUS pin is wired to IN-.

The firmware holds a voltage and a current in 16 bits each. So it uses this chip up to 65 V, and
takes the top 16 of the current's 20 bits.
"""

import micropython
from micropython import const

from mppt.drivers.sensors.ina import Ina

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_SHUNT = const(4)
_BUS = const(5)
_DIAGNOSTICS = const(11)
_READY = const(0x0002)


class Ina228(Ina):
    count_nv = 5_000
    full_scale = 32_767
    highest_mv = 65_000
    shunt_register = _SHUNT
    settings_register = 1
    after_reset = 0xFB68
    one_shot = b"\x01\x3b\x41"  # 4 samples of each at 1.052 ms (8.4 ms), both once
    continuous = b"\x01\xb9\x00"  # one sample of each at 540 µs (1.08 ms)

    def __init__(self, address: int, shunt_uohm: int) -> None:
        super().__init__(address, shunt_uohm)
        self._result = bytearray(3)

    @micropython.native
    def _finished_bus_mv(self, i2c: I2C) -> int:
        if not self._register(i2c, _DIAGNOSTICS) & _READY:
            return -1
        return self._bus_mv(i2c)

    @micropython.native
    def _bus_mv(self, i2c: I2C) -> int:
        result = self._result
        i2c.readfrom_mem_into(self.address, _BUS, result)
        steps = result[0] << 12 | result[1] << 4 | result[2] >> 4
        return (steps * 25 + 64) >> 7  # 195.3125 µV a step

    @micropython.native
    def _register(self, i2c: I2C, register: int) -> int:
        word = self._result if register == _SHUNT else self._word
        i2c.readfrom_mem_into(self.address, register, word)
        return word[0] << 8 | word[1]

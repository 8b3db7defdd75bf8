"""The time since boot and the energy harvested in it, in counters that stay small integers."""

from array import array
from time import ticks_diff, ticks_ms

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.ina import Ina

    ptr32 = array[int]

_LONGEST_STEP_MS = const(8000)  # the watchdog allows less

# A product is taken in two halves, so that neither leaves the small integers.
_GAIN_BITS = const(15)
_GAIN_MASK = const(0x7FFF)
_LOW_BITS = const(14)
_LOW_MASK = const(0x3FFF)

# Slots of the array that `_count` works on. Power is in 2**-bits W, and so energy in 2**-bits mJ.
_GAIN = const(0)  # from the sensor's unit of power to that one, Q15
_LOW = const(1)  # of the energy that is not yet a whole millijoule, the lowest bits
_HIGH = const(2)  # and the others
_HIGH_BITS = const(3)
_HIGH_MASK = const(4)


class Meter:
    """The time is `seconds` plus `rest_ms`, and the energy `joules` plus `rest_mj`."""

    def __init__(self, sensor: Ina) -> None:
        self.seconds = self.rest_ms = 0
        self.joules = self.rest_mj = 0
        self._ticks = ticks_ms()
        self._highest = 0
        # The sensor's unit of power is 2 mV times one count of its current: `unit / watt` watts.
        unit, watt = 2 * sensor.count_nv, 1_000_000 * sensor.shunt_uohm
        # Take as many bits as leave the gain just under 1.
        bits = 0
        while unit << (bits + 1) < watt:
            bits += 1
        gain = ((unit << (bits + _GAIN_BITS)) + watt // 2) // watt
        high_bits = bits - _LOW_BITS
        self._bits = bits
        self._slots = array("i", (gain, 0, 0, high_bits, (1 << high_bits) - 1))

    @micropython.native
    def add(self, power: int) -> None:
        """Count the time since the last call at this power, in the units of `fixed.power`."""
        now = ticks_ms()
        elapsed_ms = ticks_diff(now, self._ticks)
        self._ticks = now
        if not 0 <= elapsed_ms <= _LONGEST_STEP_MS:
            elapsed_ms = _LONGEST_STEP_MS
        rest_ms = self.rest_ms + elapsed_ms
        if rest_ms >= 1000:
            self.seconds += rest_ms // 1000
            rest_ms %= 1000
        self.rest_ms = rest_ms

        if power > self._highest:
            self._highest = power
        rest_mj = self.rest_mj + _count(self._slots, power, elapsed_ms)
        joules = self.joules + rest_mj // 1000
        if joules >= 0:  # unless current has flowed backwards before any was harvested
            self.joules = joules
            self.rest_mj = rest_mj % 1000

    def microjoules(self) -> int:
        """Return the energy since boot. This allocates."""
        fraction = (self._slots[_HIGH] << _LOW_BITS) + self._slots[_LOW]
        return (self.joules * 1000 + self.rest_mj) * 1000 + (fraction * 1000 >> self._bits)

    def highest_microwatts(self) -> int:
        """Return the highest power since `forget_highest`. This allocates."""
        return self._highest * self._slots[_GAIN] * 1_000_000 >> (self._bits + _GAIN_BITS)

    def forget_highest(self) -> None:
        self._highest = 0


@micropython.viper
def _count(slots: ptr32, power: int, elapsed_ms: int) -> int:
    """Add this power for this long, and return the whole millijoules that it completes."""
    gain = slots[_GAIN]
    power = (power >> _GAIN_BITS) * gain + ((power & _GAIN_MASK) * gain >> _GAIN_BITS)
    low = slots[_LOW] + (power & _LOW_MASK) * elapsed_ms
    high = slots[_HIGH] + (power >> _LOW_BITS) * elapsed_ms + (low >> _LOW_BITS)
    slots[_LOW] = low & _LOW_MASK
    slots[_HIGH] = high & slots[_HIGH_MASK]
    return high >> slots[_HIGH_BITS]

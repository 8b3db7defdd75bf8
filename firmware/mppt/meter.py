"""The time since boot and the energy harvested in it, in counters that stay small integers."""

from time import ticks_diff, ticks_ms

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.ina import Ina

_LONGEST_STEP_MS = const(8000)  # the watchdog allows less

# A product is taken in two halves, so that neither leaves the small integers.
_GAIN_BITS = const(15)
_GAIN_MASK = const((1 << _GAIN_BITS) - 1)
_LOW_BITS = const(14)
_LOW_MASK = const((1 << _LOW_BITS) - 1)


class Meter:
    """The time is `seconds` plus `rest_ms`, and the energy `joules` plus `rest_mj`."""

    def __init__(self, sensor: Ina) -> None:
        self.seconds = self.rest_ms = 0
        self.joules = self.rest_mj = 0
        self._ticks = ticks_ms()
        # Power is counted in 2**-bits W, the finest such unit that is no finer than the sensor's.
        # The sensor's own unit is 2 mV times one count of its current.
        picowatts_times_uohm = 2 * sensor.count_nv * 1_000_000
        watt = 1_000_000_000_000 * sensor.shunt_uohm
        self._bits = 0
        while picowatts_times_uohm << self._bits + 1 < watt:
            self._bits += 1
        self._gain = ((picowatts_times_uohm << self._bits + _GAIN_BITS) + watt // 2) // watt
        self._highest = 0
        # What is not yet a whole millijoule, in 2**-bits mJ: its lowest bits, and the others.
        self._low = self._high = 0
        self._high_bits = self._bits - _LOW_BITS
        self._high_mask = (1 << self._high_bits) - 1

    @micropython.native
    def add(self, power: int) -> None:
        """Count the time since the last call at this power, in the units of `fixed.power`."""
        elapsed_ms = self._pass_time()
        gain = self._gain
        power = (power >> _GAIN_BITS) * gain + ((power & _GAIN_MASK) * gain >> _GAIN_BITS)
        if power > self._highest:
            self._highest = power
        low = self._low + (power & _LOW_MASK) * elapsed_ms
        self._low = low & _LOW_MASK
        self._carry(self._high + (power >> _LOW_BITS) * elapsed_ms + (low >> _LOW_BITS))

    def microjoules(self) -> int:
        """Return the energy since boot. This allocates."""
        fraction = (self._high << _LOW_BITS) + self._low
        return (self.joules * 1000 + self.rest_mj) * 1000 + (fraction * 1000 >> self._bits)

    def highest_microwatts(self) -> int:
        """Return the highest power since `forget_highest`. This allocates."""
        return self._highest * 1_000_000 >> self._bits

    def forget_highest(self) -> None:
        self._highest = 0

    @micropython.native
    def _pass_time(self) -> int:
        now = ticks_ms()
        elapsed_ms = ticks_diff(now, self._ticks)
        self._ticks = now
        if not 0 <= elapsed_ms <= _LONGEST_STEP_MS:
            elapsed_ms = _LONGEST_STEP_MS
        milliseconds = self.rest_ms + elapsed_ms
        if milliseconds >= 1000:
            self.seconds += milliseconds // 1000
            milliseconds %= 1000
        self.rest_ms = milliseconds
        return elapsed_ms

    @micropython.native
    def _carry(self, high: int) -> None:
        self._high = high & self._high_mask
        millijoules = self.rest_mj + (high >> self._high_bits)
        joules = self.joules + millijoules // 1000
        if joules < 0:
            joules = millijoules = 0  # reverse current, before anything was harvested
        self.joules = joules
        self.rest_mj = millijoules % 1000

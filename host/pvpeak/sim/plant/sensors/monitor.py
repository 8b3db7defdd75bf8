"""What the current monitors share: one converter, which takes the shunt and the bus in turn.

A conversion is a series of windows of time. Each input's result is its true mean over its own
windows, and the registers change when the last window has ended.
"""

import random
from functools import cache
from math import inf

from pvpeak.sim.rig import SensorSpec

CONFIG, SHUNT, BUS, POWER, CURRENT, CALIBRATION = range(6)  # of the INA219 and the INA226
RESET_BIT = 0x8000

# Samples that alternate faster than this follow a lamp or a ringing stage alike.
_MERGED_BELOW_US = 700

Window = tuple[float, bool, bool]  # its length in µs, and whether it takes the shunt, and the bus


@cache
def alternating(shunt_us: float, bus_us: float, rounds: int, idle_us: float = 0) -> list[Window]:
    """Return the windows of a chip that takes a sample of each input in every round."""
    round_us = shunt_us + bus_us + idle_us
    if rounds > 1 and 0 < round_us < _MERGED_BELOW_US:
        return [(rounds * round_us, shunt_us > 0, bus_us > 0)]
    windows = [(shunt_us, True, False), (bus_us, False, True), (idle_us, False, False)]
    return [window for window in windows if window[0]] * rounds


class Monitor:
    """A chip gives `_clear`, `write`, `read`, and the counts for a voltage on each input."""

    def __init__(self, spec: SensorSpec, shunt_ohm: float, seed: int) -> None:
        self.polarity = 1.0
        self.extra_a = 0.0  # a fault's current
        self.pointer = 0  # the register that a read returns
        self.next_us = inf  # when the present window ends
        self.volt_s = self.amp_s = 0.0  # the plant adds the true values, integrated over time
        self._spec = spec
        self._shunt_ohm = shunt_ohm
        self._gauss = random.Random(seed).gauss
        self._ready = False
        self.reset(0)

    def reset(self, now_us: float) -> None:
        self._shunt = self._bus = 0  # the last results, in counts
        self._clear(now_us)

    def write(self, register: int, value: int, now_us: float) -> None:
        raise NotImplementedError

    def read(self, register: int) -> int:
        raise NotImplementedError

    def width(self, register: int) -> int:
        """Return the number of bytes in a register."""
        return 2

    def send(self, buffer: bytearray) -> None:
        """Fill the buffer from the register pointed at. Past its end, SDA stays high."""
        width, count = self.width(self.pointer), len(buffer)
        data = self.read(self.pointer).to_bytes(width)
        buffer[:] = data if count == width else data[:count].ljust(count, b"\xff")

    def skip_unread(self, read_us: float) -> bool:
        """Pass over the continuous conversions that are replaced before this time, if any."""
        unread = (read_us - self._begun_us) // self._cycle_us - 1
        if unread > 0:
            self._begin(self._begun_us + unread * self._cycle_us)
        return unread > 0

    def end_window(self) -> None:
        """Do what is due at `next_us`."""
        windows = self._windows
        if self._index >= 0:
            span_us, takes_shunt, takes_bus = windows[self._index]
            if takes_shunt:
                self._shunt_amp_s += self.amp_s
                self._shunt_us += span_us
            if takes_bus:
                self._bus_volt_s += self.volt_s
                self._bus_us += span_us
        self.volt_s = self.amp_s = 0.0
        self._index += 1
        if self._index < len(windows):
            self.next_us += windows[self._index][0]
            return
        self._finish()
        self._begin(self.next_us if self.continuous else inf)

    def _start(self, windows: list[Window], continuous: bool, now_us: float) -> None:
        """Abandon any conversion and start another. With no windows, the chip sleeps."""
        self._windows, self.continuous = windows, continuous
        self._cycle_us = sum(window[0] for window in windows) if continuous else inf
        if windows:
            self._ready = False
        self._begin(now_us if windows else inf)

    def _begin(self, start_us: float) -> None:
        self._shunt_amp_s = self._shunt_us = self._bus_volt_s = self._bus_us = 0.0
        self._index = -1
        self.next_us = self._begun_us = start_us

    def _finish(self) -> None:
        spec = self._spec
        if self._shunt_us:
            amps = self.polarity * (1e6 * self._shunt_amp_s / self._shunt_us + self.extra_a)
            amps = amps * spec.current_gain + spec.current_offset
            amps += self._gauss(0.0, spec.current_noise)
            self._shunt = self._shunt_counts(amps * self._shunt_ohm)
        if self._bus_us:
            volts = 1e6 * self._bus_volt_s / self._bus_us * spec.voltage_gain
            self._bus = self._bus_counts(volts + self._gauss(0.0, spec.voltage_noise))
        self._ready = True

    def _clear(self, now_us: float) -> None:
        """Give the registers their values at power-on."""
        raise NotImplementedError

    def _shunt_counts(self, volts: float) -> int:
        raise NotImplementedError

    def _bus_counts(self, volts: float) -> int:
        raise NotImplementedError

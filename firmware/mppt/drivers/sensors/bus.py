"""The panel's sensor and the output's, on a bus that may fail."""

import errno
import sys
from time import sleep_us, ticks_diff, ticks_ms

import micropython
from machine import I2C, Pin
from micropython import const

from mppt.attributes import keep_at_hand
from mppt.drivers import SENSORS
from mppt.drivers.sensors.ripple import Ripple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

# A transfer takes 0.12 ms, and on a stuck bus it holds the loop for the whole timeout. An ESP32
# counts that in ticks of 10 ms, and the first tick can end at once.
_TIMEOUT_US = 20_000 if sys.platform == "esp32" else 2000
_STUCK_MS = const(10)  # no answer, not even a refusal, takes so long on a free bus
_RECONNECT_STEPS = const(8)
_LARGEST_MV = const(65_535)  # the trackers' arithmetic takes 16 bits
_CLEARING_PULSES = const(9)  # a byte and its acknowledgement


class Sensors:
    """`mv` and `counts` are the panel's; `output` holds its own reading, where there is one."""

    def __init__(self, profile: dict[str, Any]) -> None:
        self.panel = _build(profile["sensor"])
        self.output = _build(profile["output_sensor"]) if profile["output_sensor"] else None
        self.ripple = Ripple()
        self.mv = 0
        self.counts = 0
        self.flicker = False  # a lamp's ripple is being averaged away
        self.misses = 0  # in a row
        self.fault = "sensor"  # why the last reading was missed
        self._counts_per_mv = 1_000_000 // self.panel.count_nv
        self._wiring = profile["i2c"]
        self._triggered = False
        self._connect()
        keep_at_hand(self, "trigger", "read", "_start", "_fetch", "_panel_mv")

    @micropython.native
    def trigger(self) -> None:
        """Start the conversions for the next `read`."""
        if self.misses == _RECONNECT_STEPS * 2:
            self.misses = _RECONNECT_STEPS
            self._connect()
        output = self.output
        self._triggered = self._start(self.panel) and (output is None or self._start(output))

    @micropython.native
    def read(self) -> bool:
        """Take the triggered reading, and return whether there was one."""
        ripple = self.ripple
        if not self._triggered or not self._fetch():
            ripple.discard()
            self.misses += 1
            return False
        self._triggered = False
        self.misses = 0
        ripple.finish(self._panel_mv(), self.panel.counts)
        self.mv = ripple.mv
        self.counts = ripple.counts
        self.flicker = ripple.seen
        return True

    def trigger_early(self) -> bool:
        """Start one more conversion of the panel, for `ripple`. Return whether it has started."""
        # On a stuck bus, each further try would hold the loop again.
        return not self.misses and self._start(self.panel)

    def read_early(self) -> None:
        try:
            if self.panel.read(self.i2c):
                self.ripple.add(self._panel_mv(), self.panel.counts)
        except OSError:
            pass  # the step goes by its own conversion alone

    def watch_output(self, watched: bool) -> None:
        """Make the output's sensor convert all the time, for `latest_output_mv`, or stop that."""
        output = self.output
        if output is None:
            return
        output.settings = output.continuous if watched else output.one_shot
        if not self._start(output):
            self.misses += 1  # until the next reading, its voltage is not fresh

    def latest_output_mv(self) -> int:
        """Return the watched output's voltage, or -1 if it cannot be read."""
        if self.misses or self.output is None:
            return -1
        try:
            return self.output.latest_mv(self.i2c)
        except OSError:
            return -1

    def scan(self) -> list[int]:
        """Return the addresses that answer. On a stuck bus, a scan would outlast the watchdog."""
        started = ticks_ms()
        try:
            self.panel.trigger(self.i2c)
        except OSError as error:
            if error.errno == errno.ETIMEDOUT or ticks_diff(ticks_ms(), started) >= _STUCK_MS:
                return []
        return list(self.i2c.scan())

    def _start(self, sensor: Ina) -> bool:
        if not self._identified:
            return False
        try:
            sensor.trigger(self.i2c)
        except OSError:
            return False
        return True

    def _fetch(self) -> bool:
        try:
            return self.panel.read(self.i2c) and (self.output is None or self.output.read(self.i2c))
        except OSError:
            return False

    @micropython.native
    def _panel_mv(self) -> int:
        # The chip measures the bus behind the shunt, so the panel is higher by the shunt's drop.
        panel = self.panel
        counts_per_mv = self._counts_per_mv
        mv = panel.bus_mv + (panel.counts + (counts_per_mv >> 1)) // counts_per_mv
        if mv < 0:
            return 0
        return mv if mv < _LARGEST_MV else _LARGEST_MV

    def _connect(self) -> None:
        wiring = self._wiring
        _clear_bus(wiring["sda"], wiring["scl"])
        self.i2c = i2c = I2C(
            wiring["bus"],
            sda=Pin(wiring["sda"]),
            scl=Pin(wiring["scl"]),
            freq=400_000,
            timeout=_TIMEOUT_US,
        )
        try:
            # Read as an INA219, an INA226 would show 40 % of the battery's voltage.
            output = self.output
            self._identified = self.panel.identify(i2c) and (output is None or output.identify(i2c))
            self.fault = "sensor" if self._identified else "wrong-sensor"
        except OSError:
            self._identified = False
            self.fault = "sensor"


def _build(config: dict[str, Any]) -> Ina:
    return SENSORS[config["chip"]](config["address"], config["shunt_uohm"])


def _clear_bus(sda_pin: int, scl_pin: int) -> None:
    """Clock out a chip that holds SDA low in mid-byte, then send a STOP."""
    sda = Pin(sda_pin, Pin.OPEN_DRAIN, value=1)
    scl = Pin(scl_pin, Pin.OPEN_DRAIN, value=1)
    for pin in (scl,) * _CLEARING_PULSES + (sda,):
        pin.value(0)
        sleep_us(5)
        pin.value(1)
        sleep_us(5)

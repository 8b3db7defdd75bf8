"""The panel's sensor and the output's, on a bus that may fail."""

from time import sleep_us

from machine import I2C, Pin
from micropython import const

from mppt.drivers import SENSORS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

# An ESP32 counts this in whole ticks of 10 ms, and the first tick can end at once. The default of
# 50 ms is a whole step.
_TIMEOUT_US = const(20_000)
_RECONNECT_STEPS = const(8)


class Sensors:
    """`mv` and `counts` are the panel's; `output` holds its own reading, where there is one."""

    def __init__(self, profile: dict[str, Any]) -> None:
        self.panel = _build(profile["sensor"])
        self.output = _build(profile["output_sensor"]) if profile["output_sensor"] else None
        self.mv = 0
        self.counts = 0
        self.misses = 0  # in a row
        self.fault = "sensor"  # why the last reading was missed
        self._counts_per_mv = 1_000_000 // self.panel.count_nv
        self._wiring = profile["i2c"]
        self._triggered = False
        self._connect()

    def trigger(self) -> None:
        self._triggered = False
        if self.misses == _RECONNECT_STEPS * 2:
            self.misses = _RECONNECT_STEPS
            self._connect()
        if self._identified:
            try:
                self.panel.trigger(self.i2c)
                if self.output is not None:
                    self.output.trigger(self.i2c)
                self._triggered = True
            except OSError:
                pass

    def read(self) -> bool:
        """Take the triggered reading, and return whether there was one."""
        try:
            if self._triggered and self._fetch():
                self.misses = 0
                return True
        except OSError:
            pass
        self.misses += 1
        return False

    def _fetch(self) -> bool:
        panel = self.panel
        if not panel.read(self.i2c) or not (self.output is None or self.output.read(self.i2c)):
            return False
        self.counts = panel.counts
        # The chip measures the bus behind the shunt, so the panel is higher by the shunt's drop.
        mv = panel.bus_mv + (panel.counts + (self._counts_per_mv >> 1)) // self._counts_per_mv
        self.mv = mv if mv > 0 else 0
        return True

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
    for pin in (scl,) * 9 + (sda,):
        pin.value(0)
        sleep_us(5)
        pin.value(1)
        sleep_us(5)

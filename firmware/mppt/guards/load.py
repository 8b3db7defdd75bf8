"""The load output, which is switched off before the battery is flat. A task of the loop.

State      Goes to   When
starting   on        the battery is above the off voltage, so a reset leaves the load on
starting   off       it has not been for 5 s
on         off       the same, which is longer than a motor's or an inverter's inrush
off        on        the battery has been above the on voltage for 10 s
"""

from time import ticks_diff, ticks_ms

from machine import Pin
from micropython import const

from mppt.guards.charger import WAKING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.bus import Sensors
    from mppt.guards.charger import Charger

_STARTING = const(0)
_ON = const(1)
_OFF = const(2)

_OFF_DELAY_MS = const(5000)
_ON_DELAY_MS = const(10_000)


class LoadOutput:
    def __init__(self, config: dict[str, Any], sensors: Sensors, charger: Charger) -> None:
        self._off_mv: int = config["off_mv"]
        self._on_mv: int = config["on_mv"]
        self._inverted: bool = config["inverted"]
        self._pin = Pin(config["pin"], Pin.OUT, value=self._inverted)
        self._sensors = sensors
        self._charger = charger
        self._enter(_STARTING)

    def off(self) -> None:
        self._enter(_OFF)

    def poll(self) -> bool:
        battery_mv = self._charger.sensor.bus_mv
        if self._sensors.misses or self._charger.state == WAKING:
            battery_mv = 0  # the reading is old, or it is the charger's own voltage
        if self._state == _OFF:
            self._while_off(battery_mv)
        else:
            self._while_on(battery_mv)
        return False

    def _while_on(self, battery_mv: int) -> None:
        if battery_mv >= self._off_mv:
            self._enter(_ON)
        elif ticks_diff(ticks_ms(), self._since_ms) >= _OFF_DELAY_MS:
            self._enter(_OFF)

    def _while_off(self, battery_mv: int) -> None:
        if battery_mv < self._on_mv:
            self._enter(_OFF)
        elif ticks_diff(ticks_ms(), self._since_ms) >= _ON_DELAY_MS:
            self._enter(_ON)

    def _enter(self, state: int) -> None:
        """Entering the same state again starts its delay afresh."""
        self._state = state
        self._since_ms = ticks_ms()
        self.on = state == _ON
        self._pin.value(self.on != self._inverted)

"""The charge phases.

State        Goes to      When
bulk         absorption   the battery reaches its set point
absorption   holding      the current has tapered, or the time at the set point is up
holding      resting      no current has been needed for 10 s
resting      holding      the battery has sunk below the holding voltage
any          bulk         the battery has been below its recharge voltage for 10 s
bulk         waking       it has read next to 0 V for that long, and the profile allows it
waking       bulk         the time allowed is up

Holding keeps lead-acid at its float voltage. Lithium is held lower than it rests, so that the panel
carries a load and charges no further. Resting has the output off, which also shows whether a
battery is there at all. Telemetry calls both "float", or "full" where there is no float voltage.
"""

import micropython
from micropython import const

from mppt.guards.set_points import SetPoints

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

_BULK = const(0)
_ABSORPTION = const(1)
_HOLDING = const(2)
_RESTING = const(3)
WAKING = const(4)
_PHASES = ("bulk", "absorption", "full", "full", "waking")

_WINDOW_STEPS = const(200)  # 10 s: how long a condition must hold to change the phase
_DISCHARGE_STEPS = const(36_000)  # half an hour below the recharge voltage is more than a cloud
_WAKE_AGAIN_STEPS = const(432_000)  # 6 h
# Each is one part in so many of a voltage.
_NEAR = const(25)  # 4 % under the target, approach it slowly
_CLOSE = const(400)  # 0.25 % under it, the current is low even if the battery is not full
_OVERSHOOT = const(144)  # 0.7 % over it, pause at once
_CUT_OFF = const(4)  # under a quarter of the minimum, it is no cell's voltage


class Charger:
    def __init__(self, profile: dict[str, Any], sensor: Ina | None) -> None:
        if sensor is None:
            raise ValueError("a battery needs an output sensor")
        self.sensor = sensor
        self._points = SetPoints(profile, sensor)
        self._low_steps = self._absorbed_steps = self._wake_wait_steps = 0
        self.reason = ""  # why the output must be off
        self._enter(_BULK)

    def configure(self, points: dict[str, int], trimmed: bool) -> None:
        self._points.configure(points, trimmed)
        self._enter(_BULK if self.state == _ABSORPTION else self.state)

    def compensate(self, tenths_c: int) -> None:
        self._points.compensate(tenths_c)
        self._set_limits()

    @micropython.native
    def near(self) -> bool:
        """Return whether the battery is close to its voltage, or over its current."""
        sensor = self.sensor
        return sensor.bus_mv > self._near_mv or sensor.counts > self.max_counts

    def update(self, running: bool, at_set_point: bool) -> None:
        """Follow one reading."""
        if self.sensor.bus_mv >= self._points.recharge_mv:
            self._low_steps = 0
        elif self._low_steps < _DISCHARGE_STEPS:
            self._low_steps += 1
        else:
            self._absorbed_steps = 0

        state = self.state
        if state == _BULK:
            self._bulk(running, at_set_point)
        elif state == WAKING:
            self._wake(running)
        elif self._low_steps >= _WINDOW_STEPS:
            self._recharge()
        elif state == _ABSORPTION:
            self._absorb(at_set_point)
        elif state == _HOLDING:
            self._hold(at_set_point)
        else:
            self._rest()

    def _bulk(self, running: bool, at_set_point: bool) -> None:
        if running:
            self._wake_wait_steps = 0  # there is a battery
            if at_set_point:
                self._enter(_ABSORPTION)
        elif self._wake_wait_steps:
            self._wake_wait_steps -= 1
        elif self._points.wakes and self._cut_off():
            self._enter(WAKING)

    def _cut_off(self) -> bool:
        return self._low_steps >= _WINDOW_STEPS and self.sensor.bus_mv < self.min_mv // _CUT_OFF

    def _absorb(self, at_set_point: bool) -> None:
        if not at_set_point:
            self._clear_window()  # a cloud lowers the current too, and must not pass for a taper
            return
        self._absorbed_steps += 1
        if self._absorbed_steps >= self._points.absorption_steps:
            self._finish()  # a load can hide the taper for ever
        elif self._fill_window():
            tapered = self._window_counts < self._points.cutoff_counts * _WINDOW_STEPS
            close = self._window_mv // _WINDOW_STEPS >= self.target_mv - self.target_mv // _CLOSE
            self._clear_window()
            if tapered and close:
                self._finish()

    def _hold(self, at_set_point: bool) -> None:
        if at_set_point and self._fill_window():
            idle = self._window_counts < self._points.no_current_counts * _WINDOW_STEPS
            self._enter(_RESTING if idle else _HOLDING)

    def _rest(self) -> None:
        if self.sensor.bus_mv < self.target_mv:
            self._enter(_HOLDING)

    def _wake(self, running: bool) -> None:
        if self.reason:
            self._wake_wait_steps = _WAKE_AGAIN_STEPS
            self._enter(_BULK)
        elif running:
            self._window_steps += 1
            if self._window_steps >= self._points.wake_steps:
                self.reason = "wake-ended"  # stop, to see whether a battery holds the voltage
        elif self.sensor.bus_mv >= self._points.min_mv and not self._window_steps:
            self._enter(_BULK)  # a battery came before the sun did

    def _finish(self) -> None:
        self._enter(_HOLDING if self._points.floats else _RESTING)

    def _recharge(self) -> None:
        # A cloud takes lead-acid below its recharge voltage. Full lithium gets there only by use.
        if self.state != _ABSORPTION and not self._points.floats:
            self._absorbed_steps = 0
        self._enter(_BULK)

    def _fill_window(self) -> bool:
        """Add this reading to the sums, and return whether they cover 10 s."""
        self._window_steps += 1
        self._window_counts += self.sensor.counts
        self._window_mv += self.sensor.bus_mv
        return self._window_steps == _WINDOW_STEPS

    def _clear_window(self) -> None:
        self._window_steps = self._window_counts = self._window_mv = 0

    def _enter(self, state: int) -> None:
        self.state = state
        self.phase = _PHASES[state]
        if self.phase == "full" and self._points.floats:
            self.phase = "float"
        self.reason = "full" if state == _RESTING else ""
        self._clear_window()
        self._set_limits()

    def _set_limits(self) -> None:
        points = self._points
        self.min_mv, self.max_mv = points.min_mv, points.max_mv
        self.max_counts = points.charge_counts
        if self.state == WAKING:
            self.min_mv = 0
            self.max_counts = points.wake_counts
            target_mv = points.recharge_mv
        elif self.state == _BULK or self.state == _ABSORPTION:
            target_mv = points.absorption_mv
        else:
            target_mv = points.hold_mv
        self.target_mv = target_mv
        self._near_mv = target_mv - target_mv // _NEAR
        self.pause_mv = target_mv + target_mv // _OVERSHOOT
        self.watch_mv = points.max_mv - points.jump_mv  # above this, read it between steps too

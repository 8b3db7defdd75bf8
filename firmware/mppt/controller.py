"""The control step: sense, guard, ask the tracker or the sweep, drive. It allocates nothing.

State      Goes to    When
waiting    tracking   nothing forbids the output, and `Restarts` says that it is time
waiting    sweeping   the same, and a sweep was asked for
tracking   waiting    there is a reason to stop, or the panel gives nothing
sweeping   waiting    the same, or the sweep has ended, or it has met a limit
"""

from micropython import const

from mppt.fixed import power
from mppt.guards.charger import FULL, Charger
from mppt.guards.limits import AT_CURRENT, AT_VOLTAGE, SLOWED, Limits
from mppt.guards.restarts import Restarts
from mppt.meter import Meter
from mppt.sweep import Sweep
from mppt.trackers.tracker import OPEN, Tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage

_WAITING = const(0)
_TRACKING = const(1)
_SWEEPING = const(2)

_RIDE_THROUGH_STEPS = const(2)  # missed readings in a row that leave the output on
_DARK_MV = const(100)  # less is the sensor's offset, or moonlight
_REVERSE_COUNTS = const(-150)  # well beyond the sensor's offset and noise
_LARGE_REVERSE_COUNTS = const(-450)  # more than a passing cloud causes


class Controller:
    def __init__(self, profile: dict[str, Any], sensors: Sensors, stage: Stage) -> None:
        self.sensors = sensors
        self.stage = stage
        self.charger = None
        if profile["battery"]:
            if sensors.output is None:
                raise ValueError("a battery needs an output sensor")
            self.charger = Charger(profile["battery"], sensors.output)
        self.limits = Limits(profile["panel"], sensors, stage, self.charger)
        self.meter = Meter(sensors.panel)
        self.sweep = Sweep(stage)
        self.tracker = Tracker()
        self.tasks: list[Any] = []
        self.temperature = self.load = None
        self.near_limit = False
        self.enabled = True  # False after the stop command
        self.lockout = ""  # a reason not to run that a reset does not end
        self.obstacle = "starting"  # why it is waiting
        self.last_stop = "boot"
        self._restarts = Restarts(stage.least_counts, stage.reversible, self.charger is not None)
        self._wanted_mv = OPEN
        self._enter(_WAITING)

    def configure(self, points: dict[str, int], settings_lost: bool, stopped: bool = False) -> None:
        """Take what the owner has stored."""
        self.lockout = ""
        if self.charger is not None:
            self.charger.configure(points)
            if settings_lost:
                self.lockout = "settings"  # the lost set points may have been below the profile's
        if stopped:
            self.lockout = "stopped"

    def start(self) -> None:
        self.enabled = True
        if self._state == _WAITING:
            self.restart()

    def stop(self) -> None:
        self._halt("command")
        self.enabled = False

    def restart(self) -> None:
        """Turn the output off, and start afresh from open circuit as soon as that is safe."""
        self.stage.off()
        self.obstacle = "starting"
        self._restarts.forgive()
        self._enter(_WAITING)

    def pause(self) -> None:
        """Turn the output off until the next step."""
        self.stage.pause(self.sensors.mv)
        self.tracker.interrupt()

    def release(self) -> None:
        self.stage.release()

    def check_battery(self, battery_mv: int) -> None:
        """Take a reading between steps, while `near_limit` is true."""
        if self.charger is not None and battery_mv > self.charger.max_mv:
            self._halt("over-voltage")

    def state(self) -> str:
        """Return what telemetry calls the state."""
        if self.sweep.running:
            return "sweeping"
        if self.lockout == "stopped" or not self.enabled:
            return "stopped"
        if self._state == _WAITING:
            return "full" if self.obstacle == "full" else "waiting"
        return "tracking" if self.charger is None else self.charger.phase

    def limit(self) -> str:
        """Return why the output is off or held back, or an empty string."""
        return self.obstacle if self._state == _WAITING else self.limits.name

    def step(self) -> None:
        sensors = self.sensors
        if not sensors.read():
            self._miss()
            return
        self.meter.add(power(sensors.mv, sensors.counts) if self.stage.on else 0)
        reason = self.limits.trip() or self.lockout
        charger = self.charger
        if charger is not None:
            charger.update(self.limits.state == AT_VOLTAGE)
            if charger.state == FULL and not reason:
                reason = "full"
        if self._state == _WAITING:
            self._wait(reason)
        elif reason:
            self._halt(reason)
        elif self._state == _TRACKING:
            self._track(sensors.mv, sensors.counts)
        else:
            self._sweep(sensors.mv, sensors.counts)

    def _wait(self, reason: str) -> None:
        mv = self.sensors.mv
        output_mv = 0 if self.sensors.output is None else self.sensors.output.bus_mv
        battery_mv = output_mv if self.charger is not None or self.stage.reversible else 0
        ready = self._restarts.ready(mv, battery_mv)
        if not reason:
            dark = mv < _DARK_MV or mv < self.limits.min_mv
            reason = "dark" if dark else self.stage.obstacle(mv, battery_mv)
        if reason:
            self._halt(reason)
        elif not (self.enabled or self.sweep.running):
            self.obstacle = "command"
        elif ready:
            self._restarts.started(mv)
            self.stage.prepare(mv, output_mv)
            self.tracker.start(mv)
            self._enter(_SWEEPING if self.sweep.running else _TRACKING)
        elif self.obstacle != "starting":
            self.obstacle = "retrying"

    def _track(self, mv: int, counts: int) -> None:
        if self._current_expected(counts):
            if counts < _REVERSE_COUNTS:
                self._halt("reverse-current")
                return
            if self._restarts.idle(counts):
                self._halt("no-power")
                return
        if self.limits.state >= SLOWED:
            self.tracker.interrupt()
        else:
            self._wanted_mv = self.tracker.step(mv, counts)
        self._drive(mv, counts)

    def _sweep(self, mv: int, counts: int) -> None:
        if counts < _REVERSE_COUNTS and self._current_expected(counts):
            self._halt("reverse-current")
            return
        if self.limits.state >= AT_CURRENT:
            self.sweep.abandon(self.limits.name)
        elif self.limits.state != SLOWED:
            self._wanted_mv = self.sweep.step(mv, counts)
        if self.sweep.running:
            self._drive(mv, counts)
        else:
            self.restart()

    def _current_expected(self, counts: int) -> bool:
        """Return whether a lit panel would have given current in this reading."""
        stage = self.stage
        if not stage.on or self.limits.state >= AT_CURRENT:
            return False
        if self.limits.state == SLOWED:
            # So near open circuit, a passing cloud stops the current of a panel that is well lit.
            return stage.duty == stage.duty_max or counts <= _LARGE_REVERSE_COUNTS
        return True

    def _drive(self, mv: int, counts: int) -> None:
        stage = self.stage
        target_mv = self.limits.restrain(self._wanted_mv)
        if target_mv == OPEN or (stage.on and counts < _REVERSE_COUNTS):
            stage.pause(mv)
        else:
            stage.drive(target_mv, mv, counts)

    def _miss(self) -> None:
        self.meter.add(0)
        self.tracker.interrupt()
        if self.sensors.misses > _RIDE_THROUGH_STEPS:
            self._halt(self.sensors.fault)

    def _halt(self, reason: str) -> None:
        self.stage.off()
        self.sweep.abandon(reason)
        self.obstacle = reason
        if self._state != _WAITING:
            self.last_stop = reason
            self._restarts.stopped(reason == "no-power" or reason == "reverse-current")
            self._enter(_WAITING)

    def _enter(self, state: int) -> None:
        self._state = state
        self.running = state != _WAITING  # for others to read
        self.limits.reset()

"""The control step: sense, ask the tracker or the sweep, limit, drive. It allocates nothing."""

from micropython import const

from mppt.fixed import power
from mppt.guards.charger import Charger
from mppt.guards.limits import Limits
from mppt.guards.restarts import Restarts
from mppt.meter import Meter
from mppt.sweep import Sweep
from mppt.trackers.tracker import OPEN, Tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage

_RIDE_THROUGH_STEPS = const(2)  # missed readings in a row before the output goes off
_DARK_MV = const(100)
_REVERSE_COUNTS = const(-150)


class Controller:
    def __init__(self, profile: dict[str, Any], sensors: Sensors, stage: Stage) -> None:
        self.sensors = sensors
        self.stage = stage
        self.charger = None
        if profile["battery"]:
            if sensors.output is None:
                raise ValueError("a battery needs an output sensor")
            self.charger = Charger(profile["battery"], sensors.output)
        self.limits = Limits(profile["panel"], sensors, self.charger)
        self.meter = Meter()
        self.sweep = Sweep(stage)
        self.tracker = Tracker()
        self.running = False
        self.enabled = True  # False after the stop command
        self.lockout = ""  # a reason, from outside, not to run
        self.obstacle = "starting"  # why it is not running
        self.last_stop = "boot"
        self._restarts = Restarts(stage.least_counts, stage.reversible, self.charger is not None)
        self._wanted_mv = OPEN

    def step(self) -> None:
        sensors = self.sensors
        if not sensors.read():
            self.meter.add(0)
            self.tracker.interrupt()
            if sensors.misses > _RIDE_THROUGH_STEPS:
                self._halt(sensors.fault)
            return
        self.meter.add(power(sensors.mv, sensors.counts) if self.stage.on else 0)
        limits = self.limits
        reason = limits.trip() or self.lockout
        charger = self.charger
        if charger is not None:
            charger.update(limits.pressed and limits.name == "battery-voltage")
            if charger.phase == "full" and not reason:
                reason = "full"
        if not self.running:
            self._wait(reason)
        elif reason:
            self._halt(reason)
        else:
            self._run(sensors.mv, sensors.counts)

    def restart(self) -> None:
        """Turn the output off, and start afresh from open circuit as soon as that is safe."""
        self.stage.off()
        self.running = False
        self.obstacle = "starting"
        self.limits.reset()
        self._restarts.forgive()

    def stop(self) -> None:
        self._halt("command")
        self.enabled = False

    def state(self) -> str:
        if self.sweep.running:
            return "sweeping"
        if not self.enabled:
            return "stopped"
        if self.running:
            return "tracking" if self.charger is None else self.charger.phase
        return "full" if self.obstacle == "full" else "waiting"

    def _run(self, mv: int, counts: int) -> None:
        stage = self.stage
        limits = self.limits
        if stage.on and not (limits.holding and self._held_open(counts)):
            if counts < _REVERSE_COUNTS:
                self._halt("reverse-current")
                return
            if not self.sweep.running and self._restarts.idle(counts):
                self._halt("no-power")
                return

        if self.sweep.running:
            if limits.pressed:
                self.sweep.abandon(limits.name)
            elif not limits.holding:
                self._wanted_mv = self.sweep.step(mv, counts)
            if not self.sweep.running:
                self.restart()
                return
        elif limits.holding:
            self.tracker.interrupt()
        else:
            self._wanted_mv = self.tracker.step(mv, counts)

        target_mv = limits.restrain(self._wanted_mv, stage)
        if target_mv == OPEN or (stage.on and counts < _REVERSE_COUNTS):
            stage.pause(mv)
        else:
            stage.drive(target_mv, mv, counts)

    def _held_open(self, counts: int) -> bool:
        """Return whether a limit, and not the dark, may be why there is no current."""
        # So near open circuit, a passing cloud stops the current of a panel that is well lit.
        stage = self.stage
        return self.limits.pressed or (stage.duty < stage.duty_max and counts > 3 * _REVERSE_COUNTS)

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
        elif not ready:
            self.obstacle = "starting" if self.obstacle == "starting" else "retrying"
        else:
            self.running = True
            self._restarts.started(mv)
            self.limits.reset()
            self.stage.prepare(mv, output_mv)
            self.tracker.start(mv)

    def _halt(self, reason: str) -> None:
        self.stage.off()
        self.sweep.abandon(reason)
        self.obstacle = reason
        if self.running:
            self.running = False
            self.last_stop = reason
            self.limits.reset()
            self._restarts.stopped(reason == "no-power" or reason == "reverse-current")

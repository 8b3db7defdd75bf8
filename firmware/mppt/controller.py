"""The control step: sense, guard, ask the tracker or the sweep, drive. It allocates nothing.

State      Goes to              When
waiting    tracking, sweeping   nothing forbids the output, and `Restarts` says that it is time
tracking   paused               `pause` has turned the output off, as for a write to flash
paused     tracking             at the next step
sweeping   waiting              the sweep has ended, or it has met a limit
any        waiting              there is a reason to stop
"""

import micropython
from micropython import const

from mppt.attributes import keep_at_hand
from mppt.fixed import power
from mppt.guards.limits import AT_CURRENT, AT_VOLTAGE, SLOWED, Limits
from mppt.guards.restarts import Restarts
from mppt.lazy import lazy
from mppt.meter import Meter
from mppt.sweep import Sweep
from mppt.trackers.tracker import OPEN, Tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage
    from mppt.guards.charger import Charger
    from mppt.guards.load import LoadOutput
    from mppt.guards.temperature import Temperature

_WAITING = const(0)
_TRACKING = const(1)
_PAUSED = const(2)
_SWEEPING = const(3)

_RIDE_THROUGH_STEPS = const(2)  # missed readings in a row that do not stop the controller
_SOFT_START_HALVINGS = const(3)  # of a duty that can already give an ampere, to give a 64th


class Controller:
    def __init__(self, profile: dict[str, Any], sensors: Sensors, stage: Stage) -> None:
        self.sensors = sensors
        self.stage = stage
        stage.suit_sensor(sensors.panel)
        self.charger: Charger | None = None
        self.temperature: Temperature | None = None
        self.load: LoadOutput | None = None
        if profile["battery"]:
            self.charger = lazy("guards.charger", "Charger")(profile, sensors.output)
            if profile.get("probe"):
                self.temperature = lazy("guards.temperature", "Temperature")(profile, self.charger)
            if profile.get("load"):
                self.load = lazy("guards.load", "LoadOutput")(
                    profile["load"], sensors, self.charger
                )
        self.tasks = [task for task in (self.temperature, self.load) if task is not None]
        self.limits = Limits(profile["panel"], sensors, stage, self.charger, self.temperature)
        self.meter = Meter(sensors.panel)
        self.sweep = Sweep(stage)
        self.tracker = Tracker()
        self.enabled = True  # False after the stop command, until `start` or a reset
        self.obstacle = "starting"  # why it is waiting
        self.last_stop = "boot"
        self._restarts = Restarts(stage, self.charger)
        self._wanted_mv = OPEN
        self._at_set_point = False  # during the last reading
        self._turn_off()
        keep_at_hand(self, "_track", "_drive")

    def configure(
        self, points: dict[str, int], settings_lost: bool, stopped: bool, trimmed: bool = False
    ) -> None:
        """Take what the owner has stored. `trimmed` is about the battery's voltage."""
        if self.charger is not None:
            self.charger.configure(points, trimmed)
        self.limits.lock(settings_lost, stopped)

    def start(self) -> None:
        self.enabled = True
        if self._state == _WAITING:
            self.restart()

    def stop(self) -> None:
        self._halt("command")
        self.enabled = False

    def restart(self) -> None:
        """Turn the output off, and start afresh from open circuit as soon as that is safe."""
        self._turn_off()
        self.obstacle = "starting"
        self._restarts.forgive()

    def pause(self) -> None:
        """Turn the output off until the next step, and then carry on."""
        self.stage.pause(self.sensors.mv)
        if self._state == _TRACKING:
            self._enter(_PAUSED)
            self.tracker.interrupt()  # the next reading will not be at the voltage that it wanted
        elif self._state == _SWEEPING:
            self._halt("sensor" if self.sensors.misses else "command")  # it would have a gap

    def release(self) -> None:
        """Turn everything off for good."""
        self.stage.release()
        if self.load is not None:
            self.load.off()

    def check_battery(self, battery_mv: int) -> None:
        """Take a reading between steps. The loop calls this every few ms while `near_limit`."""
        charger = self.charger
        if charger is None:
            return
        if battery_mv > charger.pause_mv:
            self.stage.pause(self.sensors.mv)
            self.limits.overshot()
        elif battery_mv > charger.max_mv:
            self._halt("over-voltage")  # the set point is wrong

    def state(self) -> str:
        """Return what telemetry calls the state."""
        if self.sweep.running:
            return "sweeping"
        if self.limits.lockout == "stopped" or not self.enabled:
            return "stopped"
        if self._state == _WAITING and self.obstacle != "full":
            return "waiting"
        return "tracking" if self.charger is None else self.charger.phase

    def limit(self) -> str:
        """Return why the output is off or held back, or an empty string."""
        if self._state == _WAITING:
            return self.obstacle
        output = self.sensors.output
        if self.stage.diode_to_output and output is not None and self.sensors.mv > output.bus_mv:
            return "panel-high"  # the diode holds the panel down, whatever the duty
        return self.limits.name

    @micropython.native
    def step(self) -> None:
        sensors = self.sensors
        if not sensors.read():
            self._miss()
            return
        mv, counts = sensors.mv, sensors.counts
        charger = self.charger
        if charger is not None:
            self.near_limit = charger.sensor.bus_mv > charger.watch_mv
            self._at_set_point = self.limits.state == AT_VOLTAGE

        reason = self.limits.trip()
        state = self._state
        if state == _WAITING:
            self._wait(reason, mv)
        elif reason:
            self._halt(reason)
        elif state == _TRACKING:
            self._track(mv, counts)
        elif state == _PAUSED:
            self._resume(mv, counts)
        else:
            self._sweep(mv, counts)

    def between_steps(self) -> None:
        """Do what can wait until the new duty is set: the energy, the charge phase, learning."""
        sensors = self.sensors
        if sensors.misses:
            self.meter.add(0)
            return
        # A boost's diode can conduct with the output off.
        flowing = self.stage.on or sensors.counts >= self.stage.least_counts
        self.meter.add(power(sensors.mv, sensors.counts) if flowing else 0)
        if self.charger is not None:
            self.charger.update(self.running, self._at_set_point)
        if self._state != _TRACKING:
            return
        if self._expected_current and self._restarts.idle(sensors.counts):
            self._halt("no-power")
        else:
            self.tracker.between_steps()

    def _wait(self, reason: str, mv: int) -> None:
        output_mv = 0 if self.sensors.output is None else self.sensors.output.bus_mv
        ready = self._restarts.ready(mv, output_mv)
        reason = reason or self.limits.obstacle(output_mv)
        if reason == "starting":
            return  # the probe has not been read yet, and a sweep can wait for it
        if reason:
            self._halt(reason)
        elif not (self.enabled or self.sweep.running):
            self.obstacle = "command"
        elif ready:
            self._restarts.started(mv)
            self.stage.prepare(mv, output_mv)
            if self.charger is not None:
                self.stage.soften(_SOFT_START_HALVINGS)
            self.tracker.start(mv)
            self._enter(_SWEEPING if self.sweep.running else _TRACKING)
        elif self.obstacle != "starting" and self.obstacle != "full":
            self.obstacle = "retrying"

    @micropython.native
    def _track(self, mv: int, counts: int) -> None:
        limits = self.limits
        self._expected_current = limits.expects_current()
        if limits.state >= SLOWED:
            self.tracker.interrupt()
        else:
            self._wanted_mv = self.tracker.step(mv, counts)
        self._drive(mv, counts)

    def _resume(self, mv: int, counts: int) -> None:
        self._enter(_TRACKING)
        self._drive(mv, counts)

    def _sweep(self, mv: int, counts: int) -> None:
        if self.limits.state >= AT_CURRENT:
            self.sweep.abandon(self.limits.name)
        elif self.limits.state != SLOWED:
            self._wanted_mv = self.sweep.step(mv, counts)
        if self.sweep.running:
            self._drive(mv, counts)
        else:
            self.restart()

    @micropython.native
    def _drive(self, mv: int, counts: int) -> None:
        target_mv = self.limits.restrain(self._wanted_mv)
        if target_mv == OPEN:
            self.stage.pause(mv)
        else:
            self.stage.drive(target_mv, mv, counts)

    def _miss(self) -> None:
        self.tracker.interrupt()
        if self.sensors.misses > _RIDE_THROUGH_STEPS:
            self._halt(self.sensors.fault)
        elif self.near_limit:
            self.pause()  # there is no room to run blind

    def _halt(self, reason: str) -> None:
        was_running = self.running
        self._turn_off()
        self.sweep.abandon(reason)
        self.obstacle = reason
        if was_running:
            self.last_stop = reason
            self._restarts.stopped(reason)

    def _turn_off(self) -> None:
        self.stage.off()
        self.near_limit = False
        self.limits.reset()
        self._enter(_WAITING)

    def _enter(self, state: int) -> None:
        self._state = state
        self._expected_current = False  # during the last reading
        self.running = state != _WAITING  # for the tasks to read

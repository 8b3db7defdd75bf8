"""When to stop for want of power, and when to try again.

State               Goes to             When
running             waiting-for-light   the panel gave nothing, or took current
running             backing-off         the output stopped for any other reason
backing-off         running             the wait is over, and the battery is steady
waiting-for-light   running             the same; a panel that brightens ends the wait early

The wait grows with each stop, except with those that the battery's own voltage ends.
"""

from micropython import const

from mppt.guards.steady import SteadyVoltage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage
    from mppt.guards.charger import Charger

_RUNNING = const(0)
_BACKING_OFF = const(1)
_WAITING_FOR_LIGHT = const(2)

_IDLE_STEPS = const(200)  # 10 s without current
_REVERSIBLE_IDLE_STEPS = const(4)  # with no panel, such a stage is boosting from the battery
_FIRST_WAIT_STEPS = const(20)  # 1 s; each failure waits four times as long as the last
_LONGEST_WAIT_STEPS = const(1280)
_OPEN_CIRCUIT_STEPS = const(2)  # for the panel to get there
_HEALTHY_STEPS = const(1200)  # a minute's run forgives earlier failures
_NOISE_MV = const(20)


class Restarts:
    def __init__(self, stage: Stage, charger: Charger | None) -> None:
        self._charger = charger
        self._least_counts = stage.least_counts
        self._idle_window = _REVERSIBLE_IDLE_STEPS if stage.reversible else _IDLE_STEPS
        # In faint light the input capacitor takes many seconds to charge.
        self._panel = SteadyVoltage(128)
        # A battery holds its voltage within 6 %, even under a pulsing load. The output capacitor
        # alone drains through the same range.
        self._battery = SteadyVoltage(16)
        self._wait_steps = 0
        self._next_wait_steps = _FIRST_WAIT_STEPS
        self.started(0)
        self._state = _BACKING_OFF

    def started(self, open_mv: int) -> None:
        self._state = _RUNNING
        self._dimmest_mv = open_mv
        self._run_steps = self._window_steps = self._window_counts = 0

    def stopped(self, reason: str) -> None:
        self._panel.reset()
        self._battery.reset()
        if self._battery_caused(reason):
            self.forgive()
            return
        dark = reason == "no-power" or reason == "reverse-current"
        self._state = _WAITING_FOR_LIGHT if dark else _BACKING_OFF
        self._wait_steps = self._next_wait_steps
        self._next_wait_steps = min(4 * self._wait_steps, _LONGEST_WAIT_STEPS)

    def forgive(self) -> None:
        self._state = _BACKING_OFF
        self._wait_steps = _OPEN_CIRCUIT_STEPS
        self._next_wait_steps = _FIRST_WAIT_STEPS

    def idle(self, counts: int) -> bool:
        """Follow one running step, and return whether the panel has given nothing for too long."""
        if self._run_steps < _HEALTHY_STEPS:
            self._run_steps += 1
        else:
            self._next_wait_steps = _FIRST_WAIT_STEPS
        self._window_steps += 1
        self._window_counts += counts
        if self._window_steps < self._idle_window:
            return False
        mean_counts = self._window_counts // self._idle_window
        self._window_steps = self._window_counts = 0
        return mean_counts < self._least_counts

    def ready(self, open_mv: int, battery_mv: int) -> bool:
        """Follow one waiting step, and return whether it is time to try again."""
        if self._wait_steps:
            self._wait_steps -= 1
        if self._state == _WAITING_FOR_LIGHT:
            return self._wait_for_light(open_mv, battery_mv)
        return self._back_off(battery_mv)

    def _back_off(self, battery_mv: int) -> bool:
        if self._charger is not None and not self._battery.steady(battery_mv):
            return False
        return self._wait_steps == 0

    def _wait_for_light(self, open_mv: int, battery_mv: int) -> bool:
        if not self._panel.steady(open_mv):
            return False
        self._dimmest_mv = min(self._dimmest_mv, open_mv)
        # 6 % more voltage is about three times the light.
        if open_mv > self._dimmest_mv + self._dimmest_mv // 16 + _NOISE_MV:
            self._wait_steps = 0
        return self._back_off(battery_mv)

    def _battery_caused(self, reason: str) -> bool:
        """Return whether this stop is over as soon as the battery's voltage says so."""
        charger = self._charger
        if reason == "over-voltage" and charger is not None:
            # A load that switches off can do this. So can a wrong set point, again and again.
            return charger.target_mv < charger.max_mv
        return reason == "full" or reason == "wake-ended"

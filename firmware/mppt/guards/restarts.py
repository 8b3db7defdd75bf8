"""When to stop for want of power, and when to try again."""

from micropython import const

_IDLE_STEPS = const(200)  # 10 s without current
_REVERSIBLE_IDLE_STEPS = const(4)
_FIRST_WAIT_STEPS = const(20)  # each failure waits four times as long as the last
_LONGEST_WAIT_STEPS = const(1280)
_HEALTHY_STEPS = const(1200)  # a run this long forgives earlier failures
_STEADY_STEPS = const(10)


class Restarts:
    def __init__(self, least_counts: int, reversible: bool, has_battery: bool) -> None:
        self._least_counts = least_counts
        self._window = _REVERSIBLE_IDLE_STEPS if reversible else _IDLE_STEPS
        self._has_battery = has_battery
        self._panel = _Voltage()
        self._battery = _Voltage()
        self._wait = 0
        self._next_wait = _FIRST_WAIT_STEPS
        self._wakes_on_light = False
        self.started(0)

    def started(self, open_mv: int) -> None:
        self._dimmest_mv = open_mv
        self._steps = 0
        self._idle_steps = 0
        self._idle_counts = 0

    def idle(self, counts: int) -> bool:
        """Follow one running step, and return whether the panel has given nothing for too long."""
        if self._steps < _HEALTHY_STEPS:
            self._steps += 1
        else:
            self._next_wait = _FIRST_WAIT_STEPS
        self._idle_steps += 1
        self._idle_counts += counts
        if self._idle_steps < self._window:
            return False
        idle = self._idle_counts < self._least_counts * self._window
        self._idle_steps = self._idle_counts = 0
        return idle

    def stopped(self, wakes_on_light: bool) -> None:
        self._wakes_on_light = wakes_on_light
        self._wait = self._next_wait
        self._next_wait = min(4 * self._wait, _LONGEST_WAIT_STEPS)
        self._battery.steps = self._panel.steps = 0

    def forgive(self) -> None:
        self._wakes_on_light = False
        self._wait = 2  # for the panel to reach open circuit
        self._next_wait = _FIRST_WAIT_STEPS

    def ready(self, open_mv: int, battery_mv: int) -> bool:
        """Follow one waiting step, and return whether it is time to try again."""
        if self._wait:
            self._wait -= 1
        if self._wakes_on_light:
            if not self._panel.steady(open_mv, 7):
                return False  # in faint light the input capacitor takes many seconds to charge
            self._dimmest_mv = min(self._dimmest_mv, open_mv)
            # 6 % more voltage is about three times the light.
            if open_mv > self._dimmest_mv + (self._dimmest_mv >> 4) + 20:
                self._wait = 0
        # A battery holds its voltage within 6 %, even under a pulsing load. The output capacitor
        # alone drains through the same range.
        return (not self._has_battery or self._battery.steady(battery_mv, 4)) and not self._wait


class _Voltage:
    def __init__(self) -> None:
        self._mv = self.steps = 0

    def steady(self, mv: int, shift: int) -> bool:
        """Take a reading, and return whether the last few have been within 2**-shift of it."""
        if abs(mv - self._mv) > (mv >> shift) + 24:
            self._mv = mv
            self.steps = 0
        elif self.steps < _STEADY_STEPS:
            self.steps += 1
        return self.steps == _STEADY_STEPS

"""The main loop: a control step 20 times a second, and the tasks in between.

The sensors convert at the end of each period, when the last duty has had the longest to settle.
"""

import select
import sys
from time import sleep_us, ticks_add, ticks_diff, ticks_us

from micropython import const

from mppt import watchdog
from mppt.drivers.sensors.ripple import CONVERSIONS, SPACING_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    from _mpy_shed.time_mp import _TicksUs

    from mppt.controller import Controller

    class Task(Protocol):
        def poll(self) -> bool:
            """Work for 2 ms at most, and return whether there is more to do at once.

            This is called after a step, and when the console has input.
            """


_PERIOD_US = const(50_000)
_HURRIED_PERIOD_US = const(25_000)  # a sweep races the clouds
_CONVERSION_US = const(10_000)  # the slowest chip takes 9.7 ms at worst
_STALL_US = const(23_000)  # two conversions and a step
_BATTERY_CHECK_US = const(3000)  # with a conversion and a task's turn, well within 10 ms
_RAMP_STEP_US = const(250)
_TASK_US = const(2000)  # a task's turn, which must end before the sensors are due
_BUSY_PAUSE_US = const(100)  # for the port's own work, such as USB

# A wait on the console can end one tick of the system's clock late.
_TICK_US = 10_000 if sys.platform == "esp32" else 1000


class _Waiter:
    """What is done while waiting, most urgent first: the battery's check, the ramp, the tasks."""

    def __init__(self, controller: Controller, tasks: Sequence[Task]) -> None:
        self._controller = controller
        self._stage = controller.stage
        self._tasks = tasks
        self._task_count = len(tasks)
        self._next_task = 0
        self._turns_left = 0  # until every task has said that it is idle
        self._watching = False  # the battery is near a limit
        self._check_due = ticks_us()
        self._console = select.poll()
        self._console.register(sys.stdin, select.POLLIN)

    def stepped(self) -> None:
        self._turns_left = self._task_count
        watching = self._controller.near_limit
        if watching != self._watching:
            self._watching = watching
            self._controller.sensors.watch_output(watching)
        if watching and self._stage.on:
            self._check_battery()
        self._controller.between_steps()
        self._controller.sensors.ripple.review()

    def wait(self, until: _TicksUs) -> bool:
        """Return True at that time, or False as soon as a task has turned the output off."""
        stage = self._stage
        while True:
            now = ticks_us()
            left_us = ticks_diff(until, now)
            if left_us <= 0:
                return True
            idle_us = left_us
            if self._watching and stage.on:
                to_check_us = ticks_diff(self._check_due, now)
                if to_check_us <= 0:
                    self._check_battery()
                    continue
                if to_check_us < idle_us:
                    idle_us = to_check_us
            if stage.ramping:
                sleep_us(_RAMP_STEP_US)
                stage.ramp()
            elif self._turns_left and left_us > _TASK_US:
                if not self._give_turn():
                    return False
            elif idle_us > _TICK_US + _TASK_US:
                self._wait_on_console(idle_us - _TICK_US)
            else:
                sleep_us(idle_us)

    def _check_battery(self) -> None:
        self._check_due = ticks_add(ticks_us(), _BATTERY_CHECK_US)
        battery_mv = self._controller.sensors.latest_output_mv()
        if battery_mv < 0:
            self._controller.pause()  # so near its limit, a battery is not charged unseen
        else:
            self._controller.check_battery(battery_mv)

    def _give_turn(self) -> bool:
        """Poll the next task, and return whether it left the output as it was."""
        was_on = self._stage.on
        task = self._tasks[self._next_task]
        self._next_task = (self._next_task + 1) % self._task_count
        if task.poll():
            self._turns_left = self._task_count
            sleep_us(_BUSY_PAUSE_US)
        else:
            self._turns_left -= 1
        return self._stage.on == was_on

    def _wait_on_console(self, longest_us: int) -> None:
        for _ in self._console.ipoll(longest_us // 1000):
            self._turns_left = self._task_count
            sleep_us(_BUSY_PAUSE_US)


def run(controller: Controller, tasks: Sequence[Task]) -> None:
    """Run until an exception. One of the tasks must read the console."""
    _loop(controller, _Waiter(controller, tasks))


def _loop(controller: Controller, waiter: _Waiter) -> None:
    sensors = controller.sensors
    stage = controller.stage
    sweep = controller.sweep
    due = ticks_us()
    while True:
        was_on = stage.on
        if sensors.ripple.check_due or sweep.seeks_ripple:
            due = ticks_add(due, _PERIOD_US)
            _convert_early(controller, waiter, due)
        else:
            due = ticks_add(due, _HURRIED_PERIOD_US if sweep.hurried else _PERIOD_US)
        if not waiter.wait(due):
            due = ticks_us()  # the sooner the step, the sooner the output is on again
        _convert(controller, waiter)
        if stage.on != was_on:
            sensors.ripple.discard()  # the early conversions were made before the cut
        was_on = stage.on
        controller.step()
        watchdog.feed()
        waiter.stepped()
        if ticks_diff(ticks_us(), due) > _STALL_US:
            due = ticks_add(ticks_us(), -_CONVERSION_US)  # do not race to catch up
        if sensors.flicker and was_on and not stage.on:
            # A mean over the next period would include the panel's rise to open circuit.
            due = ticks_add(due, _PERIOD_US)


def _convert(controller: Controller, waiter: _Waiter) -> None:
    """Have the sensors convert. The stage must not resume from a reading made before a cut."""
    while True:
        was_on = controller.stage.on
        controller.sensors.trigger()
        waiter.wait(ticks_add(ticks_us(), _CONVERSION_US))
        if controller.stage.on == was_on:
            return


def _convert_early(controller: Controller, waiter: _Waiter, due: _TicksUs) -> None:
    """Take the conversions that, with the one at `due`, show a lamp's ripple and cancel it."""
    start = ticks_add(due, -(CONVERSIONS - 1) * SPACING_US)
    while start != due:
        waiter.wait(start)
        if not controller.sensors.trigger_early():
            return
        waiter.wait(ticks_add(ticks_us(), _CONVERSION_US))
        controller.sensors.read_early()
        start = ticks_add(start, SPACING_US)

"""The main loop: a control step 20 times a second, and the tasks in between."""

import select
import sys
from time import sleep_ms, sleep_us, ticks_add, ticks_diff, ticks_ms

from micropython import const

from mppt import watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    from mppt.controller import Controller

    class Task(Protocol):
        def poll(self) -> bool:
            """Work for 2 ms at most, and return whether there is more to do at once.

            This is called after every step, and when the console has input.
            """


_PERIOD_MS = const(50)
_SWEEP_PERIOD_MS = const(25)  # a sweep races the clouds
_CONVERSION_MS = const(11)
_BUSY_PAUSE_US = const(100)  # for the port's own work, such as USB


def run(controller: Controller, tasks: Sequence[Task]) -> None:
    """Run until an exception. One of the tasks must read the console."""
    _loop(controller, tasks)


def _loop(controller: Controller, tasks: Sequence[Task]) -> None:
    """Convert at the end of each period, when the last duty has had the longest to settle."""
    console = select.poll()
    console.register(sys.stdin, select.POLLIN)
    due = ticks_ms()
    while True:
        due = ticks_add(due, _SWEEP_PERIOD_MS if controller.sweep.running else _PERIOD_MS)
        while True:
            busy = False
            for task in tasks:
                if task.poll():
                    busy = True
            left_ms = ticks_diff(due, ticks_ms())
            if left_ms <= 0:
                break
            if busy:
                sleep_us(_BUSY_PAUSE_US)
                continue
            for _ in console.ipoll(left_ms):
                busy = True
            if not busy:
                break
        if left_ms < -_CONVERSION_MS:
            due = ticks_ms()  # after a stall, do not race to catch up
        controller.sensors.trigger()
        sleep_ms(_CONVERSION_MS)
        controller.step()
        watchdog.feed()

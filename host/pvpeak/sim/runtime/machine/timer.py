"""`machine.Timer`"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pvpeak.sim.runtime.machine.chip import Machine


class Timer:
    def __init__(self, machine: "Machine", number: int) -> None:
        self._machine = machine

    def init(self, mode: int, period: int, callback: Callable[["Timer"], None]) -> None:
        machine = self._machine
        machine.check_alive()

        def fire() -> None:
            if self in machine.timers and self._fire is fire:
                callback(self)
                machine.clock.at(machine.clock.now_us + 1000 * period, fire)

        self._fire = fire
        machine.timers.add(self)
        machine.clock.at(machine.clock.now_us + 1000 * period, fire)

    def deinit(self) -> None:
        self._machine.timers.discard(self)

"""A fault to inject, as NAME, NAME@START or NAME@START-END in seconds from power-on."""

import re
from dataclasses import dataclass
from functools import partial
from math import inf

from pvpeak.errors import InputError
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults.table import FAULTS, NEEDS
from pvpeak.sim.rig import Rig
from pvpeak.text import quoted


@dataclass(frozen=True)
class Fault:
    name: str
    start_s: float = 0.0
    end_s: float = inf

    @classmethod
    def parse(cls, text: str) -> "Fault":
        number = r"(\d{1,9}(?:\.\d+)?)"
        match = re.fullmatch(rf"([^@]*)(?:@{number}(?:-{number})?)?", text.strip())
        if match is None:
            raise InputError(
                f"Cannot read the fault {quoted(text)}. Write it as dark@10-20.", code="bad-fault"
            )
        if match[1] not in FAULTS:
            raise InputError(
                f"The fault {quoted(match[1])} is not one of {', '.join(FAULTS)}.",
                code="unknown-fault",
            )
        fault = cls(match[1], float(match[2] or 0), float(match[3] or inf))
        if fault.end_s <= fault.start_s:
            raise InputError(
                f"The fault {quoted(text)} must end after it begins.", code="bad-fault"
            )
        return fault

    def check(self, rig: Rig) -> None:
        """Refuse a fault that would change nothing on this rig."""
        for need, has_it, names in NEEDS:
            if self.name in names and not has_it(rig):
                raise InputError(
                    f"The fault {self.name} cannot happen on this rig. It needs {need}.",
                    code="fault-never-happened",
                )

    def schedule(self, board: SimulatedBoard, origin_s: float = 0.0) -> None:
        for when_s, active in ((self.start_s, True), (self.end_s, False)):
            if when_s < inf:
                board.clock.at((origin_s + when_s) * 1e6, partial(self._switch, board, active))

    def _switch(self, board: SimulatedBoard, active: bool) -> None:
        board.plant.advance(board.clock.now_us)
        FAULTS[self.name](board, active)
        board.plant.disturbed()

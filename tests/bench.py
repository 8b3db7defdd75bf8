"""A simulated board on the test bench: the host's client, and a view inside the firmware."""

import sys
from functools import cache

from pvpeak.device.client import Board
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults import Fault
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.runtime.interpreter import Interpreter, compile_file
from pvpeak.sim.scoring import calibrated_flash
from pvpeak.weather.weather import steady

STEP_S = 0.05

calibrated = cache(calibrated_flash)


def firmware_module(name):
    """Load a module of the firmware that needs no hardware."""
    return Interpreter({}, {}).load(name)


class Bench(SimulatedBoard):
    """`files=None` calibrates the board first, and `files={}` leaves it without a model."""

    def __init__(
        self, rig=REFERENCE, weather=None, *faults, files=None, seed=0, compiler=compile_file
    ):
        plant = Plant(rig, weather or steady(800), seed)
        super().__init__(plant, calibrated(rig) if files is None else files, compiler)
        self.host = Board(Serial.attached(self))
        for fault in faults:
            Fault.parse(fault).schedule(self)

    @property
    def controller(self):
        """The running firmware's controller, or None."""
        frame = sys._current_frames()[self._thread.ident]
        while frame is not None and frame.f_code.co_name != "_loop":
            frame = frame.f_back
        return frame and frame.f_locals["controller"]

    def inject(self, fault):
        Fault.parse(fault).schedule(self, self.now_s)

    def run_until(self, seconds):
        self.run(seconds - self.now_s)

    def efficiency(self, seconds):
        """Run on, and return the share of the peak's energy that the panel delivered meanwhile."""
        before = self.energy_j()
        self.run(seconds)
        after = self.energy_j()
        return (after[0] - before[0]) / (after[1] - before[1])

    def each_step(self, seconds):
        for _ in range(round(seconds / STEP_S)):
            self.run(STEP_S)
            self.energy_j()
            yield self.plant

    def type(self, data, seconds=0.2):
        """Send raw bytes, and return what comes back."""
        self.console.to_host.clear()
        self.console.to_board.extend(data)
        self.run(seconds)
        return bytes(self.console.to_host)

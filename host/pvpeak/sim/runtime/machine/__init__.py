"""A stand-in for MicroPython's `machine`, wired to the plant, with each port's traps kept in."""

from pvpeak.sim.runtime.machine.chip import Machine
from pvpeak.sim.runtime.machine.pins import Pwm

__all__ = ["Machine", "Pwm"]

"""Faults to inject into a simulated board."""

from pvpeak.sim.faults.fault import Fault
from pvpeak.sim.faults.table import FAULTS

__all__ = ["FAULTS", "Fault"]

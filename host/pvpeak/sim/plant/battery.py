"""The battery, and the output capacitor that is left when it is disconnected.

The curves are typical shapes for each chemistry, not any maker's data.
"""

from bisect import bisect
from dataclasses import dataclass
from math import exp, sqrt

from pvpeak.sim.rig import BatterySpec

_CAPACITOR_F = 470e-6
_BLEED_S = 2.0
_POLARISATION_S = 10.0


@dataclass(frozen=True)
class _Cell:
    """Resistances are in Ω·Ah, so that they scale with the capacity."""

    charges: tuple[float, ...]
    rest_v: tuple[float, ...]
    ohmic: float
    slow: float
    crowding: float  # this over the room left is added to the slow resistance while charging
    cut_off_v: float


_LEAD = _Cell((0.0, 1.0), (1.93, 2.13), 0.03, 0.1, 0.12, 2.6)
_CELLS = {
    "flooded": _LEAD,
    "agm": _LEAD,
    "lifepo4": _Cell(
        (0.0, 0.05, 0.2, 0.9, 0.97, 1.0), (2.8, 3.15, 3.25, 3.34, 3.4, 3.56), 0.06, 0.05, 0.0, 3.65
    ),
    "li-ion": _Cell(
        (0.0, 0.05, 0.2, 0.5, 0.8, 1.0), (3.0, 3.4, 3.6, 3.75, 4.0, 4.2), 0.12, 0.06, 0.0, 4.28
    ),
}


class Battery:
    """To the stage it is `source_v` behind `ohms`."""

    def __init__(self, spec: BatterySpec) -> None:
        self.state_of_charge = spec.state_of_charge
        self.load_a = spec.load_a
        self.plugged = True
        self.protected = False  # its own cut-off has opened
        self.source_v = self.volts = spec.voltage
        self.ohms = self.amps = self.highest_v = 0.0
        pack = spec.charged()
        self._stiff_v = spec.voltage
        self._cell = _CELLS[pack.chemistry] if pack else None
        self._cells, self._capacity_ah = (pack.cells, pack.capacity_ah) if pack else (1, 1.0)
        self._polarisation_v = 0.0
        self.take(0.0, 0.0, 0.0)

    def take(self, watts: float, seconds: float, ceiling_v: float) -> None:
        """Take the stage's power for a time. Left alone, the stage would rise to `ceiling_v`."""
        cell = self._cell
        if not self.plugged or self.protected:
            self._float(watts, seconds, ceiling_v)
            if cell is not None:
                self._rest(cell, 0.0, seconds)
        elif cell is None:
            self.source_v = self.volts = self._stiff_v
            self.amps = watts / self._stiff_v
        else:
            self.ohms = self._cells * cell.ohmic / self._capacity_ah
            inner_v = self._rest(cell, self.amps - self.load_a, seconds)
            self.source_v = source_v = inner_v - self.ohms * self.load_a
            self.volts = (source_v + sqrt(max(0.0, source_v**2 + 4 * self.ohms * watts))) / 2
            self.amps = watts / self.volts
            self.highest_v = max(self.highest_v, self.volts)
            self.protected = self.protected or self.volts > self._cells * cell.cut_off_v

    def _float(self, watts: float, seconds: float, ceiling_v: float) -> None:
        volts = self.volts * exp(-seconds / _BLEED_S)
        pumped = sqrt(volts**2 + 2 * max(0.0, watts) * seconds / _CAPACITOR_F)
        self.source_v = self.volts = max(volts, min(pumped, ceiling_v))
        self.ohms = self.amps = 0.0

    def _rest(self, cell: _Cell, amps: float, seconds: float) -> float:
        """Let the charge and the polarisation follow this current. Return the inner voltage."""
        rate = amps / self._capacity_ah
        self.state_of_charge = charge = max(0.0, self.state_of_charge + rate * seconds / 3600)
        if cell.crowding:
            self.state_of_charge = charge = min(charge, 1.0)  # the rest makes gas
        slow = cell.slow + (cell.crowding / (1.005 - charge) if cell.crowding and rate > 0 else 0.0)
        self._polarisation_v += (rate * slow - self._polarisation_v) * (
            1 - exp(-seconds / _POLARISATION_S)
        )
        row = min(bisect(cell.charges, charge), len(cell.charges) - 1)
        part = (charge - cell.charges[row - 1]) / (cell.charges[row] - cell.charges[row - 1])
        volts = cell.rest_v[row - 1] + part * (cell.rest_v[row] - cell.rest_v[row - 1])
        volts += self._polarisation_v
        if volts < cell.cut_off_v - 0.15:
            self.protected = False
        return self._cells * volts

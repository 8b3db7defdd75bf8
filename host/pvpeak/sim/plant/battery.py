"""The battery with its load, and the output capacitor that is left when it is disconnected.

The curves are typical shapes for each chemistry, not any maker's data. They do not change with the
temperature.
"""

from bisect import bisect
from dataclasses import dataclass
from math import exp, sqrt

from pvpeak.sim.rig import BatterySpec

_CAPACITOR_F = 470e-6
_BLEED_S = 2.0
_POLARISATION_S = 10.0
_EXHAUSTED = -0.02  # the state of charge at which the voltage has collapsed
# A protection chip waits this long, so it does not hide a short overshoot from the score.
_PROTECTION_DELAY_S = 0.08
_RELEASE_V = 0.15  # per cell, below the voltage at which it opened


@dataclass(frozen=True)
class _Cell:
    """Resistances are in Ω·Ah, so that they scale with the capacity."""

    charges: tuple[float, ...]
    rest_v: tuple[float, ...]
    ohmic: float
    slow: float
    crowding: float  # this over the room left is added to the slow resistance while charging
    lowest_v: float  # the pack's own protection opens outside these
    highest_v: float


_LEAD = _Cell((_EXHAUSTED, 0.0, 1.0), (1.5, 1.93, 2.13), 0.03, 0.1, 0.12, 0.0, 2.6)
_CELLS = {
    "flooded": _LEAD,
    "agm": _LEAD,
    "lifepo4": _Cell(
        (_EXHAUSTED, 0.0, 0.05, 0.2, 0.9, 0.97, 1.0),
        (1.8, 2.8, 3.15, 3.25, 3.34, 3.4, 3.56),
        *(0.06, 0.05, 0.0, 2.1, 3.65),
    ),
    "li-ion": _Cell(
        (_EXHAUSTED, 0.0, 0.05, 0.2, 0.5, 0.8, 1.0),
        (2.2, 3.0, 3.4, 3.6, 3.75, 4.0, 4.2),
        *(0.12, 0.06, 0.0, 2.55, 4.28),
    ),
}


class Battery:
    """To the stage it is `source_v` behind `ohms`."""

    def __init__(self, spec: BatterySpec) -> None:
        self.state_of_charge = spec.state_of_charge
        self.load_a = spec.load_a
        self.load_on = not spec.load_output  # otherwise the board's pin decides
        self.pulsing = False  # a fault is switching more load on and off
        self.plugged = True
        self.protected = False  # its own protection has opened
        self.flat = False  # and that was for too low a voltage, so it waits for a charger
        self.source_v = self.volts = spec.voltage
        self.ohms = self.amps = self.highest_v = 0.0
        pack = spec.charged()
        self._stiff_v = spec.voltage
        self._cell = _CELLS[pack.chemistry] if pack else None
        self._cells, self._capacity_ah = (pack.cells, pack.capacity_ah) if pack else (1, 1.0)
        self._polarisation_v = self._outside_s = 0.0
        self.take(0.0, 0.0, 0.0)

    @property
    def drawn_a(self) -> float:
        """What the load takes."""
        return self.load_a if self.load_on else 0.0

    def take(self, watts: float, seconds: float, ceiling_v: float) -> None:
        """Take the stage's power for a time. Left alone, the stage would rise to `ceiling_v`."""
        cell = self._cell
        if not self.plugged or self.protected:
            self._float(watts, seconds, ceiling_v)
            if cell is not None:
                self._release(cell, self._rest(cell, 0.0, seconds))
        elif cell is None:
            self.source_v = self.volts = self._stiff_v
            self.amps = watts / self._stiff_v
        else:
            load_a = self.drawn_a
            self.ohms = self._cells * cell.ohmic / self._capacity_ah
            inner_v = self._cells * self._rest(cell, self.amps - load_a, seconds)
            self.source_v = source_v = max(0.01, inner_v - self.ohms * load_a)
            self.volts = (source_v + sqrt(max(0.0, source_v**2 + 4 * self.ohms * watts))) / 2
            self.amps = watts / self.volts
            self.highest_v = max(self.highest_v, self.volts)
            self._protect(cell, seconds)

    def cut_off(self) -> None:
        """Be a pack that was run flat, until its protection opened."""
        self.state_of_charge = 0.0
        self.protected = self.flat = True
        self.volts = self.source_v = 0.0

    def _protect(self, cell: _Cell, seconds: float) -> None:
        cell_v = self.volts / self._cells
        inside = cell.lowest_v <= cell_v <= cell.highest_v
        self._outside_s = 0.0 if inside else self._outside_s + seconds
        if self._outside_s > _PROTECTION_DELAY_S:
            self.protected, self.flat = True, cell_v < cell.lowest_v

    def _release(self, cell: _Cell, cell_v: float) -> None:
        if not self.flat:
            self.protected = self.protected and cell_v > cell.highest_v - _RELEASE_V
        elif self.plugged and self.volts > self._cells * cell_v:
            self.protected = self.flat = False

    def _float(self, watts: float, seconds: float, ceiling_v: float) -> None:
        volts = self.volts * exp(-seconds / _BLEED_S)
        pumped = sqrt(volts**2 + 2 * max(0.0, watts) * seconds / _CAPACITOR_F)
        self.source_v = self.volts = max(volts, min(pumped, ceiling_v))
        self.ohms = self.amps = 0.0

    def _rest(self, cell: _Cell, amps: float, seconds: float) -> float:
        """Let the charge and the polarisation follow this current. Return a cell's own voltage."""
        rate = amps / self._capacity_ah
        charge = max(_EXHAUSTED, self.state_of_charge + rate * seconds / 3600)
        if cell.crowding:
            charge = min(charge, 1.0)  # the rest makes gas
        self.state_of_charge = charge
        slow = cell.slow + (cell.crowding / (1.005 - charge) if cell.crowding and rate > 0 else 0.0)
        self._polarisation_v += (rate * slow - self._polarisation_v) * (
            1 - exp(-seconds / _POLARISATION_S)
        )
        row = min(bisect(cell.charges, charge), len(cell.charges) - 1)
        part = (charge - cell.charges[row - 1]) / (cell.charges[row] - cell.charges[row - 1])
        volts = cell.rest_v[row - 1] + part * (cell.rest_v[row] - cell.rest_v[row - 1])
        return volts + self._polarisation_v

"""The parameters as one vector: Iph, 1/Rsh, each I0, then Rs and each n·Ns·kT/q.

Those that enter the diode equation linearly come first. A population has one vector to a row.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvpeak.models import Array, Parameters
from pvpeak.models.circuit import Diode, DiodeCircuit

PHOTOCURRENT, CONDUCTANCE = 0, 1


@dataclass(frozen=True)
class Layout:
    """Where each parameter is in the vector of a model with this many diodes."""

    diodes: int

    @staticmethod
    def of(kind: str) -> "Layout":
        return _ONE_DIODE if kind == "single" else _TWO_DIODES

    @cached_property
    def size(self) -> int:
        return 3 + 2 * self.diodes

    @cached_property
    def series(self) -> int:
        return 2 + self.diodes

    @cached_property
    def saturations(self) -> slice:
        return slice(2, self.series)

    @cached_property
    def nNsVths(self) -> slice:
        """Each diode's n·Ns·kT/q, the voltage over which its current grows e-fold."""
        return slice(self.series + 1, self.size)

    @cached_property
    def linear(self) -> slice:
        return slice(0, self.series)

    @cached_property
    def nonlinear(self) -> slice:
        return slice(self.series, self.size)

    @cached_property
    def names(self) -> list[str]:
        """The field of `Parameters` that each entry stands for."""
        suffixes = ("", "_2")[: self.diodes]
        return [
            "photocurrent",
            "resistance_shunt",
            *(f"saturation_current{suffix}" for suffix in suffixes),
            "resistance_series",
            *(f"nNsVth{suffix}" for suffix in suffixes),
        ]

    def circuit(self, vectors: Array) -> DiodeCircuit:
        """Return the circuit of a vector or a population, to broadcast against a row of points."""
        fields = vectors.tolist() if vectors.ndim == 1 else list(vectors.T[..., np.newaxis])
        diodes = list(map(Diode, fields[self.saturations], fields[self.nNsVths]))
        return DiodeCircuit(fields[PHOTOCURRENT], diodes, fields[CONDUCTANCE], fields[self.series])

    def parameters(self, vector: Array) -> Parameters:
        values = dict(zip(self.names, vector.tolist(), strict=True))
        values["resistance_shunt"] = 1 / values["resistance_shunt"]
        return Parameters(**values)


_ONE_DIODE, _TWO_DIODES = Layout(1), Layout(2)

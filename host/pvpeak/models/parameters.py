"""The parameters of one diode model, under pvlib's names, and the key points of its curve."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.models.circuit import Array, Diode, DiodeCircuit

_MAX_STEPS = 100


class _ByName(Mapping[str, float]):
    """Lets a dataclass be read as pvlib's dictionaries are: `values["p_mp"]`, and `**values`."""

    def to_dict(self) -> dict[str, float]:
        return dict(vars(self))

    def __getitem__(self, name: str) -> float:
        return self.to_dict()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.to_dict())

    def __len__(self) -> int:
        return len(self.to_dict())


@dataclass(frozen=True)
class KeyPoints(_ByName):
    """Short circuit, open circuit and the maximum power point, in A, V and W."""

    i_sc: float
    v_oc: float
    v_mp: float
    i_mp: float
    p_mp: float


DARK = KeyPoints(0.0, 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Parameters(_ByName):
    """Currents in A, resistances in Ω, and n·Ns·kT/q in V, for the whole panel.

    `resistance_shunt` may be infinite. A single diode leaves the last two fields alone.
    """

    photocurrent: float
    saturation_current: float
    resistance_series: float
    resistance_shunt: float
    nNsVth: float
    saturation_current_2: float = 0.0
    nNsVth_2: float | None = None

    @classmethod
    def from_circuit(cls, circuit: DiodeCircuit) -> "Parameters":
        """Return the parameters of a circuit whose fields are single numbers."""
        (saturation, nNsVth), *second = ((float(i0), float(a)) for i0, a in circuit.diodes)
        shunt = 1 / float(circuit.conductance) if circuit.conductance else math.inf
        first = cls(
            float(circuit.photocurrent), saturation, float(circuit.resistance), shunt, nNsVth
        )
        if not second:
            return first
        return replace(first, saturation_current_2=second[0][0], nNsVth_2=second[0][1])

    @property
    def circuit(self) -> DiodeCircuit:
        diodes = [Diode(self.saturation_current, self.nNsVth)]
        if self.nNsVth_2 is not None and self.saturation_current_2 > 0:
            diodes.append(Diode(self.saturation_current_2, self.nNsVth_2))
        return DiodeCircuit(
            self.photocurrent, diodes, 1 / self.resistance_shunt, self.resistance_series
        )

    def current(self, voltage: ArrayLike) -> Array:
        """Return the exact current in A at each voltage in V."""
        return self.circuit.current(np.asarray(voltage, dtype=float))

    def voltage(self, current: ArrayLike) -> Array:
        """Return the exact voltage in V at each current in A."""
        return self.circuit.voltage(np.asarray(current, dtype=float))

    def key_points(self) -> KeyPoints:
        """Return the ends of the curve and the point where dP/dV = 0. Darkness gives zeros."""
        circuit = self.circuit
        # Below this the photocurrent is lost in the rounding of the saturation current.
        if self.photocurrent <= 1e-9 * (self.saturation_current + self.saturation_current_2):
            return DARK
        i_sc, v_oc = float(circuit.current(0.0)), float(circuit.voltage(0.0))
        junction = _peak_junction(circuit, v_oc)
        i_mp = float(circuit.branch_current(junction))
        v_mp = junction - i_mp * self.resistance_series
        if min(i_sc, v_oc, v_mp, i_mp) <= 0:
            return DARK
        return KeyPoints(i_sc, v_oc, v_mp, i_mp, v_mp * i_mp)

    def scaled(self, *, voltage: float = 1.0, current: float = 1.0) -> "Parameters":
        """Return the model of `voltage` such devices in series, by `current` in parallel."""
        return Parameters(
            self.photocurrent * current,
            self.saturation_current * current,
            self.resistance_series * voltage / current,
            self.resistance_shunt * voltage / current,
            self.nNsVth * voltage,
            self.saturation_current_2 * current,
            None if self.nNsVth_2 is None else self.nNsVth_2 * voltage,
        )

    def to_dict(self) -> dict[str, float]:
        """Return the fields by name; a single diode's are the arguments of pvlib's singlediode."""
        fields = super().to_dict()
        if self.nNsVth_2 is None:
            del fields["saturation_current_2"], fields["nNsVth_2"]
        return fields


def _peak_junction(circuit: DiodeCircuit, v_oc: float) -> float:
    """Solve dP/dV = 0 for the diode voltage, by Newton's method kept inside a bracket."""
    diodes = [(math.log(max(float(i0), 1e-300)), float(a)) for i0, a in circuit.diodes]
    series, shunt = float(circuit.resistance), float(circuit.conductance)
    source = float(circuit.photocurrent) + sum(math.exp(log_i0) for log_i0, _ in diodes)
    low, high, junction = 0.0, v_oc, 0.85 * v_oc
    for _ in range(_MAX_STEPS):
        current, slope, curvature = source - shunt * junction, shunt, 0.0
        for log_i0, a in diodes:
            forward = math.exp(log_i0 + junction / a)
            current -= forward
            slope += forward / a
            curvature += forward / a / a
        gain = current * (1 + 2 * series * slope) - junction * slope
        fall = 2 * slope * (1 + series * slope) + (junction - 2 * series * current) * curvature
        low, high = (junction, high) if gain > 0 else (low, junction)
        step = gain / fall if fall > 0 else math.inf
        if abs(step) <= 1e-13 * v_oc:
            break
        junction = junction + step if low < junction + step < high else (low + high) / 2
    return junction

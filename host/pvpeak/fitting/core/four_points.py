"""The models that pass through a datasheet's Isc, Voc and MPP, with dP/dV = 0 there.

Given a and Rs, the three points are linear in Iph, I0 and 1/Rsh, and dP/dV = 0 then fixes Rs. That
leaves a family with one free parameter, a. As a grows, Rs or the shunt's conductance falls to zero.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from pvpeak.errors import InputError
from pvpeak.models.circuit import Diode, DiodeCircuit, Values
from pvpeak.models.quantities import Range

# Voc/a. The steepest leaves I0 near 10⁻¹⁷⁴ A, which a float still holds.
STEEPEST, SOFTEST = 400.0, 2.0
_MAX_SHUNT = 1e4  # in units of Voc/Isc
_BISECTIONS = 14  # finds the greatest a to 0.03 %, from below

# Each diode's a as a multiple of the first's, and its share of the current at open circuit. Four
# points cannot tell two diodes apart, so the second is the textbook's recombination diode.
Shape = tuple[tuple[float, float], ...]
ONE_DIODE: Shape = ((1.0, 1.0),)
TWO_DIODES: Shape = ((1.0, 0.95), (2.0, 0.05))


@dataclass(frozen=True)
class FourPoints:
    """A datasheet's values, in A and V, and the shape of the diodes that are to meet them."""

    i_sc: float
    v_oc: float
    v_mp: float
    i_mp: float
    shape: Shape = ONE_DIODE

    def check(self) -> None:
        """Refuse values that no panel has, naming the one at fault."""
        for unit, end_name, end, peak_name, peak in (
            ("A", "Isc", self.i_sc, "Imp", self.i_mp),
            ("V", "Voc", self.v_oc, "Vmp", self.v_mp),
        ):
            for name, value in ((end_name, end), (peak_name, peak)):
                Range(1e-12, 1e9, unit).check(f"{name} (--{name.lower()})", value)
            # A concave curve lies below its tangent at the peak, which ends at 2·Imp and 2·Vmp.
            if not end / 2 < peak < end:
                raise InputError(
                    f"{peak_name} (--{peak_name.lower()}) is {peak:g} {unit}, but must be below "
                    f"{end_name} ({end:g} {unit}) and above half of it. Check both on the "
                    "datasheet: they may be swapped, or in different units.",
                    code="impossible-datasheet",
                )

    @property
    def max_series(self) -> float:
        """The Rs at which the diodes would see the same voltage at the MPP as at open circuit."""
        return (self.v_oc - self.v_mp) / self.i_mp * (1 - 1e-9)

    @property
    def min_conductance(self) -> float:
        return self.i_sc / self.v_oc / _MAX_SHUNT

    def circuit(self, nNsVth: Values, series: Values) -> DiodeCircuit:
        """Return the circuit through the three points, whatever its dP/dV and its signs."""
        # How far the diodes' voltage, and their current, are below those at open circuit.
        short_gap = self.v_oc - self.i_sc * series
        peak_gap = self.v_oc - self.v_mp - self.i_mp * series
        short_fall, peak_fall, whole_fall = (
            sum(share * -np.expm1(-gap / (ratio * nNsVth)) for ratio, share in self.shape)
            for gap in (short_gap, peak_gap, self.v_oc)
        )
        determinant = short_fall * peak_gap - peak_fall * short_gap
        forward = (self.i_sc * peak_gap - self.i_mp * short_gap) / determinant
        conductance = (self.i_mp * short_fall - self.i_sc * peak_fall) / determinant
        diodes = [
            Diode(share * forward * np.exp(-self.v_oc / (ratio * nNsVth)), ratio * nNsVth)
            for ratio, share in self.shape
        ]
        return DiodeCircuit(
            forward * whole_fall + conductance * self.v_oc, diodes, conductance, series
        )

    def tilt(self, circuit: DiodeCircuit) -> Values:
        """Return a relative measure of −dP/dV at the datasheet's MPP: zero if it is the peak."""
        junction = self.v_mp + self.i_mp * circuit.resistance
        conductance = circuit.conductance
        for saturation, nNsVth in circuit.diodes:
            conductance = conductance + saturation / nNsVth * np.exp(junction / nNsVth)
        return conductance * (self.v_mp / self.i_mp - circuit.resistance) - 1

    def member(self, nNsVth: float) -> DiodeCircuit | None:
        """Return the circuit that meets all four with this a, if one with physical values does."""

        def tilt(series: float) -> float:
            return float(self.tilt(self.circuit(nNsVth, series)))

        if not tilt(0.0) <= 0 < tilt(self.max_series):
            return None
        circuit = self.circuit(
            nNsVth, brentq(tilt, 0, self.max_series, xtol=1e-13 * self.max_series)
        )
        return circuit if circuit.conductance >= self.min_conductance else None

    def nNsVth_range(self) -> tuple[float, float]:
        """Return the least and the greatest a of the family."""
        least = feasible = self.v_oc / STEEPEST
        infeasible = self.v_oc / SOFTEST
        if self.member(least) is None:
            raise InputError(
                f"No diode has so sharp a knee: Vmp is {self.v_mp / self.v_oc:.1%} of Voc, and Imp "
                f"{self.i_mp / self.i_sc:.1%} of Isc, where about 82 % and 94 % are usual. Check "
                "--vmp and --imp.",
                code="impossible-datasheet",
            )
        for _ in range(_BISECTIONS):
            middle = (feasible * infeasible) ** 0.5
            if self.member(middle) is None:
                infeasible = middle
            else:
                feasible = middle
        return least, feasible

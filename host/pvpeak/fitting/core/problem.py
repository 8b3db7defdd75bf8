"""What is minimised: the error of a parameter vector on the points, and its derivatives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.vector import Layout
from pvpeak.models import Array, ModelKind
from pvpeak.models.circuit import DiodeCircuit

_MAX_EXPONENT = 300.0


@dataclass(frozen=True)
class Problem:
    """Points, a model and an objective, with bounds on the parameter vector.

    `shift` carries a circuit to each point's own light and temperature, where those differ.
    `single` is the best single diode's vector, where two diodes are sought.
    """

    points: MeasuredPoints
    kind: ModelKind
    objective: str
    lower: Array
    upper: Array
    shift: Callable[[DiodeCircuit], DiodeCircuit] | None = None
    single: Array | None = None

    @property
    def layout(self) -> Layout:
        return Layout.of(self.kind)

    def errors(self, vectors: Array) -> Array:
        """Return the objective's error at each point, in A, along a new last axis."""
        if self.objective == "residual":
            return self.residuals(vectors)
        return self.current_errors(vectors)

    def current_errors(self, vectors: Array) -> Array:
        """Return the model's solved current less the measured one."""
        circuit = self._circuit(vectors)
        if self.kind == "explicit-double":
            return circuit.explicit_current(self.points.voltage) - self.points.current
        return circuit.current(self.points.voltage) - self.points.current

    def residuals(self, vectors: Array) -> Array:
        """Return what is left of the diode equation with the measured current put in."""
        circuit, points = self._circuit(vectors), self.points
        junction = points.voltage + points.current * circuit.resistance
        return circuit.branch_current(junction) - points.current

    def _circuit(self, vectors: Array) -> DiodeCircuit:
        circuit = self.layout.circuit(vectors)
        return self.shift(circuit) if self.shift else circuit

    def size(self, errors: Array) -> Array:
        """Return the objective's value for these errors: their RMS, or their mean magnitude."""
        count = errors.shape[-1]
        if self.objective == "absolute":
            return np.asarray(np.abs(errors).sum(axis=-1) / count)
        return np.asarray(np.sqrt(np.vecdot(errors, errors) / count))

    def cost(self, vectors: Array) -> Array:
        return self.size(self.errors(vectors))

    def jacobian(self, vector: Array, errors: Array) -> Array:
        """Return the derivatives of the `errors` of `vector`, one row to a parameter."""
        solved = self.objective != "residual"
        if self.shift or (solved and self.kind == "explicit-double"):
            return self._differences(vector, errors)
        circuit = self.layout.circuit(vector)
        current = self.points.current + errors if solved else self.points.current
        junction = self.points.voltage + current * circuit.resistance
        conductance = circuit.conductance
        by_saturation, by_nNsVth = [], []
        for saturation, nNsVth in circuit.diodes:
            growth = np.exp(np.minimum(junction / nNsVth, _MAX_EXPONENT))
            diode_conductance = saturation / nNsVth * growth
            conductance = conductance + diode_conductance
            by_saturation.append(1 - growth)
            by_nNsVth.append(diode_conductance * junction / nNsVth)
        rows = np.array(
            [np.ones_like(junction), -junction, *by_saturation, -conductance * current, *by_nNsVth]
        )
        if solved:  # implicit differentiation: the current appears on both sides
            rows /= 1 + circuit.resistance * conductance
        return rows

    def _differences(self, vector: Array, errors: Array) -> Array:
        points, nNsVths = self.points, vector[self.layout.nNsVths]
        saturations = points.current_scale * np.exp(-points.voltage_scale / nNsVths)
        resistance = points.resistance_scale
        typical = [points.current_scale, 1 / resistance, *saturations, resistance, *nNsVths / 10]
        steps = 1e-7 * np.array(typical)
        return np.asarray((self.errors(vector + np.diag(steps)) - errors) / steps[:, np.newaxis])

"""The diode equation and its solutions, for one circuit or a whole population at once.

    I = Iph − Σₖ I0ₖ·(exp(Vd/aₖ) − 1) − Vd/Rsh,    Vd = V + I·Rs

Every solution is written with Wright's ω(x) = W(eˣ), which never forms the exponential.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Values = float | Array

# Stands in for zero under a logarithm.
_TINY = 1e-300
# With Rs = 0 nothing limits the diode's current; e³⁰⁰ A still squares without overflow.
_MAX_LOG_CURRENT = 300.0
# With no shunt at all, a current above Isc would need an infinite reverse voltage.
_MIN_CONDUCTANCE = 1e-30
_MAX_NEWTON_STEPS = 20


def as_floats(values: ArrayLike) -> Array:
    """Return a user's numbers as an array. A masked one is NaN, and not what lay under the mask."""
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(np.ma.filled(values.astype(float), np.nan))
    return np.asarray(values, dtype=float)


class Diode(NamedTuple):
    """A saturation current in A, and the modified ideality factor n·Ns·kT/q in V."""

    saturation: Values
    nNsVth: Values

    def forward(self, junction: Values) -> Array:
        """Return I0·exp(Vd/a) in A."""
        exponent = np.log(self.saturation + _TINY) + junction / self.nNsVth
        return np.asarray(np.exp(np.minimum(exponent, _MAX_LOG_CURRENT)))


@dataclass(frozen=True)
class DiodeCircuit:
    """A current source, diodes, a shunt in S and a series resistance in Ω. Fields broadcast."""

    photocurrent: Values
    diodes: Sequence[Diode]
    conductance: Values
    resistance: Values

    def branch_current(self, junction: Values) -> Array:
        """Return the terminal current in A while the diodes see `junction` volts."""
        current = self._source() - self.conductance * junction
        for diode in self.diodes:
            current = current - diode.forward(junction)
        return np.asarray(current)

    def current(self, voltage: Values) -> Array:
        """Return the exact current in A at a terminal voltage."""
        if len(self.diodes) == 1:
            return self._current_by_shares(voltage, (1.0,))
        divider = 1 + self.resistance * self.conductance
        drive = (voltage + self.resistance * self._source()) / divider
        return self.branch_current(self._junction(drive, self.resistance / divider))

    def explicit_current(self, voltage: Values) -> Array:
        """Return the current in A with each diode's share frozen at open circuit (EDDM-LW)."""
        v_oc = self.voltage(0.0)
        forward = [diode.forward(v_oc) + _TINY for diode in self.diodes]
        total = sum(forward)
        return self._current_by_shares(voltage, [part / total for part in forward])

    def voltage(self, current: Values) -> Array:
        """Return the exact terminal voltage in V at a current."""
        shunt = 1 / np.maximum(self.conductance, _MIN_CONDUCTANCE)
        junction = self._junction((self._source() - current) * shunt, shunt)
        return np.asarray(junction - current * self.resistance)

    def _source(self) -> Values:
        return self.photocurrent + sum(diode.saturation for diode in self.diodes)

    def _current_by_shares(self, voltage: Values, shares: Sequence[Values]) -> Array:
        """Solve as if each diode carried a fixed share of all the diodes' current."""
        source = self._source()
        divider = 1 + self.resistance * self.conductance
        drive = (voltage + self.resistance * source) / divider
        current = source - self.conductance * voltage
        for diode, share in zip(self.diodes, shares, strict=True):
            log_load = np.log(self.resistance / (divider * diode.nNsVth) + _TINY) - np.log(share)
            exponent = np.log(diode.saturation + _TINY) + drive / diode.nNsVth
            # ω/Rs = exp(x − ω)/Rs, in which Rs cancels: this form also holds at Rs = 0.
            exponent = exponent - _omega(exponent + log_load)
            current = current - np.exp(np.minimum(exponent, _MAX_LOG_CURRENT))
        return np.asarray(current / divider)

    def _junction(self, drive: Values, load: Values) -> Array:
        """Solve Vd + load·Σₖ I0ₖ·exp(Vd/aₖ) = drive."""
        alone = (_lone_junction(diode, drive, load) for diode in self.diodes)
        junction: Array = reduce(np.minimum, alone)
        if len(self.diodes) == 1:
            return junction
        # Either diode alone overestimates Vd, by less than a·ln 2. The equation is convex, so
        # Newton's method falls from there to the root without overshooting.
        tolerance = 1e-8 * self.diodes[0].nNsVth
        for _ in range(_MAX_NEWTON_STEPS):
            excess, slope = junction - drive, np.ones(())
            for diode in self.diodes:
                drop = load * diode.forward(junction)
                excess, slope = excess + drop, slope + drop / diode.nNsVth
            step = excess / slope
            junction = junction - step
            if not (np.abs(step) > tolerance).any():
                break
        return np.asarray(junction)


def _omega(x: Values) -> Array:
    # SciPy takes a fifth of a second to import, and most commands solve no diode.
    from scipy.special import wrightomega

    return np.asarray(wrightomega(x))


def _lone_junction(diode: Diode, drive: Values, load: Values) -> Array:
    log_scale = np.log(diode.saturation + _TINY) + np.log(load / diode.nNsVth + _TINY)
    omega = _omega(log_scale + drive / diode.nNsVth)
    # The two forms are equal. The second cancels catastrophically once ω is large.
    conducting = diode.nNsVth * (np.log(omega + _TINY) - log_scale)
    return np.asarray(np.where(omega > 1, conducting, drive - diode.nNsVth * omega))

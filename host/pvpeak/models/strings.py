"""Modules in series under uneven light, each behind bypass diodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.models.circuit import Array
from pvpeak.models.parameters import DARK, KeyPoints, Parameters
from pvpeak.models.peaks import argmax_between

BYPASS_DROP = 0.5
_BISECTIONS = 45


@dataclass(frozen=True)
class String:
    """Evenly lit modules, each with `bypass_diodes` diodes that drop `BYPASS_DROP` volts."""

    modules: Sequence[Parameters]
    bypass_diodes: int = 3

    @property
    def _floor(self) -> float:
        return -BYPASS_DROP * self.bypass_diodes if self.bypass_diodes else -np.inf

    def voltage(self, current: ArrayLike) -> Array:
        """Return the string's voltage in V at each current in A."""
        volts = [np.maximum(module.voltage(current), self._floor) for module in self.modules]
        return np.asarray(np.sum(volts, axis=0))

    def current(self, voltage: ArrayLike) -> Array:
        """Return the string's current in A at each voltage from 0 V to Voc, by bisection."""
        target = np.asarray(voltage, dtype=float)
        step = max(module.key_points().i_sc for module in self.modules) / 2
        current = np.full(target.shape, step)
        for _ in range(_BISECTIONS):
            step /= 2
            current += np.where(self.voltage(current) > target, step, -step)
        return current

    def peaks(self) -> list[KeyPoints]:
        """Return the key points with each local peak of power in turn, highest first."""
        i_sc, v_oc = float(self.current(0.0)), float(self.voltage(0.0))
        # Power is concave in the current between the corners at which a bypass diode turns on.
        corners = [float(one.current(self._floor)) for one in self.modules if self.bypass_diodes]
        edges = sorted({0.0, i_sc, *(corner for corner in corners if 0 < corner < i_sc)})
        peaks = []
        for low, high in pairwise(edges):
            i_mp = argmax_between(lambda current: current * self.voltage(current), low, high)
            v_mp = float(self.voltage(i_mp))
            if low < i_mp < high and v_mp > 0:
                peaks.append(KeyPoints(i_sc, v_oc, v_mp, i_mp, v_mp * i_mp))
        return sorted(peaks, key=lambda peak: -peak.p_mp) or [DARK]

"""A panel that is a measured curve, held still: no diode model at all."""

from bisect import bisect_left

import numpy as np

from pvpeak.curves import Curve, read_curve
from pvpeak.errors import InputError

_SAMPLES = 4000


def read_panel_curve(path: str) -> Curve:
    """Read a rig's curve. A rig has no flags to settle a doubt, so say where they can be given."""
    advice = f"A rig takes what pvpeak read {path} prints, with the flags that it needs."
    try:
        curve = read_curve(path)
    except InputError as error:
        raise InputError(f"The rig's curve: {error} ({advice})") from None
    if not curve.lit or np.unique(curve.voltage[curve.voltage > 0]).size < 2:
        raise InputError(f"The rig's curve, {path}, gives no power. Use one swept in the light.")
    return curve


class MeasuredPanel:
    def __init__(self, path: str) -> None:
        from scipy.interpolate import PchipInterpolator

        curve = read_panel_curve(path)
        volts, group = np.unique(curve.voltage, return_inverse=True)
        amps = np.bincount(group, curve.current) / np.bincount(group)
        if volts[0] > 0:
            volts, amps = np.append(0.0, volts), np.append(amps[0], amps)
        if amps[-1] > 0:
            # It stopped short of open circuit: go on along its last fall, at least as steeply as
            # a straight line from the peak would.
            fall = max((amps[-2] - amps[-1]) / (volts[-1] - volts[-2]), 4 * amps.max() / volts[-1])
            volts, amps = np.append(volts, volts[-1] + amps[-1] / fall), np.append(amps, 0.0)
        grid = np.linspace(0.0, volts[-1], _SAMPLES)
        current = PchipInterpolator(volts, amps)(grid)
        self._volts: list[float] = grid.tolist()
        self._amps: list[float] = current.tolist()
        self.peak_w = float((grid * current).max())
        self._open_v = self._meet(0.0, 1e12)[0]

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        pass

    def open_v(self) -> float:
        return self._open_v

    def current(self, volts: float, ohms: float) -> float:
        return self._meet(volts, ohms)[1]

    def _meet(self, volts: float, ohms: float) -> tuple[float, float]:
        """Return where the curve crosses the line V = volts + ohms·I."""
        grid, amps = self._volts, self._amps
        upper = bisect_left(
            range(_SAMPLES), volts, 1, _SAMPLES - 1, key=lambda k: grid[k] - ohms * amps[k]
        )
        slope = (amps[upper] - amps[upper - 1]) / (grid[upper] - grid[upper - 1])
        current = (amps[upper] + slope * (volts - grid[upper])) / (1 - slope * ohms)
        return volts + ohms * current, current

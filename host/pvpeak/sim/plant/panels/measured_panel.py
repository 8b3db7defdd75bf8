"""A panel that is a measured curve, held still: no diode model at all."""

from bisect import bisect_left

import numpy as np

from pvpeak.curves import Curve, read_curve
from pvpeak.errors import InputError
from pvpeak.models import Array
from pvpeak.sim.plant.panels.panel import Panel

_SAMPLES = 4000


def read_panel_curve(path: str) -> Curve:
    """Read a rig's curve. A rig takes no flags for reading it, so say where they can be given."""
    advice = f"A rig takes what pvpeak read {path} prints, with the flags that it needs."
    try:
        curve = read_curve(path)
    except InputError as error:
        raise InputError(f"The rig's curve: {error} ({advice})", code=error.code) from None
    if not curve.lit or np.unique(curve.voltage[curve.voltage > 0]).size < 2:
        message = f"The rig's curve, {path}, gives no power. Use one swept in the light."
        raise InputError(message, code="no-light")
    return curve


class MeasuredPanel(Panel):
    def __init__(self, path: str) -> None:
        from scipy.interpolate import PchipInterpolator

        volts, amps = _to_open_circuit(*_averaged(read_panel_curve(path)))
        grid = np.linspace(0.0, volts[-1], _SAMPLES)
        current = PchipInterpolator(volts, amps)(grid)
        self.peak_w = float((grid * current).max())
        self.peak_v = float(grid[np.argmax(grid * current)])
        self._open_v = float(volts[-1])
        # Past open circuit the panel takes current, along a straight line.
        self._volts: list[float] = [*grid.tolist(), 2 * self._open_v]
        self._amps: list[float] = [*current.tolist(), -_fall(volts, amps) * self._open_v]

    def open_v(self) -> float:
        return self._open_v

    def current(self, volts: float, ohms: float) -> float:
        """Return where the curve crosses the line V = volts + ohms·I."""
        grid, amps = self._volts, self._amps
        upper = bisect_left(
            range(len(grid)), volts, 1, len(grid) - 1, key=lambda k: grid[k] - ohms * amps[k]
        )
        slope = (amps[upper] - amps[upper - 1]) / (grid[upper] - grid[upper - 1])
        return (amps[upper] + slope * (volts - grid[upper])) / (1 - slope * ohms)


def _averaged(curve: Curve) -> tuple[Array, Array]:
    """Return one current for each voltage, from 0 V up."""
    volts, group = np.unique(curve.voltage, return_inverse=True)
    amps = np.bincount(group, curve.current) / np.bincount(group)
    if volts[0] > 0:
        return np.append(0.0, volts), np.append(amps[0], amps)
    return volts, amps


def _to_open_circuit(volts: Array, amps: Array) -> tuple[Array, Array]:
    """Return the curve up to where it first reaches 0 A. What lies past that is often noise."""
    peak = int(np.argmax(np.where(volts > 0, volts * amps, -np.inf)))
    spent = np.flatnonzero(amps[peak:] <= 0)
    if spent.size:
        end = peak + int(spent[0])
        open_v = np.interp(0.0, amps[[end, end - 1]], volts[[end, end - 1]])
    else:
        end = volts.size
        open_v = volts[-1] + amps[-1] / _fall(volts, amps)
    return np.append(volts[:end], open_v), np.append(amps[:end], 0.0)


def _fall(volts: Array, amps: Array) -> float:
    """Return the curve's last slope in A/V, but no less than a line from a usual peak has."""
    last = (amps[-2] - amps[-1]) / (volts[-1] - volts[-2])
    return float(max(last, 4 * amps.max() / volts[-1]))

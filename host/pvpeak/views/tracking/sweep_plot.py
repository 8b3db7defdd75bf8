"""The picture of a board's sweeps, as it took them."""

from collections.abc import Sequence

import numpy as np

from pvpeak.device.client import BoardSweep
from pvpeak.models import Parameters
from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import BLUE, GREY, INK, ORANGE, PlotFile, new_figure, save_figure

_STYLES = {"forward": (BLUE, ">"), "reverse": (ORANGE, "<")}


def plot_sweeps(
    sweeps: Sequence[BoardSweep], plot: PlotFile, model: Parameters | None = None
) -> None:
    """Mark the model's peak if there is one, and otherwise each sweep's."""
    figure = new_figure(7, 6, title="The panel's curve, as the board swept it")
    above, below = figure.subplots(2, sharex=True)
    amps = PrefixedUnit.suiting(max(sweep.current.max() for sweep in sweeps), "A")
    watts = PrefixedUnit.suiting(
        max((sweep.voltage * sweep.current).max() for sweep in sweeps), "W"
    )

    def mark_peak(volts: float, power: float, colour: str) -> None:
        label = f"{watts.text(power)} at {volts:.4g} V"
        below.plot(volts, power * watts.factor, "o", color=colour, ms=10, mfc="none", label=label)

    for sweep in sweeps:
        colour, marker = _STYLES[sweep.direction] if model is None else (BLUE, "o")
        name = sweep.direction.capitalize() if model is None else "Measured"
        power = sweep.voltage * sweep.current
        label = f"{name}, {power.size} points"
        above.plot(sweep.voltage, sweep.current * amps.factor, marker, c=colour, ms=3, label=label)
        below.plot(sweep.voltage, power * watts.factor, marker, c=colour, ms=3)
        if model is None:
            mark_peak(sweep.voltage[power.argmax()], power.max(), colour)
    if model is not None:
        peak = model.key_points()
        volts = np.linspace(0, peak.v_oc, 400)
        current = model.current(volts)
        above.plot(volts, current * amps.factor, color=GREY, linewidth=1, label="Stored model")
        below.plot(volts, volts * current * watts.factor, color=GREY, linewidth=1)
        mark_peak(peak.v_mp, peak.p_mp, INK)
    above.set_ylabel(f"Current ({amps.name})")
    below.set(xlabel="Voltage (V)", ylabel=f"Power ({watts.name})", xlim=(0, None))
    save_figure(figure, plot)

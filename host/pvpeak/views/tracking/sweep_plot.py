"""The picture of a sweep, as the board took it."""

from pathlib import Path

import numpy as np

from pvpeak.models import Array, Parameters
from pvpeak.views.figures import BLUE, GREY, RED, new_figure, save_figure


def plot_sweep(voltage: Array, current: Array, path: Path, model: Parameters | None = None) -> None:
    figure = new_figure(9, 6)
    amps, watts = figure.subplots(2, sharex=True)
    amps.plot(voltage, current, ".", color=BLUE, label=f"Sweep, {voltage.size} points")
    watts.plot(voltage, voltage * current, ".", color=BLUE)
    if model is None:
        best = int(np.argmax(voltage * current))
        v_mp, p_mp = voltage[best], voltage[best] * current[best]
    else:
        peak = model.key_points()
        volts = np.linspace(0, peak.v_oc, 400)
        amps.plot(volts, model.current(volts), color=GREY, linewidth=1, label="Stored model")
        watts.plot(volts, volts * model.current(volts), color=GREY, linewidth=1)
        v_mp, p_mp = peak.v_mp, peak.p_mp
    watts.plot(v_mp, p_mp, "o", color=RED, label=f"{p_mp:.4g} W at {v_mp:.4g} V")
    watts.legend(frameon=False, loc="upper left")
    amps.legend(frameon=False, loc="lower left")
    amps.set_title("The panel's curve, as the board swept it", loc="left")
    amps.set_ylabel("Current (A)")
    watts.set(xlabel="Voltage (V)", ylabel="Power (W)", xlim=(0, None))
    save_figure(figure, path)

"""Pictures of what a board measured: a sweep, and a run of tracking."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pvpeak.models import Array, Parameters
from pvpeak.views.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure, save_figure

# Each panel of a log's plot: the columns to try in turn, with their labels, and its colour.
_PANELS = (
    ({"power_w": "Power (W)"}, BLUE),
    ({"voltage_v": "Panel (V)"}, GREEN),
    ({"irradiance_w_m2": "Light (W/m²)", "light": "Light\n(of calibration)"}, ORANGE),
    ({"temp_cell_c": "Cells (°C)", "warming_k": "Cells (K from\ncalibration)"}, RED),
    ({"battery_v": "Battery (V)"}, GREY),
)


def time_unit(span_s: float) -> tuple[float, str]:
    """Return the seconds in the unit that suits this span, and the axis label."""
    if span_s > 4 * 3600:
        return 3600.0, "Time (h)"
    return (60.0, "Time (min)") if span_s > 600 else (1.0, "Time (s)")


def plot_log(columns: Mapping[str, Array], path: Path) -> None:
    shown = []
    for choices, colour in _PANELS:
        known = [name for name in choices if name in columns and np.isfinite(columns[name]).any()]
        shown += [(columns[name], choices[name], colour) for name in known[:1]]
    figure = new_figure(9, 2 + 1.3 * len(shown))
    panels = figure.subplots(len(shown), sharex=True, height_ratios=[2] + [1] * (len(shown) - 1))
    unit_s, label = time_unit(float(np.ptp(columns["time_s"])))
    gaps = _gaps(columns["time_s"])
    times = np.insert(columns["time_s"] / unit_s, gaps, np.nan)
    for axes, (values, name, colour) in zip(panels, shown, strict=True):
        line = np.insert(values, gaps, np.nan)
        axes.plot(
            times, line, ".-", color=colour, linewidth=1.2, markersize=3, markevery=_alone(line)
        )
        axes.set_ylabel(name)
        axes.ticklabel_format(useOffset=False)
    panels[0].set_ylim(0, 1.08 * max(float(columns["power_w"].max()), 1e-3))
    panels[0].set_title("What the board reported while it tracked", loc="left")
    panels[-1].set_xlabel(label)
    figure.align_ylabels()
    save_figure(figure, path)


def _gaps(time_s: Array) -> np.ndarray:
    """Return each row that follows a stretch with no readings, across which no line belongs."""
    steps = np.diff(time_s)
    usual_s = float(np.median(np.abs(steps))) if steps.size else 0.0
    return np.flatnonzero((steps < 0) | (steps > max(2.0, 10 * usual_s))) + 1


def _alone(values: Array) -> np.ndarray:
    """Return which values have no neighbour, so that a line would not show them."""
    known = np.pad(np.isfinite(values), 1)
    return np.asarray(known[1:-1] & ~known[:-2] & ~known[2:])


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

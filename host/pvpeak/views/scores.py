"""The plot of a simulation: the power, the voltage against the true peak's, and the loss."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from pvpeak.device.trackers import tracker_names
from pvpeak.prefixes import PrefixedUnit
from pvpeak.sim.scoring.result import Simulation
from pvpeak.sim.scoring.score import Score, TraceRow
from pvpeak.views.figures import GREY, INK, line_style, literal, new_figure
from pvpeak.views.tracking.log_plot import time_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_AVAILABLE_GREY, _FAULT_COLOUR = "#E2E2E2", "#B2182B"
_LIT_SHARE = 0.01  # of the greatest power: in less, the voltage does not set the panel's scale
_MARKERS = "os^Dv<>p"
_MARKS_A_LINE = 10


def draw_simulation(simulation: Simulation) -> "Figure":
    figure = new_figure(8, 7, title=f"Simulated tracking: {simulation.weather}")
    power, voltage, loss = figure.subplots(3, sharex=True, height_ratios=(3, 3, 2))
    runs = simulation.runs
    unit_s, time_label = time_unit(runs[0].simulated_s)
    truth = _columns(runs[0])
    time = truth["time_s"] / unit_s
    watts = PrefixedUnit.suiting(float(np.nanmax(truth["available_w"])), "W")
    lost = PrefixedUnit.suiting(
        max(run.energy_available_j - run.energy_harvested_j for run in runs), "J"
    )

    available = truth["available_w"] * watts.factor
    power.fill_between(time, available, color=_AVAILABLE_GREY, linewidth=0, label="Available power")
    v_mp = np.where(truth["available_w"] > 0, truth["v_mp"], np.nan)
    voltage.plot(time, v_mp, color=INK, linewidth=4, alpha=0.3, label="True $V_{mp}$")
    for place, run in enumerate(runs):
        trace, style = _columns(run), _style(runs, place)
        label = f"{literal(run.tracker)}: {100 * run.efficiency:z.3f} %"
        power.plot(time, trace["power_w"] * watts.factor, **style)
        voltage.plot(time, trace["voltage_v"], **style)
        # A label that begins with an underscore would be left out of the legend.
        loss.plot(time, _lost_j(trace) * lost.factor, label=f"\u200b{label}", **style)

    power.set(ylabel=f"Power ({watts.name})", xlim=(0, runs[0].simulated_s / unit_s))
    power.set_ylim(bottom=0)
    voltage.set(ylabel="Panel voltage (V)", ylim=_voltage_range(runs))
    loss.set(xlabel=time_label, ylabel=f"Energy lost so far ({lost.name})")
    loss.set_ylim(bottom=0)
    _mark_stretches_and_faults([power, voltage, loss], simulation, unit_s)
    return figure


def _columns(run: Score) -> dict[str, Any]:
    """Return the trace by column, each row at the middle of its span, with gaps between runs."""
    rows = np.array(run.trace, dtype=float)
    span_s = np.diff(rows[:, 0], prepend=0.0)
    rows[:, 0] -= span_s / 2
    breaks = np.flatnonzero(np.diff(rows[:, -1])) + 1
    table = np.insert(np.column_stack([rows, span_s]), breaks, np.nan, axis=0)
    return dict(zip([*TraceRow._fields, "span_s"], table.T, strict=True))


def _lost_j(trace: dict[str, Any]) -> Any:
    losses = (trace["available_w"] - trace["power_w"]) * trace["span_s"]
    return np.where(np.isnan(losses), np.nan, np.nancumsum(losses))


def _style(runs: list[Score], place: int) -> dict[str, Any]:
    """A built-in tracker keeps its look. Staggered markers show lines that lie on each other."""
    built_in = tracker_names()
    names = [*built_in, *(run.tracker for run in runs if run.tracker not in built_in)]
    index = names.index(runs[place].tracker)
    every = max(len(runs), len(runs[place].trace) // _MARKS_A_LINE)
    return line_style(index) | {
        "linewidth": 1.1,
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 4,
        "markevery": (place * every // len(runs), every),
        "zorder": 3 + len(runs) - place,
    }


def _voltage_range(runs: list[Score]) -> tuple[float, float]:
    """Return a range that holds every voltage while there is light, so that night does not."""
    lit_w = _LIT_SHARE * max(row.available_w for row in runs[0].trace)
    rows = [row for run in runs for row in run.trace if row.available_w >= lit_w]
    volts = [volts for row in rows for volts in (row.voltage_v, row.v_mp)]
    margin = 0.05 * (max(volts) - min(volts)) + 0.005 * max(volts)
    return min(volts) - margin, max(volts) + margin


def _mark_stretches_and_faults(panels: list["Axes"], simulation: Simulation, unit_s: float) -> None:
    """Each stretch of the sky is a run of its own, in which each fault happens afresh."""
    start_s = 0.0
    for _, rows in groupby(simulation.runs[0].trace, lambda row: row.stretch):
        end_s = max(row.time_s for row in rows)
        for axes in panels if start_s else ():
            axes.axvline(start_s / unit_s, color=GREY, linewidth=0.8, label="A separate run begins")
        for level, fault in enumerate(simulation.faults):
            if start_s + fault.start_s < end_s:
                # With no end given, only its beginning is known: many faults are over at once.
                lasts_s = fault.end_s if fault.end_s < np.inf else fault.start_s
                span = (start_s + fault.start_s) / unit_s, min(start_s + lasts_s, end_s) / unit_s
                _mark_fault(panels, "" if start_s else fault.name, span, level)
        start_s = end_s


def _mark_fault(panels: list["Axes"], name: str, span: tuple[float, float], level: int) -> None:
    for axes in panels:
        axes.axvspan(*span, color=_FAULT_COLOUR, alpha=0.1, linewidth=0)
        axes.axvline(span[0], color=_FAULT_COLOUR, linewidth=0.9, label="A fault begins")
    in_right_half = span[0] > panels[0].get_xlim()[1] / 2
    panels[0].annotate(
        name,
        (span[0], 1),
        xycoords=("data", "axes fraction"),
        xytext=(0, 3 + 10 * (level % 3)),
        textcoords="offset points",
        horizontalalignment="right" if in_right_half else "left",
        color=_FAULT_COLOUR,
        fontsize=8,
    )

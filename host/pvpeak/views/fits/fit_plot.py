"""The picture of a fit: the points, the I-V and P-V curves, the MPP and the residuals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pvpeak.curves import Curve
from pvpeak.models import Array, PanelModel
from pvpeak.views.figures import BLUE, COLOURS, GREY, RED, literal, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#222222"
_PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k"}
_STRAY_MARKS = "x+12"
_MOST_IN_LEGEND = 8
_LONGEST_NAME = 70


@dataclass(frozen=True)
class Trace:
    """A measured curve, what to call it, and the model at the conditions of that curve."""

    name: str
    curve: Curve
    model: PanelModel


@dataclass(frozen=True)
class _Scale:
    factor: float
    unit: str

    @classmethod
    def of(cls, size: float, unit: str) -> "_Scale":
        thousands = min(max(math.floor(math.log10(max(size, 1e-12) * 2) / 3), -3), 1)
        return cls(1000.0**-thousands, _PREFIXES[thousands] + unit)


def plot_fit(traces: Sequence[Trace]) -> "Figure":
    """Draw one fitted curve, or several that were fitted together."""
    figure = new_figure(9, 8.5)
    current, power, residual = figure.subplots(3, 1, sharex=True, height_ratios=(5, 3.2, 2))
    peaks = [trace.model.key_points() for trace in traces]
    peak = max(peaks, key=lambda points: points.p_mp)
    errors = [trace.curve.current - trace.model.current(trace.curve.voltage) for trace in traces]
    rmse = float(np.sqrt(np.mean(np.concatenate(errors) ** 2)))
    area = "/cm²" if traces[0].curve.per_cm2 else ""
    amperes, watts = _Scale.of(peak.i_sc, f"A{area}"), _Scale.of(peak.p_mp, f"W{area}")
    small = _Scale.of(rmse, f"A{area}")

    for index, (trace, error) in enumerate(zip(traces, errors, strict=True)):
        curve, alone = trace.curve, len(traces) == 1
        style = _point_style(curve, BLUE if alone else COLOURS[index % len(COLOURS)])
        name = f"Measured, {curve.voltage.size:,} points" if alone else _shortened(trace.name)
        label = name if index < _MOST_IN_LEGEND else None
        current.plot(curve.voltage, curve.current * amperes.factor, label=label, **style)
        power.plot(curve.voltage, curve.voltage * curve.current * watts.factor, **style)
        residual.plot(curve.voltage, error * small.factor, **style)
        voltage = _span(curve, peaks[index].v_oc)
        fitted = trace.model.current(voltage)
        label = f"{trace.model.kind.capitalize()}-diode model" if index == len(traces) - 1 else None
        current.plot(voltage, fitted * amperes.factor, color=_INK, linewidth=1.2, label=label)
        power.plot(voltage, voltage * fitted * watts.factor, color=_INK, linewidth=1.2)
    _mark_left_out(current, [trace.curve for trace in traces], amperes)

    star: dict[str, Any] = {"color": RED, "marker": "*", "markersize": 14, "linestyle": ""}
    label = (
        f"MPP: {peak.p_mp * watts.factor:.4g} {watts.unit} at {peak.v_mp:.4g} V, "
        f"{peak.i_mp * amperes.factor:.4g} {amperes.unit}"
    )
    v_mp = [points.v_mp for points in peaks]
    current.plot(v_mp, [points.i_mp * amperes.factor for points in peaks], label=label, **star)
    power.plot(v_mp, [points.p_mp * watts.factor for points in peaks], **star)
    highest = max(peak.p_mp, *(trace.curve.power_max for trace in traces)) * watts.factor
    power.set_ylim(-0.1 * highest, 1.15 * highest)  # the power taken in beyond Voc would dwarf it

    for axes in (current, power, residual):
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    current.set_ylabel(f"Current ({amperes.unit})")
    power.set_ylabel(f"Power ({watts.unit})")
    residual.set_ylabel(f"Measured − model\n({small.unit})")
    residual.set_xlabel("Voltage (V)")
    residual.set_title(f"RMSE {rmse * small.factor:.3g} {small.unit}", loc="right", fontsize=10)
    idle = any(
        ((strays.voltage < peak.v_mp / 2) & (strays.current < peak.i_mp / 2)).any()
        for strays in traces[0].curve.left_out
    )
    current.legend(loc="center left" if idle else "lower left", fontsize=9)
    title = _shortened(traces[0].name) if len(traces) == 1 else f"{len(traces)} sweeps, one model"
    figure.suptitle(title)
    figure.align_ylabels()
    return figure


def _point_style(curve: Curve, colour: str) -> dict[str, Any]:
    many = curve.voltage.size > 300
    return {
        "color": colour,
        "marker": "o",
        "linestyle": "",
        "markersize": 2.5 if many else 4.5,
        "markeredgewidth": 0,
        "alpha": 0.5 if many else 0.9,
        "rasterized": curve.voltage.size > 5000,
    }


def _span(curve: Curve, v_oc: float) -> Array:
    """From short circuit to open circuit and through every point, but not far past the last."""
    last = float(curve.voltage.max())
    return np.linspace(min(curve.voltage.min(), 0), max(last, min(v_oc, 2 * last)), 400)


def _mark_left_out(axes: "Axes", curves: list[Curve], amperes: _Scale) -> None:
    """Mark the points that were not fitted, but for any so far out that the rest would shrink."""
    kept = np.hstack([(curve.voltage, curve.current) for curve in curves])
    reach = 2 * np.abs(kept).max(axis=1)
    for index, strays in enumerate(strays for curve in curves for strays in curve.left_out):
        near = (abs(strays.voltage) <= reach[0]) & (abs(strays.current) <= reach[1])
        beyond = "" if near.all() else f" ({np.count_nonzero(~near):,} beyond the frame)"
        axes.plot(
            strays.voltage[near],
            strays.current[near] * amperes.factor,
            _STRAY_MARKS[index % len(_STRAY_MARKS)],
            color=GREY,
            markersize=5,
            label=f"Left out: {strays}{beyond}" if index < len(_STRAY_MARKS) else None,
        )


def _shortened(name: str) -> str:
    """Matplotlib leaves a label that begins with an underscore out of the legend."""
    short = name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"
    return f" {literal(' '.join(short.split()))}"

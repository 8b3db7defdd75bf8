"""The picture of a fit: the points, the I-V and P-V curves, the MPP and the residuals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from pvpeak.curves import Curve
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.from_files.selection import title_of
from pvpeak.models import Array, PanelModel
from pvpeak.prefixes import PrefixedUnit
from pvpeak.text import counted
from pvpeak.views.figures import COLOURS, GREY, INK, RED, colour_scale, literal, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A sweep's marks point the way it ran.
DIRECTION_MARKS = {"forward": ">", "reverse": "<"}
_LEFT_OUT_MARKS = "x+12"
_LONGEST_NAME = 70
_CROWDED, _RASTERISED = 300, 5_000  # points


@dataclass(frozen=True)
class _Trace:
    """A measured sweep, and the model at the conditions of that sweep."""

    curve: Curve
    model: PanelModel

    @property
    def errors(self) -> Array:
        return self.curve.current - self.model.current(self.curve.voltage)


def draw_fits(fits: Sequence[Fitted]) -> "Figure":
    """Draw one fit, of one curve or several, or a few fits over each other."""
    traces = [
        _Trace(sweep, fit.model_of(curve))
        for fit in fits
        for curve in fit.curves
        for sweep in curve.parts or (curve,)
    ]
    figure = new_figure(6.5, 6.5, _title(fits))
    current, power, residual = figure.subplots(3, 1, sharex=True, height_ratios=(5, 3.2, 2))
    peaks = [trace.model.key_points() for trace in traces]
    peak = max(peaks, key=lambda points: points.p_mp)
    errors = [trace.errors for trace in traces]
    rmse = float(np.sqrt(np.mean(np.concatenate(errors) ** 2)))
    area = "/cm²" if traces[0].curve.per_cm2 else ""
    amperes, watts = (
        PrefixedUnit.suiting(peak.i_sc, f"A{area}"),
        PrefixedUnit.suiting(peak.p_mp, f"W{area}"),
    )
    small = PrefixedUnit.suiting(rmse, f"A{area}")

    styles = _point_styles(figure, [trace.curve for trace in traces])
    for trace, error, style, own_peak in zip(traces, errors, styles, peaks, strict=True):
        curve = trace.curve
        current.plot(curve.voltage, curve.current * amperes.factor, **style)
        power.plot(curve.voltage, curve.voltage * curve.current * watts.factor, **style)
        residual.plot(curve.voltage, error * small.factor, **style)
        voltage = _span(curve, own_peak.v_oc)
        fitted = trace.model.current(voltage)
        line = {"color": INK, "linewidth": 1.0 if len(traces) <= len(COLOURS) else 0.4}
        current.plot(voltage, fitted * amperes.factor, **line)
        power.plot(voltage, voltage * fitted * watts.factor, **line)
    label = f"{traces[0].model.kind.capitalize()}-diode model, RMSE {small.text(rmse, 3)}"
    current.plot([], [], color=INK, linewidth=1, label=label)

    star: dict[str, Any] = {"color": RED, "marker": "*", "linestyle": "", "markeredgecolor": INK}
    star |= {"markersize": 11 if len(traces) <= len(COLOURS) else 6, "markeredgewidth": 0.5}
    which = "MPP" if len(set(peaks)) == 1 else "MPP, highest"
    label = f"{which}: {watts.text(peak.p_mp)} at {peak.v_mp:.4g} V, {amperes.text(peak.i_mp)}"
    v_mp = [points.v_mp for points in peaks]
    current.plot(v_mp, [points.i_mp * amperes.factor for points in peaks], label=label, **star)
    power.plot(v_mp, [points.p_mp * watts.factor for points in peaks], **star)
    _mark_left_out(current, [trace.curve for trace in traces], amperes)

    highest = max(peak.p_mp, *(trace.curve.power_max for trace in traces)) * watts.factor
    power.set_ylim(-0.1 * highest, 1.15 * highest)  # the power taken in beyond Voc would dwarf it
    for axes in (current, power, residual):
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    current.set_ylabel(f"Current ({amperes.name})")
    power.set_ylabel(f"Power ({watts.name})")
    residual.set(xlabel="Voltage (V)", ylabel=f"Measured −\nmodel ({small.name})")
    return figure


def short_title(curve: Curve) -> str:
    """Return a curve's name without its folder, which has no place in a figure."""
    return _shortened(title_of(replace(curve, file=PurePath(curve.file).name)))


def _title(fits: Sequence[Fitted]) -> str:
    curves = [curve for fit in fits for curve in fit.curves]
    if len(curves) == 1:
        return short_title(curves[0])
    what = f"{len(curves)} sweeps, {'one model' if len(fits) == 1 else 'a model for each'}"
    one_file = len({curve.file for curve in curves}) == 1
    return f"{_shortened(PurePath(curves[0].file).name)}: {what}" if one_file else what


def _point_styles(figure: "Figure", curves: list[Curve]) -> list[dict[str, Any]]:
    """Give each curve a colour and a name, or else a place on a colour bar."""
    if len(curves) <= len(COLOURS):
        colours: Sequence[Any] = COLOURS
        labels = _names(curves)
    else:
        lights = [curve.irradiance for curve in curves if curve.irradiance is not None]
        if len(lights) == len(curves) and len(set(lights)) > 1:
            colours = colour_scale(figure, lights, "Irradiance (W/m²)")
        else:
            colours = colour_scale(figure, range(1, len(curves) + 1), "Sweep, in order")
        labels = [f"Measured {curve.direction}".strip() for curve in curves]
    both_ways = set(DIRECTION_MARKS) <= {curve.direction for curve in curves}
    count = sum(curve.voltage.size for curve in curves)
    return [
        {
            "label": label,
            "color": colour,
            "marker": DIRECTION_MARKS.get(curve.direction, "o") if both_ways else "o",
            "linestyle": "",
            "markersize": 3 if count > _CROWDED else 5,
            "markeredgewidth": 0,
            "alpha": 0.7 if count > _CROWDED else 0.9,
            "rasterized": count > _RASTERISED,
        }
        for curve, colour, label in zip(curves, colours, labels, strict=False)
    ]


def _names(curves: list[Curve]) -> list[str]:
    if len(curves) == 1:
        return [f"Measured, {curves[0].voltage.size:,} points"]
    files = {curve.file for curve in curves}
    same_names = len({PurePath(file).name for file in files}) < len(files)
    names = []
    for curve in curves:
        name = _shortened(title_of(curve)) if same_names else short_title(curve)
        if len(files) == 1 and curve.label:
            name = _shortened(curve.label)
        if curve.irradiance is not None and curve.temp_cell is not None:
            name += f", {curve.irradiance:.4g} W/m², {curve.temp_cell:.3g} °C"
        # Matplotlib leaves a label that begins with an underscore out of the legend.
        names.append(literal(f" {name}" if name.startswith("_") else name))
    return names


def _span(curve: Curve, v_oc: float) -> Array:
    """From short circuit to open circuit and through every point, but not far past the last."""
    last = float(curve.voltage.max())
    return np.linspace(min(curve.voltage.min(), 0), max(last, min(v_oc, 2 * last)), 400)


def _mark_left_out(axes: "Axes", curves: list[Curve], amperes: PrefixedUnit) -> None:
    """Mark the points that were not fitted, but for any so far out that the rest would shrink."""
    kept = np.hstack([(curve.voltage, curve.current) for curve in curves])
    reach = 2 * np.abs(kept).max(axis=1, keepdims=True)
    by_reason: dict[str, list[Array]] = {}
    for group in (group for curve in curves for group in curve.left_out):
        by_reason.setdefault(group.reason, []).append(np.array([group.voltage, group.current]))
    for index, (reason, groups) in enumerate(by_reason.items()):
        points = np.hstack(groups)
        near = (np.abs(points) <= reach).all(axis=0)
        beyond = "" if near.all() else f" ({np.count_nonzero(~near):,} beyond the frame)"
        axes.plot(
            points[0, near],
            points[1, near] * amperes.factor,
            _LEFT_OUT_MARKS[index % len(_LEFT_OUT_MARKS)],
            color=GREY,
            markersize=5,
            label=literal(f"Left out: {counted(len(near), 'point')} {reason}{beyond}"),
        )


def _shortened(name: str) -> str:
    short = name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"
    return " ".join(short.split())

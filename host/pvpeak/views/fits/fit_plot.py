"""The picture of a fit: the points, the I-V and P-V curves, the MPP and the residuals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from pvpeak.curves import Curve
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.from_files.selection import title_of
from pvpeak.models import Array, KeyPoints, PanelModel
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
_CROWDED, _RASTERISED = 600, 5_000  # points
_LONG_TAIL = 2.0  # a reverse current of this many times the forward one is not drawn whole


@dataclass(frozen=True)
class _Trace:
    """A measured sweep, and the model at the conditions of that sweep."""

    curve: Curve
    model: PanelModel

    @property
    def errors(self) -> Array:
        return self.curve.current - self.model.current(self.curve.voltage)


class _Panels:
    """The current, the power and the residuals above each other, in units that suit them."""

    def __init__(self, title: str, peak: KeyPoints, rmse: float, per_cm2: bool) -> None:
        self.figure = new_figure(6.5, 6.5, title)
        panels = self.figure.subplots(3, 1, sharex=True, height_ratios=(5, 3.2, 2.3))
        self.current, self.power, self.residual = panels
        area = "/cm²" if per_cm2 else ""
        self.amperes = PrefixedUnit.suiting(peak.i_sc, f"A{area}")
        self.watts = PrefixedUnit.suiting(peak.p_mp, f"W{area}")
        self.error_unit = PrefixedUnit.suiting(rmse, f"A{area}")
        self.current.set_ylabel(f"Current ({self.amperes.name})")
        self.power.set_ylabel(f"Power ({self.watts.name})")
        self.residual.set_ylabel(f"Measured −\nmodel ({self.error_unit.name})")
        self.residual.set_xlabel("Voltage (V)")

    def plot(self, voltage: Array, current: Array, **style: Any) -> None:
        self.current.plot(voltage, current * self.amperes.factor, **style)
        self.power.plot(voltage, voltage * current * self.watts.factor, **style)

    def add_key(self, label: str, **style: Any) -> None:
        self.current.plot([], [], label=label, **style)


def draw_fits(fits: Sequence[Fitted]) -> "Figure":
    """Draw one fit, of one curve or several, or a few fits over each other."""
    traces = [
        _Trace(sweep, fit.model_of(curve))
        for fit in fits
        for curve in fit.curves
        for sweep in curve.parts or (curve,)
    ]
    curves = [trace.curve for trace in traces]
    peaks = [trace.model.key_points() for trace in traces]
    highest = max(peaks, key=lambda points: points.p_mp)
    rmse = float(np.sqrt(np.mean(np.concatenate([trace.errors for trace in traces]) ** 2)))
    panels = _Panels(_title(fits), highest, rmse, curves[0].per_cm2)

    one_model = len(set(peaks)) == 1
    for trace, style, peak in zip(traces, _point_styles(panels.figure, curves), peaks, strict=True):
        panels.plot(trace.curve.voltage, trace.curve.current, **style)
        panels.residual.plot(trace.curve.voltage, trace.errors * panels.error_unit.factor, **style)
        voltage = _span(trace.curve, peak.v_oc)
        colour = INK if one_model else style["color"]
        panels.plot(voltage, trace.model.current(voltage), color=colour, linewidth=0.9)
    models = f"{traces[0].model.kind.capitalize()}-diode model{'s' if len(fits) > 1 else ''}"
    panels.add_key(f"{models}, RMSE {panels.error_unit.text(rmse, 3)}", color=INK, linewidth=0.9)

    _mark_peaks(panels, peaks, highest)
    _mark_left_out(panels.current, curves, panels.amperes)
    _frame_the_power_quadrant(panels, curves, highest)
    return panels.figure


def _mark_peaks(panels: _Panels, peaks: list[KeyPoints], highest: KeyPoints) -> None:
    one_peak = len(set(peaks)) == 1
    panels.plot(
        np.array([peak.v_mp for peak in peaks]),
        np.array([peak.i_mp for peak in peaks]),
        label=(
            f"{'MPP' if one_peak else 'MPP, highest'}: {panels.watts.text(highest.p_mp)} at "
            f"{highest.v_mp:.4g} V, {panels.amperes.text(highest.i_mp)}"
        ),
        linestyle="",
        marker="*",
        markersize=11 if one_peak else 8,
        markerfacecolor=RED if one_peak else "white",
        markeredgecolor=INK,
        markeredgewidth=0.5,
    )


def _frame_the_power_quadrant(panels: _Panels, curves: list[Curve], peak: KeyPoints) -> None:
    """What a panel takes in beyond open circuit can dwarf what it delivers."""
    most_power = max(peak.p_mp, *(curve.power_max for curve in curves)) * panels.watts.factor
    panels.power.set_ylim(-0.1 * most_power, 1.15 * most_power)
    current = np.concatenate([curve.current for curve in curves])
    if current.min() < -_LONG_TAIL * current.max():
        top = 1.15 * current.max()
        panels.current.set_ylim(-top * panels.amperes.factor, top * panels.amperes.factor)
        below = counted(int(np.count_nonzero(current < -top)), "fitted point")
        panels.current.set_title(f"Below the frame: {below}", loc="right", fontsize=8)
    for axes in (panels.current, panels.power, panels.residual):
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    panels.residual.margins(y=0.1)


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
            "markersize": 3 if count > _CROWDED else 4.5,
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

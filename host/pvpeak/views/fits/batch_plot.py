"""The picture of many fits: how the peak and the parameters change from curve to curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pvpeak.curves import Curve
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array
from pvpeak.prefixes import PrefixedUnit
from pvpeak.tables.dates import parse_moments
from pvpeak.views.figures import BLUE, COLOURS, GREY, ORANGE, colour_scale, new_figure
from pvpeak.views.fits.fit_plot import DIRECTION_MARKS, draw_fits
from pvpeak.views.tracking.log_plot import time_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Each panel's quantity, label and unit, and what a current density makes of that unit.
_PANELS = (
    ("p_mp", "Maximum power", "W", "/cm²"),
    ("v_oc", "Open-circuit voltage", "V", ""),
    ("resistance_series", "Series resistance", "Ω", "·cm²"),
    ("resistance_shunt", "Shunt resistance", "Ω", "·cm²"),
    ("nNsVth", "n·Ns·kT/q", "V", ""),
    ("rmse_current", "RMSE of current", "A", "/cm²"),
)
_LOGARITHMIC_SPAN = 30  # a panel whose values span more than this factor has a logarithmic axis
_MOST_WITH_ERROR_BARS = 100
_STEP_WARNINGS = ("steps", "light-changed")
_STEADY_LIGHT = 0.2  # light that varies by less than this share is no axis to plot against
_LONGEST_GAP = 0.25  # of the whole time. With a longer one, the curves would bunch at its ends


@dataclass(frozen=True)
class _Marks:
    """Where each fit goes along the axis, its colour, and the groups that share a kind of mark."""

    places: Array
    colours: Any
    groups: list[tuple[NDArray[np.bool_], str, str | None]]  # who, their mark, and its label


def draw_batch(fits: Sequence[Fitted]) -> "Figure":
    """Draw a few fits as curves, and many as points against the light, the time or their order."""
    if len(fits) <= len(COLOURS):
        return draw_fits(fits)
    curves, results = [fit.curves[0] for fit in fits], [fit.result for fit in fits]
    files = {curve.file for curve in curves}
    source = PurePath(files.pop()).name if len(files) == 1 else f"{len(files):,} files"
    figure = new_figure(8, 7, f"{source}: {len(fits):,} fits")
    panels = figure.subplots(3, 2, sharex=True)

    places, place_label = _places(curves)
    marks = _marks(figure, fits, places)
    for axes, (name, label, si_unit, per_area) in zip(panels.flat, _PANELS, strict=True):
        if name == "nNsVth" and all(result.idealities for result in results):
            name, label, si_unit = "ideality", "Ideality factor", ""
        unit = si_unit + (per_area if curves[0].per_cm2 else "")
        _draw_panel(axes, marks, *_values(results, name), label, unit)
    for axes in panels[-1]:
        axes.set_xlabel(place_label)
    return figure


def _places(curves: Sequence[Curve]) -> tuple[Array, str]:
    """Return each curve's place along the axis, and its label. What is not known is NaN."""
    irradiances = np.array([curve.irradiance for curve in curves], dtype=float)
    if np.ptp(irradiances) > _STEADY_LIGHT * irradiances.max():
        return irradiances, "Irradiance (W/m²)"
    seconds = _seconds_since_first(curves)
    if np.diff(np.sort(seconds)).max() < _LONGEST_GAP * seconds.max():
        unit_s, label = time_unit(seconds.max())
        return seconds / unit_s, label
    return np.arange(1.0, len(curves) + 1), "Curve, in order"


def _seconds_since_first(curves: Sequence[Curve]) -> Array:
    """Return NaN unless every curve has a time, and their dates can be read in only one way."""
    first, *others = (
        moments - moments.min()
        for moments in parse_moments([curve.time or "" for curve in curves]).values()
    )
    unambiguous = all(np.array_equal(first, other) for other in others)
    return first if unambiguous else np.full(len(curves), np.nan)


def _has_steps(result: FitResult) -> bool:
    return any(warning.code in _STEP_WARNINGS for warning in result.warnings)


def _marks(figure: "Figure", fits: Sequence[Fitted], places: Array) -> _Marks:
    curves = [fit.curves[0] for fit in fits]
    directions = np.array([curve.direction for curve in curves])
    dented = np.array([_has_steps(fit.result) for fit in fits])
    both_ways = set(DIRECTION_MARKS) <= set(directions)
    groups: list[tuple[NDArray[np.bool_], str, str | None]] = []
    if both_ways:
        for direction in sorted(set(directions)):
            mark, label = DIRECTION_MARKS.get(direction, "o"), direction.capitalize() or None
            groups.append(((directions == direction) & ~dented, mark, label))
    else:
        groups.append((~dented, "o", None))
    groups.append((dented, "x", "A curve with steps or dips, which no diode model describes"))

    temperatures = np.array([curve.temp_cell for curve in curves], dtype=float)
    colours: Any = np.where(both_ways & (directions == "reverse"), ORANGE, BLUE)
    if np.ptp(temperatures) > 0:
        colours = colour_scale(figure, temperatures.tolist(), "Cell temperature (°C)")
    return _Marks(places, colours, [group for group in groups if group[0].any()])


def _draw_panel(
    axes: "Axes", marks: _Marks, values: Array, errors: Array, label: str, si_unit: str
) -> None:
    shown = values[np.isfinite(values)]
    unit = PrefixedUnit.suiting(float(shown.max(initial=0)) if si_unit else 1, si_unit)
    spans_decades = shown.size and shown.max() > _LOGARITHMIC_SPAN * shown.min() > 0
    if spans_decades and not si_unit.startswith("W"):  # power is in proportion to the light
        unit = PrefixedUnit(1.0, si_unit)
        axes.set_yscale("log")
    places, values, errors = marks.places, values * unit.factor, errors * unit.factor
    few = len(values) <= _MOST_WITH_ERROR_BARS
    if few:
        axes.errorbar(places, values, errors, fmt="none", ecolor=GREY, linewidth=0.7, zorder=1)
    for chosen, mark, meaning in marks.groups:
        crossed = mark == "x"
        axes.scatter(
            places[chosen],
            values[chosen],
            s=22 if few else 7,
            c=GREY if crossed else marks.colours[chosen],
            marker=mark,
            linewidths=0.6 if crossed else 0,
            label=meaning,
        )
    if missing := len(values) - shown.size:
        axes.set_title(f"Not shown: {missing:,} not determined", loc="right", fontsize=8)
    axes.set_ylabel(f"{label} ({unit.name})" if si_unit else label, fontsize=9)


def _values(results: Sequence[FitResult], name: str) -> tuple[Array, Array]:
    """Return each fit's value and standard error. A value that its curve did not set is NaN."""
    parameter = name.replace("ideality", "nNsVth")
    values, errors = [], []
    for result in results:
        known = {**result.key_points, **result.parameters, **result.idealities, **result.errors}
        unsettled = result.parameters if _has_steps(result) else result.not_determined
        hidden = parameter in unsettled or parameter in result.at_bound
        values.append(np.nan if hidden else known[name])
        errors.append(result.quotable_errors().get(name, np.nan))
    return np.array(values), np.array(errors)

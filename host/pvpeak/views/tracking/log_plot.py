"""The picture of a run of tracking: what the board measured, and what it was doing."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from pvpeak.device.monitoring.rows import Columns, gaps
from pvpeak.models import Array
from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    literal,
    new_figure,
)
from pvpeak.views.tracking.wording import SECONDS_PER_HOUR

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Each panel: the columns to try in turn, with a name and a unit, and then its colour.
_PANELS = (
    ({"power_w": ("Power", "W")}, BLUE),
    ({"voltage_v": ("Panel", "V")}, GREEN),
    ({"irradiance_w_m2": ("Light", "W/m²"), "light": ("Light", "of the\ncalibration")}, ORANGE),
    ({"temp_cell_c": ("Cells", "°C"), "warming_k": ("Cells", "K from\ncalibration")}, RED),
    ({"battery_v": ("Battery", "V")}, GREY),
    ({"battery_a": ("Battery", "A")}, SKY),
    ({"battery_temp_c": ("Battery", "°C")}, INK),
    ({"energy_wh": ("Energy", "Wh")}, PURPLE),
)
_PREFIXED_UNITS = ("W", "V", "A", "Wh")
_BANDS = {"state": ("State", INK), "limit": ("Limit", RED)}
_MOST_BAND_ROWS = 12
_BAND_ROW_HEIGHT = 0.2  # of a panel's
_SECONDS_PER_DAY = 86400


def time_unit(span_s: float) -> tuple[float, str]:
    """Return the seconds in the unit that suits this span, and the axis label."""
    if span_s > 4 * 3600:
        return 3600.0, "Time (h)"
    return (60.0, "Time (min)") if span_s > 600 else (1.0, "Time (s)")


def draw_log(columns: Columns) -> "Figure":
    if "energy_j" in columns:
        columns = columns | {"energy_wh": columns["energy_j"] / SECONDS_PER_HOUR}
    lines = _lines_to_show(columns)
    bands = {name: rows for name in _BANDS if (rows := _band_rows(columns, name))}
    heights = [1.7] + [1.0] * (len(lines) - 1)
    heights += [_BAND_ROW_HEIGHT * (len(rows) + 1) for rows in bands.values()]
    figure = new_figure(8, 1 + 1.05 * sum(heights), title="What the board reported")
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]

    seconds, times = _time_axis(panels[-1], columns)
    breaks = gaps(seconds)
    for axes, (values, name, unit, colour) in zip(panels, lines, strict=False):
        _draw_line(axes, times, np.insert(values, breaks, np.nan), breaks, (name, unit), colour)
    panels[0].set_ylim(bottom=0, top=1.08 * panels[0].get_ylim()[1])
    for axes, (name, rows) in zip(panels[len(lines) :], bands.items(), strict=True):
        _draw_band(axes, times, columns[name], breaks, rows, _BANDS[name][1])
        axes.set_ylabel(_BANDS[name][0], rotation=0, ha="right", va="center")
    return figure


def _lines_to_show(columns: Columns) -> list[tuple[Array, str, str, str]]:
    lines = []
    for choices, colour in _PANELS:
        known = [name for name in choices if name in columns and np.isfinite(columns[name]).any()]
        if known:
            lines.append((columns[known[0]], *choices[known[0]], colour))
    return lines or [(np.full(len(columns["time_s"]), np.nan), "Power", "W", BLUE)]


def _time_axis(axes: "Axes", columns: Columns) -> tuple[Array, Array]:
    """Label the axis. Return each row's time in seconds, and in the axis's own unit."""
    from matplotlib import dates

    if "clock" not in columns:
        unit_s, label = time_unit(float(np.ptp(columns["time_s"])))
        axes.set_xlabel(label)
        return columns["time_s"], columns["time_s"] / unit_s
    first = columns["clock"][0]
    seconds = np.array([(clock - first).total_seconds() for clock in columns["clock"]])
    locator = dates.AutoDateLocator(tz=first.tzinfo, maxticks=9)  # type: ignore[no-untyped-call]
    # Matplotlib's own steps go from 1 to 5, which can leave a single tick.
    locator.intervald[dates.SECONDLY] = locator.intervald[dates.MINUTELY] = [1, 2, 5, 10, 15, 30]
    if np.ptp(seconds) > _SECONDS_PER_DAY:
        pattern = "%H:%M\n%d %b"
    else:
        pattern = "%H:%M" if np.ptp(seconds) > 600 else "%H:%M:%S"
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.DateFormatter(pattern, tz=first.tzinfo))  # type: ignore[no-untyped-call]
    axes.set_xlabel(f"Time of day, from {first:%Y-%m-%d} (UTC{first:%z})")
    return seconds, (first.timestamp() + seconds) / _SECONDS_PER_DAY


def _draw_line(
    axes: "Axes", times: Array, line: Array, breaks: np.ndarray, label: tuple[str, str], colour: str
) -> None:
    name, si_name = label
    unit = PrefixedUnit(1.0, si_name)
    if si_name in _PREFIXED_UNITS:
        unit = PrefixedUnit.suiting(float(np.abs(np.nan_to_num(line)).max()), si_name)
    axes.plot(
        np.insert(times, breaks, np.nan),
        line * unit.factor,
        ".-",
        color=colour,
        linewidth=1.2,
        markersize=3,
        markevery=_alone(line),
    )
    axes.set_xmargin(0.01)
    axes.set_ylabel(f"{name}\n({unit.name})")
    axes.ticklabel_format(axis="y", useOffset=False)


def _alone(values: Array) -> np.ndarray:
    """Return which values have no neighbour, so that a line would not show them."""
    known = np.pad(np.isfinite(values), 1)
    return np.asarray(known[1:-1] & ~known[:-2] & ~known[2:])


def _band_rows(columns: Columns, name: str) -> list[str]:
    """Return the states or the limits that were in force, in the order that they first were."""
    seen = dict.fromkeys(str(value) for value in columns.get(name, ()))
    return [value for value in seen if value not in ("", "none")][:_MOST_BAND_ROWS]


def _draw_band(
    axes: "Axes", times: Array, values: np.ndarray, breaks: np.ndarray, rows: list[str], colour: str
) -> None:
    """Give each value a row, with a bar from each time that it began until the next reading."""
    spans: dict[str, list[tuple[float, float]]] = {value: [] for value in rows}
    for run in np.split(np.arange(len(times)), breaks):
        for value, group in groupby(run, lambda index: str(values[index])):
            indices = list(group)
            start, end = times[indices[0]], times[min(indices[-1] + 1, run[-1])]
            if value in spans:
                spans[value].append((start, end - start))
    for row, value in enumerate(rows):
        axes.broken_barh(spans[value], (row - 0.3, 0.6), color=colour, linewidth=0.8)
    axes.set_yticks(range(len(rows)), [literal(value[:20]) for value in rows], fontsize=8)
    axes.set_xmargin(0.01)
    axes.set_ylim(len(rows) - 0.4, -0.6)

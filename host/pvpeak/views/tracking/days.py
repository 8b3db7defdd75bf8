"""A board's history as a table, as CSV and as a plot."""

import csv
import io
from typing import TYPE_CHECKING

from pvpeak.device.history import PHASES, Day, History
from pvpeak.prefixes import PrefixedUnit
from pvpeak.text import counted, printable, spreadsheet_text
from pvpeak.views.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HOUR_S = 3600
_MOST_LABELS = 12
_COLOURS = {"tracking": GREY, "bulk": GREEN, "absorption": ORANGE, "float": SKY, "full": PURPLE}
_COLUMNS = (
    *("day", "date", "date_estimated", "duration_s", "energy_j", "highest_power_w"),
    *("lowest_battery_v", "highest_battery_v", *(f"{phase}_s" for phase in PHASES)),
    *("restarts", "faults", "fault_names"),
)


def days_table(history: History) -> str:
    days = history.days
    energy, power = _units(days)
    columns = {
        "Day": [_label(day) for day in days],
        f"Energy ({energy.name})": [f"{_wh(day) * energy.factor:.2f}" for day in days],
        f"Peak ({power.name})": [f"{day.highest_power_w * power.factor:.2f}" for day in days],
    }
    if _has_battery(days):
        columns["Battery (V)"] = [_battery_range(day) for day in days]
    for phase in _phases_seen(days):
        columns[phase.capitalize()] = [_hours_minutes(day.phase_s[phase]) for day in days]
    columns["Restarts"] = [str(day.restarts) for day in days]
    cells = [_aligned([heading, *texts]) for heading, texts in columns.items()]
    cells.append(["Faults", *(_faults(day) for day in days)])
    lines = ["  ".join(row) for row in zip(*cells, strict=True)]

    total_wh = history.energy_j / _HOUR_S
    total = PrefixedUnit.suiting(total_wh, "Wh").text(total_wh, digits=5)
    lines += ["", f"Lifetime energy: {total}. The last day has not ended; times are in h:mm."]
    if any(day.date_estimated for day in days):
        lines.append("~ is a date counted back across a restart, so the day may be older.")
    return "\n".join(lines)


def days_csv(history: History) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for day in history.days:
        names = spreadsheet_text(" ".join(day.fault_names))
        writer.writerow(day.to_dict() | {"fault_names": names})
    return text.getvalue()


def draw_days(history: History) -> "Figure":
    days = history.days
    panels = [_draw_energy, _draw_power]
    if _phases_seen(days):
        panels.append(_draw_phases)
    if _has_battery(days):
        panels.append(_draw_battery)
    total_wh = history.energy_j / _HOUR_S
    total = PrefixedUnit.suiting(total_wh, "Wh").text(total_wh)
    title = f"{counted(len(days), 'day')}, and {total} in the board's life"
    figure = new_figure(8, 1 + 1.6 * len(panels), title)
    column = figure.subplots(len(panels), sharex=True)
    for draw, axes in zip(panels, column, strict=True):
        draw(axes, days)
    labelled = days[::-1][:: 1 + (len(days) - 1) // _MOST_LABELS]
    column[-1].set_xticks(
        [day.number for day in labelled],
        [_label(day) for day in labelled],
        rotation=35,
        horizontalalignment="right",
        rotation_mode="anchor",
    )
    # A week at least, so that a lone day is a bar and not a wall.
    column[-1].set_xlim(min(days[0].number, days[-1].number - 6) - 0.7, days[-1].number + 0.7)
    return figure


def _draw_energy(axes: "Axes", days: tuple[Day, ...]) -> None:
    unit, _ = _units(days)
    *past, today = days
    axes.bar([day.number for day in past], [_wh(day) * unit.factor for day in past], color=BLUE)
    axes.bar(today.number, _wh(today) * unit.factor, color=BLUE, alpha=0.45, label="Today so far")
    if faulty := [day for day in days if day.faults]:
        heights = [_wh(day) * unit.factor for day in faulty]
        numbers = [day.number for day in faulty]
        axes.plot(numbers, heights, "v", color=RED, clip_on=False, label="A fault")
    axes.set_ylabel(f"Energy ({unit.name})")
    axes.set_ylim(bottom=0)


def _draw_power(axes: "Axes", days: tuple[Day, ...]) -> None:
    _, unit = _units(days)
    peaks = [day.highest_power_w * unit.factor for day in days]
    axes.plot([day.number for day in days], peaks, "o", color=BLUE, markersize=4, clip_on=False)
    axes.set_ylabel(f"Peak ({unit.name})")
    axes.set_ylim(0, 1.1 * max(peaks) or 1)


def _draw_phases(axes: "Axes", days: tuple[Day, ...]) -> None:
    below = [0.0] * len(days)
    for phase in _phases_seen(days):
        hours = [day.phase_s[phase] / _HOUR_S for day in days]
        numbers = [day.number for day in days]
        axes.bar(numbers, hours, bottom=below, color=_COLOURS[phase], label=phase.capitalize())
        below = [base + height for base, height in zip(below, hours, strict=True)]
    axes.set_ylabel("Time (h)")
    axes.set_ylim(0, 1.05 * max(below))


def _draw_battery(axes: "Axes", days: tuple[Day, ...]) -> None:
    for day in days:
        if day.lowest_battery_v is not None and day.highest_battery_v is not None:
            span = [day.lowest_battery_v, day.highest_battery_v]
            axes.plot([day.number] * 2, span, color=GREY, marker="_", markersize=6)
    axes.set_ylabel("Battery (V)")
    axes.ticklabel_format(axis="y", useOffset=False)


def _units(days: tuple[Day, ...]) -> tuple[PrefixedUnit, PrefixedUnit]:
    energy = PrefixedUnit.suiting(max(_wh(day) for day in days), "Wh")
    return energy, PrefixedUnit.suiting(max(day.highest_power_w for day in days), "W")


def _wh(day: Day) -> float:
    return day.energy_j / _HOUR_S


def _has_battery(days: tuple[Day, ...]) -> bool:
    return any(day.highest_battery_v is not None for day in days)


def _phases_seen(days: tuple[Day, ...]) -> list[str]:
    return [phase for phase in PHASES if any(day.phase_s[phase] for day in days)]


def _label(day: Day) -> str:
    return f"{'~' if day.date_estimated else ''}{day.date}" if day.date else f"day {day.number}"


def _battery_range(day: Day) -> str:
    if day.highest_battery_v is None:
        return "-"
    return f"{day.lowest_battery_v:.2f}-{day.highest_battery_v:.2f}"


def _hours_minutes(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours}:{minutes:02}"


def _faults(day: Day) -> str:
    return f"{day.faults}: {printable(', '.join(day.fault_names))}" if day.faults else "none"


def _aligned(texts: list[str]) -> list[str]:
    width = max(len(text) for text in texts)
    return [text.rjust(width) for text in texts]

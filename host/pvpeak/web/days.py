"""The page's table of days. Today is the board's last save, and the readings since."""

from dataclasses import replace

from pvpeak.device.history import Day, History
from pvpeak.device.monitoring.rows import Row
from pvpeak.views.tracking.wording import energy, quantity

_HEADINGS = ["Day", "Energy", "Peak", "Battery", "Faults"]


def days_table(history: History, unsaved: list[Row]) -> list[list[str]]:
    """Return the headings and then the days, the newest first."""
    *ended, saved = history.days
    today = _brought_up_to_date(saved, history.unsaved_j, unsaved)
    rows = [_cells(day.date or f"Day {day.number}", day) for day in reversed(ended)]
    return [_HEADINGS, _cells("Today", today), *rows]


def _brought_up_to_date(day: Day, unsaved_j: float, unsaved: list[Row]) -> Day:
    watts = [day.highest_power_w, *(row.get("power_w", 0.0) for row in unsaved)]
    volts = [day.lowest_battery_v, day.highest_battery_v]
    # A board that waits may have no battery on its output.
    volts += [row.get("battery_v") for row in unsaved if row["state"] != "waiting"]
    known_v = [value for value in volts if value is not None]
    return replace(
        day,
        energy_j=day.energy_j + unsaved_j,
        highest_power_w=max(watts),
        lowest_battery_v=min(known_v, default=None),
        highest_battery_v=max(known_v, default=None),
    )


def _cells(name: str, day: Day) -> list[str]:
    battery = "–"
    if day.lowest_battery_v is not None:
        battery = f"{day.lowest_battery_v:.2f}–{day.highest_battery_v:.2f} V"
    faults = ", ".join(day.fault_names) or "none"
    return [name, energy(day.energy_j), quantity(day.highest_power_w, "W"), battery, faults]

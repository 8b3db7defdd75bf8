"""The time of each row of a weather table, from whichever columns give it."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.cells import STAMP
from pvpeak.tables.dates import DAY_FIRST, DAY_S, MONTH_FIRST, UNDATED, parse_moments
from pvpeak.tables.names import words
from pvpeak.text import listed, quoted
from pvpeak.weather.calendar import Calendar, as_typical_year
from pvpeak.weather.values import unambiguous_values

_UNITS = {
    "milliseconds": (r"\b(ms|msec|millis\w*)\b", 1e-3),
    "seconds": (r"\b(s|secs?|seconds?|sekunden?)\b", 1.0),
    "minutes": (r"\b(mins?|minute[sn]?)\b", 60.0),
    "hours": (r"\b(h|hrs?|hours?|stunden?)\b", 3600.0),
    "days": (r"\b(d|days?)\b", float(DAY_S)),
    "months": (r"\bmonths?\b", 365 / 12 * DAY_S),
}
_PACKED = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])([01]\d|2[0-4])([0-5]\d){0,2}")
_ORDER_IN_A_NAME = {DAY_FIRST: r"\bdd mm\b", MONTH_FIRST: r"\bmm dd\b"}
_SPREADSHEET_DAYS = (25_000, 75_000)  # 1968 to 2105
_HOURS_IN_A_YEAR = 8760
_SPREADSHEET_1970 = 25_569
_UNIX_SECONDS = (1e8, 1e10)  # 1973 to 2286


class Dating(Enum):
    """What the rows' times are counted from."""

    ELAPSED = auto()  # any moment
    CLOCK = auto()  # the midnight of an unknown day
    YEARLESS = auto()  # 1970, but the year is a stand-in
    DATED = auto()  # 1970


@dataclass(frozen=True, eq=False)
class Clock:
    seconds: Floats  # for each row, with NaN where it has no time
    dating: Dating
    columns: list[Column]
    how: str  # those columns were read

    @property
    def has_dates(self) -> bool:
        return self.dating in (Dating.DATED, Dating.YEARLESS)


def clock_of(table: Table, remarks: Remarks) -> Clock:
    clock = _as_written(table, remarks)
    remarks.note("time", f"Time: {listed([*map(str, clock.columns), clock.how])}")
    typical = as_typical_year(clock.seconds) if clock.has_dates else None
    if typical is None:
        return clock
    if clock.dating is Dating.DATED:
        remarks.note(
            "time", "A typical year: its months, which are of different years, were joined"
        )
    return replace(clock, seconds=typical, dating=Dating.YEARLESS)


def _as_written(table: Table, remarks: Remarks) -> Clock:
    stamps = [column for column in table.columns if _holds_stamps(column)]
    counts = [column for column in table.columns if _is_time(column) and column not in stamps]
    if own := [column for column in counts if words(column.name) == "time s"]:
        return _from_numbers(own[0], table, remarks)
    if clock := _from_dates(stamps, table):
        return clock
    if counts:
        return _from_numbers(counts[0], table, remarks)
    if len(table) == _HOURS_IN_A_YEAR:  # as PVWatts gives them in JSON
        remarks.warn("time-guessed", "With no times, the 8,760 rows were taken as a year's hours.")
        middles = 3600 * (np.arange(_HOURS_IN_A_YEAR) + 0.5)
        return Clock(middles, Dating.YEARLESS, [], "a row for each hour, from 1 January")
    raise InputError(
        f"{table.source} has no column of times among {listed(map(str, table.columns))}. "
        "Head one time_s, with seconds or timestamps in it.",
        code="no-time",
    )


def _from_dates(stamps: list[Column], table: Table) -> Clock | None:
    """Return the times that timestamps give, or the parts of a date and a time of day."""
    dates = [column for column in stamps if UNDATED not in parse_moments(column.sample)]
    clocks = [column for column in stamps if column not in dates]
    calendar = Calendar(table, clocks[:1])
    if dates and any(":" in cell or _PACKED.fullmatch(cell) for cell in dates[0].sample):
        return _from_stamps(dates[:1], table)
    if dates and clocks:
        return _from_stamps([dates[0], clocks[0]], table)
    if dates:
        days = _from_stamps(dates[:1], table)
        seconds = days.seconds + calendar.time_of_day()
        return replace(days, seconds=seconds, columns=days.columns + calendar.clock_columns)
    if calendar.date_columns:
        dating = Dating.DATED if calendar.has_year else Dating.YEARLESS
        columns = calendar.date_columns + calendar.clock_columns
        return Clock(calendar.midnights() + calendar.time_of_day(), dating, columns, "as a date")
    if clocks:
        return _from_stamps(clocks[:1], table)
    if len(calendar.clock_columns) > 1:
        return Clock(calendar.time_of_day(), Dating.CLOCK, calendar.clock_columns, "as a clock")
    return None


def _is_time(column: Column) -> bool:
    if column.name not in ("", "index"):
        return heading_of(column).quantity is Quantity.TIME and column.count > 0
    return column.count > 0 and bool(np.nanmin(column.values) > _UNIX_SECONDS[0])  # pandas' JSON


def _holds_stamps(column: Column) -> bool:
    is_packed = bool(column.sample) and all(map(_PACKED.fullmatch, column.sample))
    return column.holds(STAMP) or (is_packed and _is_time(column))


def _from_stamps(columns: list[Column], table: Table) -> Clock:
    """Read a column of timestamps, or one of dates beside one of times."""
    cells = [" ".join(row) for row in zip(*(column.cells for column in columns), strict=True)]
    orders = parse_moments(cells)
    if not any(np.isfinite(seconds).any() for seconds in orders.values()):
        raise InputError(
            f"{table.source} has times that cannot be read, such as {quoted(cells[0])}. "
            "Write them as 2024-05-18 08:00:00, or as seconds.",
            code="bad-time",
        )
    first, *others = orders.values()
    if all(np.array_equal(first, other, equal_nan=True) for other in others):
        dating = Dating.CLOCK if UNDATED in orders else Dating.DATED
        return Clock(first, dating, columns, "as timestamps")
    name = words(columns[0].name)
    named = [order for order, pattern in _ORDER_IN_A_NAME.items() if re.search(pattern, name)]
    # Read the wrong way, one night becomes a month. But rows may truly be a day or a month apart.
    order = named[0] if named else min(orders, key=lambda order: _steps(orders[order]).sum())
    if not named and _steps(orders[order]).max(initial=0) >= DAY_S:
        raise InputError(
            f"{table.source} has dates such as {quoted(cells[-1])}, which may begin with the day "
            "or with the month. Write them year first: 2024-05-18.",
            code="ambiguous-date",
        )
    return Clock(orders[order], Dating.DATED, columns, f"as timestamps, {order}")


def _from_numbers(column: Column, table: Table, remarks: Remarks) -> Clock:
    values = unambiguous_values(column, table)
    said = words(f"{column.name} {column.numbers.unit}")
    low, high = np.nanmin(values), np.nanmax(values)
    for unit, (pattern, size) in _UNITS.items():
        if re.search(pattern, said):
            return Clock(values * size, Dating.ELAPSED, [column], f"in {unit}")
    for per_second in (1, 1e3, 1e6, 1e9):
        if _UNIX_SECONDS[0] < low / per_second <= high / per_second < _UNIX_SECONDS[1]:
            return Clock(values / per_second, Dating.DATED, [column], "as Unix time, in UTC")
    is_finely_stepped = high > low and np.median(_steps(values)) < 0.05
    if is_finely_stepped and _SPREADSHEET_DAYS[0] < low < high < _SPREADSHEET_DAYS[1]:
        seconds = np.round((values - _SPREADSHEET_1970) * DAY_S, 2)
        return Clock(seconds, Dating.DATED, [column], "as a spreadsheet's day numbers")
    remarks.warn(
        "time-guessed",
        f"The time in {column} has no unit, and was taken as seconds. Confirm or correct that in "
        "its heading: time_s, time_min or time_h.",
    )
    return Clock(values, Dating.ELAPSED, [column], "in seconds (assumed)")


def _steps(times: Floats) -> Floats:
    return np.abs(np.diff(times[np.isfinite(times)]))

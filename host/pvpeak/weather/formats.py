"""What the weather services' own formats leave unsaid: columns' names, and what a time means."""

import re
from dataclasses import replace

import numpy as np

from pvpeak.curves.remarks import Remarks
from pvpeak.tables import Sheet, Table
from pvpeak.weather.times import Clock

_DATE_AND_HOUR = ["year", "month", "day", "hour"]

# An EnergyPlus file has no header. These are its fields, as far as the last one of use.
_EPW_NAMES = [
    *_DATE_AND_HOUR, "minute", "flags", "dry bulb (°C)", "dew point (°C)", "humidity", "pressure",
    "ETR", "ETRN", "infrared", "GHI (W/m2)", "DNI (W/m2)", "DHI (W/m2)",
]  # fmt: skip
_EPW_HOUR, _EPW_MINUTE = 3, 4
_EPW_PERIODS = "DATA PERIODS"

# A TMY2 file has fields of fixed width: the date and hour, GHI, and tenths of a degree.
_TMY2_LINE = re.compile(r"(\d\d)(\d\d)(\d\d)(\d\d)\d{8}(\d{4})[A-Z?]\d.{44}([-\d]\d{3})[A-Z?]\d.+")

# Where each row is the mean of an interval: words that mark the format, and the way from the
# row's time to the middle of its interval, in steps.
_TO_THE_MIDDLE = (
    (re.compile(f"^{_EPW_PERIODS}|^TMY2|GHI source.*GHI uncert"), -0.5),  # the last is TMY3
    (re.compile("NASA/POWER|PVWatts|DC Array Output"), 0.5),
)


def with_named_columns(sheet: Sheet) -> Sheet:
    """Return the sheet with a header, if it is in a format that has none."""
    return _epw(sheet) or _tmy2(sheet) or sheet


def centred(clock: Clock, table: Table, remarks: Remarks) -> Clock:
    """Move each interval's mean to the middle of that interval, so that noon stays at noon."""
    lines = [" ".join(row) for row in table.above] + [" ".join(c.name for c in table.columns)]
    steps = np.diff(clock.seconds[np.isfinite(clock.seconds)])
    for mark, share in _TO_THE_MIDDLE:
        if steps.size and any(map(mark.search, lines)):
            end = "ends" if share < 0 else "begins"
            remarks.note(
                "time",
                f"Each row is the mean of an interval that {end} then, and is put in its middle",
            )
            return replace(clock, seconds=clock.seconds + share * abs(np.median(steps)))
    return clock


def with_stated_units(table: Table) -> Table:
    """NASA POWER gives each column's unit in the preamble, on a line that begins with its name."""
    lines = [" ".join(row) for row in table.above]
    if not any("NASA/POWER" in line for line in lines):
        return table
    columns = []
    for column in table.columns:
        name = re.escape(column.name)
        stated = re.compile(rf"{name}\s.*\(([^()]+)\)\W*|parameters {name} units (.+)")  # or JSON
        units = [match[1] or match[2] for match in map(stated.fullmatch, lines) if match]
        columns.append(replace(column, name=f"{column.name} ({units[0]})") if units else column)
    return replace(table, columns=tuple(columns))


def _epw(sheet: Sheet) -> Sheet | None:
    marks = [k for k, row in enumerate(sheet.rows[:20]) if row and row[0].startswith(_EPW_PERIODS)]
    if not marks:
        return None
    preamble, body = sheet.rows[: marks[0] + 1], sheet.rows[marks[0] + 1 :]
    body = [row[: len(_EPW_NAMES)] if len(row) >= len(_EPW_NAMES) else [] for row in body]
    # Hour 1 is the one that ends at 01:00. Its minute is 0 or 60, unless it has several rows.
    hours = [tuple(row[:_EPW_MINUTE]) for row in body if row]
    is_hourly = len(set(hours)) == len(hours)
    for row in filter(None, body):
        if is_hourly:
            row[_EPW_MINUTE] = "0"
        elif row[_EPW_HOUR].isdecimal():
            row[_EPW_HOUR] = str(int(row[_EPW_HOUR]) - 1)
    rows = [*preamble, _EPW_NAMES, *body]
    return replace(sheet, rows=rows, header=len(preamble), first_row=sheet.first_row - 1)


def _tmy2(sheet: Sheet) -> Sheet | None:
    if len(sheet.rows) < 2 or not _TMY2_LINE.fullmatch("".join(sheet.rows[1])):
        return None
    rows = [["TMY2"], [*_DATE_AND_HOUR, "GHI (W/m2)", "dry bulb (°C)"]]
    for row in sheet.rows[1:]:
        line = _TMY2_LINE.fullmatch("".join(row))
        rows.append([*line.groups()[:-1], f"{line[6]}e-1"] if line else [])
    return replace(sheet, rows=rows, header=1, first_row=sheet.first_row - 1)

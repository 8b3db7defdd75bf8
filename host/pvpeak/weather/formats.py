"""What the weather services' own formats leave unsaid: columns' names, and what a time means."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

import numpy as np

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.remarks import Remarks
from pvpeak.tables import Sheet, Table
from pvpeak.text import listed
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
    (re.compile("NASA/POWER|PVWatts|DC Array Output|^Observation period"), 0.5),  # the last is CAMS
)

# The ways in which a line of the preamble gives the unit of the column NAME.
_UNIT_STATEMENTS = (
    r"[#\d. ]*NAME[\s.:].*[(\[]([^()\[\]]{1,15})[)\]]\W*",  # NASA POWER, CAMS and Solargis
    r"parameters NAME units (.+)",  # NASA POWER's JSON
    r"\w+_units NAME (.+)",  # Open-Meteo's JSON
)
_LONGEST_LINE = 400  # characters
_LONGEST_PREAMBLE = 20  # rows, above an EPW file's or a logger's data

_OWN_ORDER = ["time", "irradiance", "air temperature"]


def with_named_columns(sheet: Sheet) -> Sheet:
    """Return the sheet with a header, if its format has none or spreads it over several lines."""
    return _epw(sheet) or _tmy2(sheet) or _toa5(sheet) or sheet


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
    """Add to the names of the light and the temperature the units that the preamble gives."""
    lines = [" ".join(row).strip()[:_LONGEST_LINE] for row in table.above]
    columns = []
    for column in table.columns:
        is_wanted = heading_of(column).quantity in (Quantity.IRRADIANCE, Quantity.TEMPERATURE)
        unit = _stated_unit(column.name, lines) if is_wanted else None
        columns.append(replace(column, name=f"{column.name} ({unit})") if unit else column)
    return replace(table, columns=tuple(columns))


def _stated_unit(name: str, lines: list[str]) -> str | None:
    for statement in _UNIT_STATEMENTS:
        pattern = re.compile(statement.replace("NAME", re.escape(name)))
        if match := next(filter(None, map(pattern.fullmatch, lines)), None):
            return match[1]
    return None


def with_names_by_place(table: Table, remarks: Remarks) -> Table:
    """Columns with no names are taken in the order of pvpeak's own file: time, light, air."""
    unnamed = [column for column in table.columns if re.fullmatch(r"\d?", column.name)]
    named = [column for column in table.columns if column not in unnamed]
    if not all(heading_of(column).quantity is Quantity.TIME for column in named):
        return table
    names = _OWN_ORDER[1:] if named else _OWN_ORDER
    if len(table.columns) < 2 or not 0 < len(unnamed) <= len(names):
        return table
    new_names = dict(zip(unnamed, names, strict=False))
    remarks.warn(
        "column-guessed",
        f"The columns have no names, and were taken as {listed(new_names.values())}. Name them to "
        "confirm or correct that.",
    )
    columns = (replace(column, name=new_names.get(column, column.name)) for column in table.columns)
    return replace(table, columns=tuple(columns))


def _toa5(sheet: Sheet) -> Sheet | None:
    """A Campbell logger's header is a row of names, one of units, and one such as Avg, Min, Max."""
    pairs = pairwise(sheet.rows[:_LONGEST_PREAMBLE])
    marks = [k for k, (names, units) in enumerate(pairs) if "TIMESTAMP" in names and "TS" in units]
    if not marks:
        return None
    first = marks[0]
    names, units = sheet.rows[first : first + 2]
    header = [
        f"{name} ({unit})" if unit else name
        for name, unit in zip_longest(names, units, fillvalue="")
    ]
    rows = [*sheet.rows[:first], [], [], header, *sheet.rows[first + 3 :]]
    return replace(sheet, rows=rows, header=first + 2)


def _epw(sheet: Sheet) -> Sheet | None:
    start = sheet.rows[:_LONGEST_PREAMBLE]
    marks = [k for k, row in enumerate(start) if row and row[0].startswith(_EPW_PERIODS)]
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

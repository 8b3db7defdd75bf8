"""Dates and times of day, in the ways that loggers and spreadsheets write them.

A moment is a number of seconds from the start of 1970, on the file's own clock. Where the file
gives time zones, that is the clock of its first row.
"""

import re
from contextlib import suppress
from datetime import date, datetime

import numpy as np

from pvpeak.tables.numbers import Floats
from pvpeak.tables.units import plain

DAY_S = 86_400
EPOCH = datetime(1970, 1, 1)
DAY_FIRST, MONTH_FIRST, YEAR_FIRST, UNDATED = "day first", "month first", "year first", "undated"

_MONTHS = (
    "jan|ene|gen", "feb|f[eé]v", "mar|m[aä]r|mrz|mrt", "apr|avr|abr", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|déc|dic",
)  # fmt: skip
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[:T ]?(\d\d)(\d\d)?(\d\d)?(?![\d:])")
_END_OF_AN_INTERVAL = re.compile(r"/\d{4}-\d\d-\d\dT.*")  # ISO 8601 writes start/end
_CLOCK = re.compile(
    r"""
    (?<![\d:])(?P<hour>\d{1,3}):(?P<minute>[0-5]\d)
    (?: :(?P<second>\d\d(?:[.,]\d+)?) | (?P<tenths>\.\d) )?
    \ ?(?:(?P<half>[ap])\.?m\.?)?
    \ ?(?:z|utc|gmt)?
    (?:(?P<sign>[-+])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_CENTURY_TURNS = 69  # as in POSIX: 69 is 1969, and 68 is 2068


def parse_moments(cells: list[str]) -> dict[str, Floats]:
    """Return the moments in `cells`, for each order in which their dates can be read.

    01/02/2024 is read both day first and month first. A cell that is no time gives NaN.
    """
    with suppress(ValueError, TypeError):
        return {YEAR_FIRST: _iso_moments(cells)}
    dates, clock = _dates_and_clock(cells)
    if not any(re.search(r"\d", text) for text in set(dates)):
        # With no date, a clock that goes back by most of a day has passed midnight.
        known = np.flatnonzero(np.isfinite(clock))
        clock[known[1:]] += DAY_S * np.cumsum(np.diff(clock[known]) < -DAY_S / 2)
        return {UNDATED: clock}
    clock[[":" not in cell for cell in cells] & np.isnan(clock)] = 0  # midnight may go unwritten
    orders = {}
    for order in (DAY_FIRST, MONTH_FIRST):
        days = {text: _day_number(text, order) for text in set(dates)}
        orders[order] = clock + DAY_S * np.array([days[text] for text in dates])
    counts = {order: np.isfinite(moments).sum() for order, moments in orders.items()}
    return {order: orders[order] for order in orders if counts[order] == max(counts.values())}


def _iso_moments(cells: list[str]) -> Floats:
    """The quick way, for a column that is all like 2024-05-18 10:30."""
    if not re.match(r"\d{4}-\d\d-", cells[0]):
        raise ValueError("not in ISO 8601")
    first = datetime.fromisoformat(cells[0])
    since_first = [(datetime.fromisoformat(cell) - first).total_seconds() for cell in cells]
    return np.add(since_first, (first.replace(tzinfo=None) - EPOCH).total_seconds(), dtype=float)


def _dates_and_clock(cells: list[str]) -> tuple[list[str], Floats]:
    dates, clock, zones = zip(*map(split_clock, cells), strict=True)
    first_zone = next(filter(None, zones), 0)
    return list(dates), np.array(clock) - (np.array(zones) - first_zone)


def split_clock(cell: str) -> tuple[str, float, int]:
    """Return a cell's date as text, its seconds since midnight or NaN, and its zone in seconds."""
    text = _END_OF_AN_INTERVAL.sub("", plain(cell[:80]))
    text = _COMPACT.sub(_spelled_out, text)
    clock = _CLOCK.search(text)
    if clock is None:
        return text, np.nan, 0
    hour, minute = int(clock["hour"]), int(clock["minute"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    if clock["tenths"]:  # a spreadsheet's mm:ss.0
        seconds = 60 * hour + minute + float(clock["tenths"])
    else:
        seconds = 3600 * hour + 60 * minute + float((clock["second"] or "0").replace(",", "."))
    zone = 3600 * int(clock["zone_hours"] or 0) + 60 * int(clock["zone_minutes"] or 0)
    rest = f"{text[: clock.start()]} {text[clock.end() :]}".strip()
    return rest, seconds, -zone if clock["sign"] == "-" else zone


def _spelled_out(compact: re.Match[str]) -> str:
    return "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))


def named_month(text: str) -> int | None:
    """Return the number of the month that a word of `text` names, in most European languages."""
    words = re.findall(r"[^\W\d]{3,}", text.lower())
    months = [k for word in words for k, month in enumerate(_MONTHS, 1) if re.match(month, word)]
    return months[-1] if months else None  # the last, as a weekday may look like one: mardi


def _day_number(text: str, order: str) -> float:
    """Return the days from the start of 1970, or NaN if `text` is no date in this order."""
    fields = re.findall(r"\d+", text)
    if len(fields) == 2 and (number := named_month(text)):
        day, year = reversed(fields) if len(fields[0]) == 4 else fields
        month = str(number)
    elif len(fields) != 3:
        return np.nan
    elif len(fields[0]) == 4:
        year, month, day = fields
    elif order == DAY_FIRST or "." in text:  # dates with dots always begin with the day
        day, month, year = fields
    else:
        month, day, year = fields
    century = 0 if len(year) != 2 else 1900 if int(year) >= _CENTURY_TURNS else 2000
    try:
        return (date(century + int(year), int(month), int(day)) - EPOCH.date()).days
    except (ValueError, OverflowError):
        return np.nan

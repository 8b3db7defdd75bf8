"""Dates that come in parts, such as YEAR, MO, DY, HR; and typical years."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.dates import DAY_S, split_clock
from pvpeak.tables.names import words

_ZONE = r"[a-z]{1,2}[sd]t|utc|gmt|cet"  # MIDC heads its clock with the time zone, as in MST
_PARTS = {
    "packed date": r"yyyymmdd|date",
    "year": r"year|yr|yyyy|jahr",
    "month": r"month|mo|mon|monat",
    "day": r"day|dy|dd|tag",
    "day of year": r"doy|day of year|julian day|jday",
    "packed clock": rf"hhmm|time|{_ZONE}",  # 1330 is half past one
    "hour": rf"(hour|hr|hh|stunde)( ({_ZONE}))?",
    "minute": r"minute|min|mi|mn",
    "second": r"second|sec",
}
_SECONDS_IN = {"day": DAY_S, "hour": 3600, "minute": 60, "second": 1}
_COMMON_YEAR, _LEAP_YEAR = 2001, 2000  # stand-ins, for dates that have no year of their own


class Calendar:
    """The columns of a table that each give a part of the date or of the time of day."""

    def __init__(self, table: Table, written_clocks: list[Column]) -> None:
        self._size = len(table)
        self._parts = {
            part: column
            for column in reversed(table.columns)
            for part, pattern in _PARTS.items()
            if re.fullmatch(pattern, words(column.name)) and column.count and _suits(part, column)
        }
        self._date = self._first_of(["packed date"], ["month", "day"], ["day of year"])
        self.has_year = "packed date" in self._date or "year" in self._parts
        self.date_columns = [self._parts[part] for part in self._date]
        if self._date and "year" in self._parts:
            self.date_columns.insert(0, self._parts["year"])
        # With no month, a day is only a count of 24 hours.
        counted = [p for p in _SECONDS_IN if p in self._parts and not (p == "day" and self._date)]
        has_hour = "hour" in counted or "packed clock" not in self._parts
        self._clock = counted if has_hour else ["packed clock"]
        self._written_clocks = written_clocks
        self.clock_columns = written_clocks or [self._parts[part] for part in self._clock]

    def midnights(self) -> Floats:
        """Return the start of each row's day, with NaN for a date that does not exist."""
        if self._date == ["packed date"]:
            packed = self._values("packed date")
            return _midnights(packed // 10_000, packed // 100 % 100, packed % 100)
        if self._date == ["day of year"]:
            day = self._values("day of year")
            january = np.ones(self._size)
            return _midnights(self._years(day == 366), january, january) + DAY_S * (day - 1)
        month, day = self._values("month"), self._values("day")
        return _midnights(self._years((month == 2) & (day == 29)), month, day)

    def time_of_day(self) -> Floats:
        """Return each row's seconds since midnight."""
        if self._written_clocks:
            return np.array([split_clock(cell)[1] for cell in self._written_clocks[0].cells])
        if self._clock == ["packed clock"]:
            packed = self._values("packed clock")
            # Numbers that stay within 24 from day to day are whole hours.
            is_hours = np.nanmax(packed) <= 24 and (np.diff(packed) < 0).any()
            hours, minutes = np.divmod(packed * 100 if is_hours else packed, 100)
            return np.asarray(3600 * hours + 60 * minutes)
        seconds = np.zeros(self._size)
        for part in self._clock:
            seconds += _SECONDS_IN[part] * self._values(part)
        return seconds

    def _first_of(self, *choices: list[str]) -> list[str]:
        return next((parts for parts in choices if self._parts.keys() >= set(parts)), [])

    def _values(self, part: str) -> Floats:
        return self._parts[part].values

    def _years(self, needs_a_leap_year: NDArray[Any]) -> Floats:
        if "year" not in self._parts:
            return np.full(
                self._size, _LEAP_YEAR if needs_a_leap_year.any() else _COMMON_YEAR, float
            )
        year = self._values("year")
        return np.select([year < 50, year < 100], [2000 + year, 1900 + year], year)


def as_typical_year(seconds: Floats) -> Floats | None:
    """Return the moments as one year, if their year jumps while the days run on. Else None.

    A typical year takes each month from a different year. A file with no year may pass New Year.
    """
    is_known = np.isfinite(seconds)
    known = seconds[is_known]
    if known.size < 2 or abs(np.diff(known)).max() < 300 * DAY_S:
        return None
    dates = (known // DAY_S).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    month, day = months.astype(int) % 12 + 1, (dates - months).astype(int) + 1
    since_midnight = known % DAY_S
    # February may end at 24:00 on the 28th, which in a leap year is written as the 29th.
    has_leap_day = ((month == 2) & (day == 29) & (since_midnight > 0)).any()
    year = np.full(known.size, _LEAP_YEAR if has_leap_day else _COMMON_YEAR)
    joined = _midnights(year, month, np.ones(known.size)) + DAY_S * (day - 1) + since_midnight
    new_years = np.cumsum(np.diff(joined, prepend=joined[0]) < -300 * DAY_S)
    joined += new_years * (365 + has_leap_day) * DAY_S
    steps = np.diff(joined)
    if steps.min() <= 0 or steps.max() > 2 * DAY_S:
        return None
    result = seconds.copy()
    result[is_known] = joined
    return result


def _suits(part: str, column: Column) -> bool:
    """A column headed "time" or "date" holds packed digits only if its numbers allow it."""
    values = column.values[np.isfinite(column.values)]
    is_whole = bool((values % 1 == 0).all())
    if part == "packed date":
        return is_whole and bool(((values > 1900_00_00) & (values < 2200_00_00)).all())
    if part == "packed clock":
        is_clock = is_whole and ((values >= 0) & (values <= 2400) & (values % 100 < 60)).all()
        return bool(is_clock)
    return True


def _midnights(year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]) -> Floats:
    is_valid = (abs(year - 2000) < 500) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(is_valid, 12 * (year - 1970) + month - 1, 0).astype(int)
    first, following = (
        (months + later).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        for later in (0, 1)
    )
    days = first + day - 1
    return np.where(is_valid & (days < following), DAY_S * days, np.nan)

"""Picking some days out of a long file, as `--start` and `--days` say."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Floats
from pvpeak.tables.dates import DAY_S, EPOCH, named_month, split_clock
from pvpeak.text import duration, quoted
from pvpeak.weather.times import Clock, Dating

_FORMS = {
    Dating.DATED: "a date such as 2024-06-21 or 06-21 08:00, or a day's number from 1",
    Dating.YEARLESS: "a date such as 06-21 or 06-21 08:00, or a day's number from 1",
    Dating.CLOCK: "a time such as 08:00, or a day's number from 1",
    Dating.ELAPSED: "the hours and minutes from its start, such as 08:00, or a day's number from 1",
}
_SHOWN_AS = {Dating.DATED: "%Y-%m-%d %H:%M", Dating.YEARLESS: "%m-%d %H:%M"}


@dataclass(frozen=True, eq=False)
class Period:
    rows: slice  # those within it, and one beyond each end
    moments: Floats  # its start, the times of the rows within it, and its end


def choose_period(
    clock: Clock,
    times: Floats,
    start: str | int | date | None,
    days: float | None,
    source: str,
    remarks: Remarks,
) -> Period:
    """`times` are the rows' moments, in order."""
    if start is None and days is None:
        return Period(slice(None), times)
    if days is not None and not 0 < days < math.inf:
        raise InputError(f"--days must be a positive number, not {days:g}.", code="bad-option")
    first, last = float(times[0]), float(times[-1])
    step = float(np.median(np.diff(times)))
    origin = first if clock.dating is Dating.ELAPSED else first // DAY_S * DAY_S

    def shown(moment: float) -> str:
        if clock.dating in _SHOWN_AS:
            return (EPOCH + timedelta(seconds=moment)).strftime(_SHOWN_AS[clock.dating])
        return duration(moment - origin)

    begin = first if start is None else _moment(str(start), clock.dating, origin, source)
    end = last if days is None else begin + days * DAY_S
    if not origin <= begin < last or end <= first:
        raise InputError(
            f"--start {quoted(str(start))} is outside {source}, which runs from {shown(first)} to "
            f"{shown(last)}. Give {_FORMS[clock.dating]}.",
            code="outside-the-file",
        )
    # A row stands for the step around it, so the first and the last may be held that long.
    if begin < first - step:
        begin = first
    if end > last + step:
        end = last
        remarks.warn(
            "period-cut-short",
            f"{source} ends at {shown(last)}, after {duration(end - begin)} of the time asked for.",
        )
    remarks.note("period", f"Taken: {duration(end - begin)}, from {shown(begin)}")
    after_begin = int(times.searchsorted(begin, side="right"))
    at_end = int(times.searchsorted(end, side="left"))
    rows = slice(max(0, after_begin - 1), at_end + 1)
    return Period(rows, np.concatenate([[begin], times[after_begin:at_end], [end]]))


def _moment(start: str, dating: Dating, origin: float, source: str) -> float:
    """Return the moment that `start` names. `origin` is the start of the file's first day."""
    day, clock, _ = split_clock(start)
    clock = 0.0 if math.isnan(clock) else clock
    day = day.strip(" T,")
    if re.fullmatch(r"\d{0,5}", day) and start.strip():
        return origin + DAY_S * (int(day or 1) - 1) + clock
    midnight = _midnight(day, dating, origin) if dating in _SHOWN_AS else None
    if midnight is None:
        raise InputError(
            f"--start {quoted(start)} is not understood. For {source}, give {_FORMS[dating]}.",
            code="bad-option",
        )
    return midnight + clock


def _midnight(text: str, dating: Dating, origin: float) -> float | None:
    """Return the start of a date. One with no year is the first such day in the file."""
    numbers = re.findall(r"\d+", text)
    years = [int(number) for number in numbers if len(number) == 4]
    rest = [int(number) for number in numbers if len(number) < 3]
    if month := named_month(text):
        rest = [month, *(rest or [1])]
    elif re.fullmatch(r"\d\d?\.\d\d?\.(\d{4})?", text):  # 21.6.2024
        rest.reverse()
    elif not re.fullmatch(r"(\d{4}[-/])?\d\d?-\d\d?|\d{4}/\d\d?/\d\d?", text):
        return None  # 01/02 could be either
    if len(rest) != 2:
        return None
    if not years or dating is Dating.YEARLESS:
        first_year = (EPOCH + timedelta(seconds=origin)).year
        years = list(range(first_year, first_year + 5))  # which has a 29 February
    moments = []
    for year in years:
        try:
            moments.append((datetime(year, rest[0], rest[1]) - EPOCH).total_seconds())
        except ValueError:
            continue
    return min(moments, key=lambda moment: moment < origin, default=None)

"""Putting a weather table's rows in the order of time, and looking for gaps between them."""

import numpy as np
from numpy.typing import NDArray

from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Column, Floats, Table
from pvpeak.text import counted, duration

Indices = NDArray[np.intp]

LONGEST_MEAN_S = 3 * 3600  # a mean over longer than this has lost the shape of the day
LONGEST_BRIDGE_S = 6 * 3600  # a straight line across more than this would invent the light


def rows_in_order(table: Table, seconds: Floats, lights: list[Column], remarks: Remarks) -> Indices:
    """Return the rows that have a time, in its order, and each time once."""
    has_time = np.isfinite(seconds)
    rows = np.flatnonzero(has_time)
    if missing := len(table) - rows.size:
        first = table.place_of(int(has_time.argmin()))
        say = remarks.warn if missing > 0.1 * len(table) else remarks.note
        say("no-time", f"Left out: {counted(missing, 'row')} with no time, from {first}")
    in_order = _without_repeats(table, seconds, rows[seconds[rows].argsort(kind="stable")], lights)
    if repeats := rows.size - in_order.size:
        remarks.note("repeated-rows", f"Left out: {counted(repeats, 'repeated row')}")
    if in_order.size < 2:
        raise InputError(
            f"{table.source} needs at least two rows with different times.", code="too-few-rows"
        )
    as_written = np.diff(seconds[rows])
    if (as_written < 0).any():
        # Sorting would shuffle two runs together after a restart, or put the afternoon first.
        if (as_written > 0).any() and not _is_regular(np.diff(seconds[in_order])).all():
            place = table.place_of(int(rows[np.argmax(as_written < 0) + 1]))
            raise InputError(
                f"In {table.source}, the time goes back at {place}. Sort the rows if they are out "
                "of order. Otherwise look for a restart, a 12-hour clock, or summer time.",
                code="time-goes-back",
            )
        remarks.note("sorted", "The rows were not in order of time, and were sorted")
    return in_order


def report_steps(moments: Floats, has_dates: bool, remarks: Remarks) -> None:
    """Rows at uneven times are meant to be joined by lines. Among even ones, a gap is a loss."""
    steps = np.diff(moments)
    if not steps.size or _is_regular(steps).mean() <= 0.8:
        return
    usual = float(np.median(steps))
    if has_dates and usual > LONGEST_BRIDGE_S:
        remarks.warn(
            "too-coarse",
            f"The rows are {duration(usual)} apart, so the light runs on through the night. For "
            "real days, download hourly values.",
        )
    if gaps := int((steps > 1.9 * usual).sum()):
        say = remarks.warn if steps.max() > LONGEST_BRIDGE_S else remarks.note
        longest = duration(steps.max())
        say("gap", f"Interpolated: {counted(gaps, 'gap')} in time, of up to {longest}")


def _is_regular(steps: Floats) -> NDArray[np.bool_]:
    """Return which of the steps in time are of the usual length."""
    return np.isclose(steps, np.median(steps), rtol=0.1, atol=0)


def _without_repeats(table: Table, seconds: Floats, rows: Indices, lights: list[Column]) -> Indices:
    again = np.flatnonzero(np.diff(seconds[rows]) == 0) + 1
    for light in lights:
        differ = again[abs(light.values[rows[again]] - light.values[rows[again - 1]]) > 0]
        if differ.size:
            one, other = (table.place_of(int(row)) for row in rows[[differ[0] - 1, differ[0]]])
            raise InputError(
                f"{table.source} has different light at the same time, in {one} and {other}. Give "
                "each row its own time: with seconds, and with a time zone if the clocks changed.",
                code="repeated-time",
            )
    return np.delete(rows, again)

"""The numbers in a pair of columns, and the groups that the table's other columns put them in."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pvpeak.curves.columns.pair import Pair
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.limits import check_limit
from pvpeak.tables.names import words
from pvpeak.tables.numbers import without_error_codes
from pvpeak.text import counted, listed, quoted

Indices = NDArray[np.intp]

MAX_SWEEPS = 20_000  # in one file

_LABEL = re.compile(
    r"(sweep|scan|curve|trace|run|cycle|direction|pixel|channel|device|cell|module|panel|string"
    r"|sample|condition|label|name|id|dut|mode)( (id|no|number|name|direction))?"
)


@dataclass(frozen=True, eq=False)
class Group:
    """Points that belong together: those of one pixel, say, or of one row of the file."""

    label: str
    members: Indices


@dataclass(frozen=True, eq=False)
class Points:
    """The rows of a table that have both a voltage and a current."""

    table: Table
    pair: Pair
    rows: Indices
    voltage: Floats
    current: Floats
    groups: list[Group]
    per_cm2: bool = False


def points_of(table: Table, pair: Pair, remarks: Remarks) -> Points:
    """Return the points as they are written, with the file's units and signs."""
    voltage = without_error_codes(pair.voltage.values)
    current = without_error_codes(pair.current.values)
    is_complete = np.isfinite(voltage) & np.isfinite(current)
    _report_damaged_rows(table, pair, is_complete, remarks)
    rows = np.flatnonzero(is_complete)
    groups = _groups(table, rows)
    check_limit(table.source, len(groups), MAX_SWEEPS, "sweeps")
    return Points(table, pair, rows, voltage[rows], current[rows], groups)


def is_label(column: Column) -> bool:
    """Whether a column, such as "pixel", says which curve each row belongs to."""
    return bool(_LABEL.fullmatch(words(column.name))) and "" not in column.cells


def _report_damaged_rows(
    table: Table, pair: Pair, is_complete: NDArray[np.bool_], remarks: Remarks
) -> None:
    """A current that ends before the voltage which it shares with others is not damaged."""
    last = np.flatnonzero(is_complete).max(initial=-1)
    damaged = [
        row
        for row in np.flatnonzero(~is_complete).tolist()
        if pair.current.cells[row] or (pair.voltage.cells[row] and row < last)
    ]
    if not damaged:
        return
    cells = listed(quoted(column.cells[damaged[0]], 20) for column in (pair.voltage, pair.current))
    message = (
        f"Left out: {counted(len(damaged), 'row')} with no number for the voltage or the "
        f"current, from {table.place_of(damaged[0])} ({cells})"
    )
    rows_of_file = len(set(table.row_numbers))
    if len(damaged) > 0.1 * rows_of_file:
        remarks.warn("damaged-rows", f"{message}. Check the file, and --columns.")
    else:
        remarks.note("damaged-rows", message)


def _groups(table: Table, rows: Indices) -> list[Group]:
    everything = np.arange(rows.size)
    labels = [c for c in table.columns if is_label(c) and len(set(c.cells)) > 1]

    def label_of(row: int) -> str:
        return " ".join(f"{column.name} {column.cells[row]}" for column in labels)

    file_rows = np.array(table.row_numbers)[rows]
    if (file_rows[1:] == file_rows[:-1]).any():  # the file has a row for each curve
        starts = [0, *(np.flatnonzero(np.diff(file_rows)) + 1).tolist()]
        return [
            Group(label_of(rows[start]) or table.place_of(rows[start]), everything[start:stop])
            for start, stop in pairwise([*starts, rows.size])
        ]

    labels = [column for column in labels if len(set(column.cells)) <= rows.size / MIN_POINTS]
    members: dict[str, list[int]] = {}
    for index, row in enumerate(rows.tolist() if labels else []):
        members.setdefault(label_of(row), []).append(index)
    if min(map(len, members.values()), default=0) < MIN_POINTS:
        return [Group("", everything)]
    return [Group(label, np.array(indices)) for label, indices in members.items()]

"""The numbers in a pair of columns, and the groups that the table's other columns put them in."""

import re
from dataclasses import dataclass, field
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
from pvpeak.tables.units import plain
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
    members: Indices  # among the points
    remarks: Remarks = field(default_factory=Remarks)  # about this group alone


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
    rows, incomplete = np.flatnonzero(is_complete), np.flatnonzero(~is_complete).tolist()
    if len(set(table.row_numbers)) < len(table):  # the file has a row for each curve
        groups = _groups_by_row(table, pair, is_complete)
    else:
        # A current that ends before the voltage which it shares with others is not damaged.
        last = rows.max(initial=-1)
        damaged = [
            row
            for row in incomplete
            if pair.current.cells[row] or (pair.voltage.cells[row] and row < last)
        ]
        _report_damage(table, pair, damaged, len(table), remarks)
        groups = _groups_by_label(table, rows)
    check_limit(table.source, len(groups), MAX_SWEEPS, "sweeps")
    return Points(table, pair, rows, voltage[rows], current[rows], groups)


def is_label(column: Column) -> bool:
    """Whether a column, such as "pixel", says which curve each row belongs to."""
    return bool(_LABEL.fullmatch(words(column.name))) and "" not in column.cells


def _groups_by_row(table: Table, pair: Pair, is_complete: NDArray[np.bool_]) -> list[Group]:
    """A row that has no whole point is a group too, so that the others keep their numbers."""
    labels = [column for column in table.columns if is_label(column) and len(set(column.cells)) > 1]
    starts = (np.flatnonzero(np.diff(table.row_numbers)) + 1).tolist()
    points_before = np.concatenate([[0], np.cumsum(is_complete)])
    groups = []
    for start, stop in pairwise([0, *starts, len(table)]):
        members = np.arange(points_before[start], points_before[stop])
        group = Group(_label(labels, start) or table.place_of(start), members)
        if members.size < stop - start:
            damaged = [row for row in range(start, stop) if not is_complete[row]]
            _report_damage(table, pair, damaged, stop - start, group.remarks)
        groups.append(group)
    return groups


def _groups_by_label(table: Table, rows: Indices) -> list[Group]:
    most = rows.size / MIN_POINTS
    labels = [c for c in table.columns if is_label(c) and 1 < len(set(c.cells)) <= most]
    members: dict[str, list[int]] = {}
    first_spelling: dict[str, str] = {}
    for index, row in enumerate(rows.tolist() if labels else []):
        label = _label(labels, row)
        label = first_spelling.setdefault(plain(label).casefold().rstrip("."), label)
        members.setdefault(label, []).append(index)
    if min(map(len, members.values()), default=0) < MIN_POINTS:
        return [Group("", np.arange(rows.size))]
    return [Group(label, np.array(indices)) for label, indices in members.items()]


def _label(labels: list[Column], row: int) -> str:
    return " ".join(f"{column.name} {column.cells[row]}" for column in labels)


def _report_damage(
    table: Table, pair: Pair, damaged: list[int], out_of: int, remarks: Remarks
) -> None:
    if not damaged:
        return
    cells = listed(quoted(column.cells[damaged[0]], 20) for column in (pair.voltage, pair.current))
    noun = "row" if out_of == len(table) or out_of == 1 else "point"
    message = (
        f"Left out: {counted(len(damaged), noun)} with no number for the voltage or the "
        f"current, from {table.place_of(damaged[0])} ({cells})"
    )
    if len(damaged) > 0.1 * out_of:
        remarks.warn("damaged-rows", f"{message}. Check the file, and --columns.")
    else:
        remarks.note("damaged-rows", message)

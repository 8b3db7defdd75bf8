"""Tables that have a row for each curve, rewritten with a row for each point.

    lists in cells          voltages as headings      numbered columns
    time  V        I        time   0.1  0.2  0.3      V1   V2   ...  I1   I2   ...
    9:00  0 1 2..  5 5 4..  9:00   5.0  5.0  4.9      0.1  0.2  ...  5.0  5.0  ...

A row may also have one list, of pairs. Each point keeps the number of the row that it came from,
which is what tells the curves apart.
"""

import re
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from pvpeak.curves.columns.conditions import condition_columns
from pvpeak.curves.columns.headings import Quantity, heading_of, parse_heading
from pvpeak.curves.columns.pair import Pair, varying
from pvpeak.curves.columns.points import is_label
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.cells import LIST, NUMBER, items_of, kind_of
from pvpeak.tables.header import is_scale
from pvpeak.tables.limits import MAX_CELLS, check_limit

Lists = dict[Column, list[list[str]]]  # for each new column, its cells in each of the old rows

_NUMBER = r"-?\d*\.?\d+(?:[eE][-+]?\d+)?"
_LIST_OF_PAIRS = re.compile(r"[\[(] ?[\[(]|V\*I#")  # [(0, 5), (1, 4.9)...] or V*I#0*5#1*4.9...
_PAIR = re.compile(rf"(?<![\d.])({_NUMBER}) ?[,*] ?({_NUMBER})")
_VOLTAGE_IN_A_NAME = re.compile(rf"(?:[IJVUX][ _=@(]{{0,3}})?({_NUMBER})[ _]?(m?V)?\)?")


def with_a_row_for_each_point(table: Table) -> Table:
    """Return the table itself, if it has that already."""
    for layout in (_pairs_in_cells, _lists_in_cells, _numbered_columns, _voltages_as_headings):
        if lists := layout(table):
            return _unpacked(table, lists)
    return table


def _pairs_in_cells(table: Table) -> Lists:
    for column in table.columns:
        if column.sample and all(map(_LIST_OF_PAIRS.match, column.sample)):
            rows = [_PAIR.findall(cell) for cell in column.cells]
            return {
                replace(column, name=name): [[pair[place] for pair in row] for row in rows]
                for place, name in enumerate(("voltage, from the pairs", "current, from the pairs"))
            }
    return {}


def _lists_in_cells(table: Table) -> Lists:
    columns = [column for column in table.columns if column.holds(LIST)]
    lists = {
        column: [items_of(cell) if cell else [] for cell in column.cells] for column in columns
    }
    electrical = (Quantity.VOLTAGE, Quantity.CURRENT)
    named = [column for column in columns if parse_heading(column.name).quantity in electrical]
    wanted = named if len(named) >= 2 else columns
    return {column: lists[column] for column in wanted} if len(wanted) >= 2 else {}


def _voltages_as_headings(table: Table) -> Lists:
    columns = [column for column in table.columns if _voltage_in(column.name)]
    voltages = [_voltage_in(column.name) for column in columns]
    if not is_scale(voltages) or set(varying(table, Quantity.VOLTAGE)) - set(columns):
        return {}
    rows = _cells_by_row(columns)
    first = columns[0]
    # The headings might as well be irradiances or pixels, each over a curve of its own.
    for row in sorted(rows, key=lambda row: -len(set(row)))[:MIN_POINTS]:
        if Pair(replace(first, cells=voltages), replace(first, cells=row)).is_plausible():
            break
    else:
        return {}
    in_row = [[v for v, cell in zip(voltages, row, strict=True) if cell] for row in rows]
    return {
        replace(first, name="voltage, from the headings"): in_row,
        replace(columns[1], name="current, from the rows"): [list(filter(None, r)) for r in rows],
    }


def _voltage_in(name: str) -> str:
    """Return the number in a heading such as "0.5", "V=0.5" or "I @ 500 mV", with its unit."""
    if kind_of(name) == NUMBER:
        return name
    match = _VOLTAGE_IN_A_NAME.fullmatch(name)
    if match is None or (match[1].isdecimal() and not match[2]):  # "I7" only numbers a point
        return ""
    return f"{match[1]} {match[2] or ''}".strip()


def _numbered_columns(table: Table) -> Lists:
    voltages, currents = (
        [
            c
            for c in table.columns
            if re.search(r"\d", c.name) and heading_of(c).quantity is quantity
        ]
        for quantity in (Quantity.VOLTAGE, Quantity.CURRENT)
    )
    if len(voltages) != len(currents) or len(voltages) < MIN_POINTS:
        return {}
    # Sweeps side by side have such names too, but there the voltage is swept down each column.
    grid = np.nan_to_num([column.values for column in voltages])
    if np.median(np.ptp(grid, axis=0)) <= np.median(np.ptp(grid, axis=1)) or not _runs_across(grid):
        return {}
    return {voltages[0]: _cells_by_row(voltages), currents[0]: _cells_by_row(currents)}


def _runs_across(grid: Floats) -> bool:
    """Whether each row's voltage mostly goes one way. Sweeps both ways, side by side, zigzag."""
    steps = np.diff(grid, axis=0)
    return bool(abs(steps.sum()) > 0.5 * abs(steps).sum())


def _cells_by_row(columns: list[Column]) -> list[list[str]]:
    return [list(row) for row in zip(*(column.cells for column in columns), strict=True)]


def _unpacked(table: Table, lists: Lists) -> Table:
    """Put the lists end to end, and repeat each row's label and conditions beside its points."""
    for row in zip(*lists.values(), strict=True):
        if len(set(map(len, row))) > 1:
            # Nothing says which value is missing. The row is kept as one damaged point.
            for cells in row:
                cells[:] = [f"{len(cells)} values"]
    counts = [len(cells) for cells in next(iter(lists.values()))]
    beside = {*condition_columns(table), *filter(is_label, table.columns)} - lists.keys()
    check_limit(table.source, sum(counts) * (len(lists) + len(beside)), MAX_CELLS, "cells")
    columns = [
        Column(column.position, column.name, list(chain(*rows)), table_marks={",", "."})
        for column, rows in lists.items()
    ]
    for column in sorted(beside, key=lambda column: column.position):
        columns.append(replace(column, cells=list(chain(*map(repeat, column.cells, counts)))))
    row_numbers = list(chain(*map(repeat, table.row_numbers, counts)))
    return replace(table, columns=tuple(columns), row_numbers=row_numbers)

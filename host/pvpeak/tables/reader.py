"""From sheets of cells to their tables."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

from pvpeak.errors import InputError
from pvpeak.tables.blocks import (
    LONG_RUN,
    Block,
    data_rows,
    find_blocks,
    lies_sideways,
    shapes_of,
)
from pvpeak.tables.cells import LIST, NUMBER, TEXT, kind_of, shape_of
from pvpeak.tables.header import NUMBER_HEADER, find_names, with_stated_units
from pvpeak.tables.limits import MAX_CELLS, MAX_TABLES, check_limit
from pvpeak.tables.names import Vocabulary, units_only
from pvpeak.tables.numbers import decimal_marks
from pvpeak.tables.sheets.reader import Readable, read_sheets
from pvpeak.tables.sheets.sheet import Rows, Sheet
from pvpeak.tables.table import Column, Table
from pvpeak.tables.units import parse_unit

_PREAMBLE_ROWS = 400
_SAMPLE_SIZE = 50


def read_table(path: Readable) -> Table:
    """Return the longest table of numbers in a file, however it was saved."""
    return max(find_tables(read_sheets(path), units_only), key=len)


def find_tables(sheets: list[Sheet], vocabulary: Vocabulary) -> list[Table]:
    """Return every table in `sheets`, of which there is at least one."""
    tables = [table for sheet in sheets for table in _tables_in(sheet, vocabulary)]
    if tables:
        return tables
    rows = (row for sheet in sheets for row in sheet.rows[:_PREAMBLE_ROWS])
    is_one_column = sum(shape_of(row).count(NUMBER) == 1 for row in rows) >= LONG_RUN
    message = (
        f"{sheets[0].source} has {'only one column' if is_one_column else 'no rows'} of numbers. "
        "It needs a row for each point, and a column for each quantity."
    )
    if sheets[0].row_noun == "row":
        message += " If it has formulas, open it and save it again."
    raise InputError(message, code="no-table")


def _tables_in(sheet: Sheet, vocabulary: Vocabulary, transposed: bool = False) -> list[Table]:
    rows = sheet.rows
    if sheet.header is not None:
        used = [index for index in range(sheet.header + 1, len(rows)) if any(rows[index])]
        return [_table(sheet, used, rows[sheet.header], rows[: sheet.header])] if used else []
    shapes = shapes_of(rows, vocabulary)
    blocks = find_blocks(rows, shapes, vocabulary)
    check_limit(sheet.source, len(blocks), MAX_TABLES, "tables")
    tables = []
    after_last = 0  # where the search for a header begins
    after_long = 0  # where the preamble begins, for a short table may be part of it
    for block in blocks:
        used = data_rows(block, shapes)
        if not used:
            continue
        above = rows[max(after_long, used[0] - _PREAMBLE_ROWS) : used[0]]
        gap = range(after_last, used[0])
        if number_headers := [rows[index] for index in gap if shapes[index] == NUMBER_HEADER]:
            names = number_headers[-1]
        elif not transposed and lies_sideways(block, rows, vocabulary):
            turned = _tables_in(_turned(sheet, block), vocabulary, transposed=True)
            tables += [replace(t, above=above, sheet=sheet, transposed=True) for t in turned]
            continue
        else:
            names, used = _under_a_header(rows, gap, used, block.shape, vocabulary)
            names = with_stated_units(names, above, block.shape, vocabulary)
        tables.append(_table(sheet, used, names + [""] * (len(block.shape) - len(names)), above))
        after_last = used[-1] + 1
        if len(used) >= LONG_RUN:
            after_long = after_last
    return tables


def _turned(sheet: Sheet, block: Block) -> Sheet:
    """Return the block as a sheet of its own, with its rows as columns."""
    rows = [sheet.rows[index] for run in block.runs for index in run]
    check_limit(sheet.source, len(rows) * max(map(len, rows)), MAX_CELLS, "cells")
    return Sheet(sheet.source, [list(cells) for cells in zip_longest(*rows, fillvalue="")])


def _under_a_header(
    rows: Rows, gap: range, used: list[int], shape: str, vocabulary: Vocabulary
) -> tuple[list[str], list[int]]:
    """Return the names that are among the rows of `gap`, and the table's rows below them."""
    first_rows = [rows[index] for index in used[:_SAMPLE_SIZE]]
    names, end = find_names(rows[gap.start : gap.stop], shape, first_rows, vocabulary)
    if any(names):
        return names, [index for index in gap[end:] if _is_damaged_data(rows[index])] + used
    return names, used[1:] if _begins_with_column_numbers(first_rows) else used


def _is_damaged_data(row: list[str]) -> bool:
    """Whether a row just below the header is data, and not a note such as "Max, 0.6, 0.3"."""
    words = [cell for cell in row[:2] if kind_of(cell) == TEXT]
    shape = shape_of(row)
    return (NUMBER in shape or LIST in shape) and all(re.search(r"\d", cell) for cell in words)


def _begins_with_column_numbers(rows: Rows) -> bool:
    """pandas heads the columns of a table that has no names with 0, 1, 2..."""
    first = list(filter(None, rows[0]))
    fractions_follow = len(rows) > 1 and all("." in cell for cell in rows[1][-2:])
    return fractions_follow and first == [str(number) for number in range(len(first))]


def _table(sheet: Sheet, used: list[int], names: list[str], above: Rows) -> Table:
    check_limit(sheet.source, len(used) * len(names), MAX_CELLS, "cells")
    rows = [sheet.rows[index] for index in used]
    cells = [[row[k] if k < len(row) else "" for row in rows] for k in range(len(names))]
    _join_units(cells, names)
    step = len(rows) // _SAMPLE_SIZE + 1
    marks = decimal_marks([cell for column in cells[:_SAMPLE_SIZE] for cell in column[::step]])
    columns = tuple(
        Column(position, name, column, marks)
        for position, (name, column) in enumerate(zip(names, cells, strict=True), 1)
    )
    return Table(columns, above, [index + sheet.first_row for index in used], sheet)


def _join_units(columns: list[list[str]], names: list[str]) -> None:
    """Join a column that holds only units to the numbers on its left."""
    for position, (left, right) in enumerate(pairwise(columns), 1):
        labels_the_next = names[position + 1 : position + 2] == right[:1]
        if labels_the_next or kind_of(left[0]) != NUMBER or not parse_unit(right[0]):
            continue
        if all(map(parse_unit, set(right))):
            left[:] = [f"{number} {unit}" for number, unit in zip(left, right, strict=True)]

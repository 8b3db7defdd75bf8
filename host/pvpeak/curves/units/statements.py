"""Finding a labelled value in a preamble: "Area: 2 cm2", or the same spread over several cells."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from pvpeak.tables import Rows
from pvpeak.tables.cells import NUMBER, kind_of
from pvpeak.tables.numbers import parse_column
from pvpeak.tables.units import parse_unit, plain

_WORD = re.compile(r"[^\W\d_]{2}")
_OTHER_DEVICE = re.compile(r"\bref|monitor|calib", re.IGNORECASE)
_VALUE = re.compile(r"(?<![\w^.,-])[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?")
_NEXT_STATEMENT = re.compile(r"(?<=[\d\])VAC])(?:[;,] |\s+)(?=\w{2,} ?[:=])")
_OTHER_UNIT = re.compile(r"\W*(?:(?i:(?:sq\.? ?)?[cm]?m)\W{0,3}2?|(?:deg ?)?C|K)\W*")
_LONGEST_CELL = 200
_MOST_VALUES = 200  # after one label


@dataclass(frozen=True)
class Statement:
    value: float
    words: str  # those around the value, among which is its unit
    written: str  # the value's own text


class Statements:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._worded = [
            (line, position, cell[:_LONGEST_CELL])
            for line, row in enumerate(rows)
            for position, cell in enumerate(row[:_MOST_VALUES])
            if not cell[:1].isdigit() and _WORD.search(cell, 0, _LONGEST_CELL)
        ]

    def labelled(self, label: re.Pattern[str]) -> Iterator[Statement]:
        """Yield each value, other than zero, that has this label."""
        for line, position, cell in self._worded:
            found = label.search(cell)
            if not found or _OTHER_DEVICE.search(cell[: found.start()]):
                continue
            rest = _NEXT_STATEMENT.split(plain(cell[found.end() :]))[0]
            if within := _VALUE.search(rest):
                texts, words = [within[0]], f"{rest[: within.start()]} {rest[within.end() :]}"
            else:
                texts, unit = _to_the_right(self._rows[line][position + 1 :])
                if not texts:
                    texts, unit = _below_or_to_the_left(self._rows, line, position, unit)
                words = f"{rest} {plain(unit)}"
            numbers = parse_column(texts, {",", "."})
            for text, value in zip(texts, numbers.values.tolist(), strict=True):
                if math.isfinite(value) and value != 0:
                    yield Statement(value, f"{words} {numbers.unit}", text)


def _to_the_right(cells: list[str]) -> tuple[list[str], str]:
    """Return the numbers at the start of `cells`, and the unit that is before or after them."""
    cells = [plain(cell) for cell in cells if cell.strip(":= ")]
    if cells and cells[0].startswith("[") and not _is_unit(cells[0]):  # one for each pixel
        return _VALUE.findall(" ".join(cells).replace(", ", " ")), ""
    unit = cells.pop(0) if cells and _is_unit(cells[0]) else ""
    first = _VALUE.match(cells[0]) if cells else None
    attached = cells[0][first.end() :].strip() if first else ""
    if first is None or (attached and not _is_unit(attached)):
        return [], unit
    more = list(takewhile(_is_number, cells[1:]))
    following = "".join(filter(_is_unit, cells[1 + len(more) :][:1]))
    return [first[0], *more], f"{unit} {attached} {following}"


def _below_or_to_the_left(rows: Rows, line: int, position: int, unit: str) -> tuple[list[str], str]:
    """The label may head a column of results, with a row for each sweep."""
    lower_rows = rows[line + 1 : line + 1 + _MOST_VALUES]
    below = [row[position] if position < len(row) else "" for row in lower_rows]
    if below and _is_unit(below[0]):
        unit = below.pop(0)
    left = rows[line][:position][-1:]
    return list(takewhile(_is_number, below)) or list(filter(_is_number, left)), unit


def _is_number(cell: str) -> bool:
    return kind_of(cell) == NUMBER


def _is_unit(cell: str) -> bool:
    return bool(parse_unit(cell) or _OTHER_UNIT.fullmatch(plain(cell)))

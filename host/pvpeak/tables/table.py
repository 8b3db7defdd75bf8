"""A table, and a column of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvpeak.tables.cells import kind_of
from pvpeak.tables.names import words
from pvpeak.tables.numbers import Floats, Numbers, parse_column
from pvpeak.tables.sheets.sheet import Rows, Sheet
from pvpeak.text import listed, quoted

_SAMPLE_CELLS = 20


@dataclass(frozen=True, eq=False)
class Column:
    """One column: its position from 1, its name (perhaps empty), and its cells as text."""

    position: int
    name: str
    cells: list[str]
    table_marks: set[str]  # the decimal marks in the whole table

    @cached_property
    def numbers(self) -> Numbers:
        return parse_column(self.cells, self.table_marks)

    @property
    def values(self) -> Floats:
        """The cells as numbers, with NaN where there is none."""
        return self.numbers.values

    @cached_property
    def count(self) -> int:
        """How many of the cells are numbers."""
        return int(np.isfinite(self.values).sum())

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that are not empty, from all down the column."""
        filled = list(filter(None, self.cells))
        return filled[:: len(filled) // _SAMPLE_CELLS + 1]

    def holds(self, kind: str) -> bool:
        """Whether most of the cells that are not empty are of this kind."""
        return 2 * sum(kind_of(cell) == kind for cell in self.sample) > len(self.sample)

    def __str__(self) -> str:
        return f"column {self.position} {quoted(self.name) if self.name else ''}".rstrip()


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, the rows of text above them, and each row's number in the file."""

    columns: tuple[Column, ...]
    above: Rows
    row_numbers: list[int]
    sheet: Sheet
    transposed: bool = False

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def source(self) -> str:
        """What messages call the file."""
        return self.sheet.source

    @property
    def place(self) -> str:
        """Where the table is: "lines 3 to 28"."""
        span = f"{self._noun}s {self.row_numbers[0]} to {self.row_numbers[-1]}"
        return f"sheet {quoted(self.sheet.title)}, {span}" if self.sheet.title else span

    def place_of(self, row: int) -> str:
        return f"{self._noun} {self.row_numbers[row]}"

    @property
    def inventory(self) -> str:
        """The columns of numbers, for a message."""
        return listed(str(column) for column in self.columns if column.count)

    def find(self, wanted: str) -> Column | None:
        """Return the one column of numbers with this position or name, or these words in it."""
        wanted = wanted.strip()
        if not wanted:
            return None
        for matches in (
            [c for c in self.columns if str(c.position) == wanted],
            [c for c in self.columns if c.name == wanted],
            [c for c in self.columns if words(c.name) == words(wanted)],
            [c for c in self.columns if f" {words(wanted)} " in f" {words(c.name)} "],
        ):
            if numeric := [column for column in matches if column.count]:
                return numeric[0] if len(numeric) == 1 else None
        return None

    @property
    def _noun(self) -> str:
        return "column" if self.transposed else self.sheet.row_noun

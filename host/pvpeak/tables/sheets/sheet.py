"""Rows of cells, which every format is turned into."""

from dataclasses import dataclass
from datetime import date, time, timedelta

Rows = list[list[str]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file, one sheet of a workbook, or one table of a JSON file."""

    source: str  # what messages call the file
    rows: Rows
    title: str = ""
    row_noun: str = "line"  # what messages call a row
    first_row: int = 1  # the number that messages give to `rows[0]`
    header: int | None = None  # the row of names, if the format says; all below it is one table


def as_cell(value: object) -> str:
    """Return a typed value as text that is read back to the same value."""
    if isinstance(value, float):
        text = str(value)
        # 1.234 could be taken for a thousand and more, but 1.2340 cannot.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, list | tuple):
        return " ".join(as_cell(item) or "nan" for item in value)
    return "" if value is None else as_cell(str(value))

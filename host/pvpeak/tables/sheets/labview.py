"""A LabVIEW measurement file (LVM).

It has a header, and then segments. Each segment may have a header of its own, which gives the
channels' units, and ends with a row of names that begins "X_Value". A loop that saves each reading
makes a segment of every row, so segments with the same channels are joined into one table.
"""

from itertools import zip_longest

from pvpeak.tables.cells import NUMBER, TEXT, shape_of
from pvpeak.tables.sheets.delimited import split_lines
from pvpeak.tables.sheets.sheet import Rows, Sheet

_NAMES, _UNITS = "X_Value", "Y_Unit_Label"


def is_labview(lines: list[str]) -> bool:
    return lines[0].startswith("LabVIEW Measurement")


def labview_sheet(lines: list[str], source: str) -> Sheet:
    rows = split_lines(lines, source)
    headers = [index for index, row in enumerate(rows) if row[:1] == [_NAMES]]
    units = [row for row in rows if row[:1] == [_UNITS]]
    if not headers or not _all_alike([rows[index] for index in headers]) or not _all_alike(units):
        return Sheet(source, rows)  # its tables are found one by one, as in any text
    first = headers[0]
    channel_units = ["", *units[0][1:]] if units else []
    names = [
        f"{name} [{unit}]" if name and unit else name
        for name, unit in zip_longest(rows[first], channel_units, fillvalue="")
    ]
    readings = [row if _is_reading(row) else [] for row in rows[first + 1 :]]
    return Sheet(source, [*rows[:first], names, *readings], header=first)


def _all_alike(rows: Rows) -> bool:
    return all(row == rows[0] for row in rows)


def _is_reading(row: list[str]) -> bool:
    shape = shape_of(row)
    return NUMBER in shape and shape[0] != TEXT

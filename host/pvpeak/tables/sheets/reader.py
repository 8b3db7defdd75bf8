"""Telling a file's format from its content, never from its name."""

from os import PathLike

from pvpeak.documents import Source, decode, read_bytes, source_name
from pvpeak.errors import InputError
from pvpeak.tables.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, check_limit
from pvpeak.tables.sheets.delimited import lines_of, split_lines
from pvpeak.tables.sheets.in_memory import Data, data_sheets
from pvpeak.tables.sheets.json_tables import json_sheets
from pvpeak.tables.sheets.labelled import labelled_rows
from pvpeak.tables.sheets.labview import is_labview, labview_sheet
from pvpeak.tables.sheets.sheet import Rows, Sheet
from pvpeak.tables.sheets.workbook import read_workbook
from pvpeak.text import listed, quoted

Readable = Source | Data

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheets(path: Readable) -> list[Sheet]:
    """Return the cells of a file, of standard input for "-", or of data in memory."""
    if not isinstance(path, str | PathLike):
        return data_sheets(path)
    source = source_name(path)
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(_OLD_OFFICE):
        raise InputError(
            f"{source} is an old xls workbook, or one with a password. Save it as xlsx or CSV.",
            code="unknown-format",
        )
    if data.startswith(_ZIP):
        book = read_workbook(data, source)
        sheets = [_workbook_sheet(rows, title, source) for title, rows in book.items()]
    else:
        text = decode(data, source)
        sheets = json_sheets(text, source) or [_text_sheet(text, source)]
    widest = max((len(row) for sheet in sheets for row in sheet.rows), default=0)
    check_limit(source, widest, MAX_COLUMNS, "columns")
    return sheets


def choose_sheet(sheets: list[Sheet], wanted: int | str) -> Sheet:
    """Return the sheet with this title, or else with this number from 1."""
    source, titles = sheets[0].source, [sheet.title for sheet in sheets]
    if not any(titles):
        raise InputError(
            f"{source} is a text file, which has no sheets. Leave out --sheet.",
            code="no-such-sheet",
        )
    choices = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    if isinstance(wanted, str):
        choices |= {sheet.title.casefold().strip(): sheet for sheet in sheets}
    key = str(wanted).casefold().strip()
    if key not in choices:
        raise InputError(
            f"{source} has no sheet {quoted(str(wanted))}. "
            f"Give --sheet one of {listed(map(quoted, titles))}.",
            code="no-such-sheet",
        )
    return choices[key]


def _workbook_sheet(rows: Rows, title: str, source: str) -> Sheet:
    if any(any(row[1:]) for row in rows):
        return Sheet(source, rows, title, row_noun="row")
    # Text that was pasted into the first column, and never split.
    pasted = _text_sheet("".join(f"{''.join(row)}\n" for row in rows), source)
    return Sheet(source, pasted.rows, title, "row", pasted.first_row, pasted.header)


def _text_sheet(text: str, source: str) -> Sheet:
    check_limit(source, text.count("\n"), MAX_ROWS, "rows")
    lines = lines_of(text)
    if is_labview(lines):
        return labview_sheet(lines, source)
    if rows := labelled_rows(lines):
        return Sheet(source, rows, first_row=0)  # it has gained a header
    return Sheet(source, split_lines(lines, source))

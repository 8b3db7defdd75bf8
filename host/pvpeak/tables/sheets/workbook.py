"""The cells of an xlsx workbook, as text."""

import io
import math
import warnings
import zipfile

from pvpeak.documents import MEGABYTE
from pvpeak.errors import InputError
from pvpeak.tables.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, check_limit
from pvpeak.tables.sheets.sheet import Rows, as_cell


def read_workbook(data: bytes, source: str) -> dict[str, Rows]:
    """Return the rows of each sheet. A formula gives the value that was saved with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(source, math.ceil(unpacked / MEGABYTE), MAX_BYTES // MEGABYTE, "MB unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _sheets(data, source)
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in openpyxl, with any exception
        raise InputError(
            f"{source} is a damaged workbook, or an archive of another kind (such as ods or zip). "
            "Open it, and save the table as xlsx or CSV.",
            code="unknown-format",
        ) from error


def _sheets(data: bytes, source: str) -> dict[str, Rows]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets: dict[str, Rows] = {}
    rows = cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        sheets[sheet.title] = []
        for row in sheet.iter_rows(values_only=True):
            rows, cells = rows + 1, cells + len(row)
            check_limit(source, rows, MAX_ROWS, "rows")
            check_limit(source, cells, MAX_CELLS, "cells")
            sheets[sheet.title].append([as_cell(value) for value in row])
    return sheets

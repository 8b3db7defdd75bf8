"""Lists, arrays, dicts and pandas objects as sheets. pandas itself is never imported."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np

from pvpeak.errors import InputError
from pvpeak.tables.limits import MAX_CELLS, MAX_ROWS, check_limit
from pvpeak.tables.sheets.json_tables import nested_sheets
from pvpeak.tables.sheets.sheet import Sheet, as_cell

_SOURCE = "the data"


@runtime_checkable
class Frame(Protocol):
    """What marks a pandas DataFrame or Series."""

    @property
    def index(self) -> Any: ...

    @property
    def iloc(self) -> Any: ...


Data = Frame | Mapping[str, Any] | Sequence[Any] | np.ndarray[Any, Any]


def data_sheets(data: Data) -> list[Sheet]:
    if isinstance(data, Frame):
        return [_frame_sheet(data)]
    content = _as_lists(data)
    if not isinstance(content, dict | list):
        raise InputError(
            f"An object of type {type(data).__name__} cannot be read. Give a file's path, a "
            "DataFrame, a dict of columns, or a list or array of rows or of columns.",
            code="wrong-type",
        )
    if isinstance(content, list) and _are_columns(content):
        content = {str(number): column for number, column in enumerate(content)}
    return nested_sheets(content, _SOURCE)


def _as_lists(data: Any) -> Any:
    """Return `data` as JSON would hold it, except that moments stay as they are."""
    if isinstance(data, np.ndarray) and data.dtype.kind == "M":
        data = data.astype("datetime64[us]")  # NumPy gives nanoseconds as bare numbers
    if hasattr(data, "tolist"):
        data = data.tolist()
    if isinstance(data, Mapping):
        return {str(key): _as_lists(value) for key, value in data.items()}
    if isinstance(data, list | tuple | range):
        return [_as_lists(item) for item in data]
    return data


def _are_columns(lists: list[Any]) -> bool:
    """Two or three long lists are columns, as in (voltage, current). Many short ones are rows."""
    is_few = len(lists) in (2, 3)
    return is_few and all(isinstance(one, list) and len(one) > len(lists) for one in lists)


def _frame_sheet(data: Any) -> Sheet:
    """Return the columns and the index. That comes last, so that the columns keep their places,
    unless it holds readings: then it is the first column, as it would be in a CSV file.
    """
    frame = data if hasattr(data, "columns") else data.to_frame()
    check_limit(_SOURCE, len(frame), MAX_ROWS, "rows")
    check_limit(_SOURCE, frame.size, MAX_CELLS, "cells")
    names = [as_cell(name) for name in frame.columns]
    columns = [_cells(frame.iloc[:, position]) for position in range(len(names))]
    index = frame.index
    if index.dtype.kind in "Mm" and not index.name:  # moments or durations
        index = index.rename("time")
    # Whole numbers only count the rows, unless they were given to a lone column as its axis.
    is_an_axis = index.dtype.kind == "i" and len(names) == 1 and not hasattr(index, "step")
    if index.dtype.kind == "f" or is_an_axis:
        names.insert(0, as_cell(index.name))
        columns.insert(0, _cells(index))
    elif index.name or index.dtype.kind != "i":
        names.append(as_cell(index.name))
        columns.append(_cells(index))
    rows = map(list, zip(*columns, strict=True))
    return Sheet(_SOURCE, [names, *rows], row_noun="record", first_row=0, header=0)


def _cells(series: Any) -> list[str]:
    values = series.tolist()
    if series.dtype.kind == "i":
        return list(map(str, values))
    return [as_cell(value.tolist() if isinstance(value, np.ndarray) else value) for value in values]

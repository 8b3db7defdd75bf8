"""A pandas DataFrame or Series as a sheet. pandas itself is never imported."""

from typing import Any, Protocol, runtime_checkable

import numpy as np

from pvpeak.tables.limits import MAX_CELLS, MAX_ROWS, check_limit
from pvpeak.tables.sheets.sheet import Sheet, as_cell

_SOURCE = "the DataFrame"


@runtime_checkable
class Frame(Protocol):
    """What marks a pandas DataFrame or Series."""

    @property
    def index(self) -> Any: ...

    @property
    def iloc(self) -> Any: ...


def frame_sheet(data: Any) -> Sheet:
    """Return the columns and the index. That comes last, so that the columns keep their places,
    unless it holds fractions: then it is the first column, as it would be in a CSV file.
    """
    frame = data if hasattr(data, "columns") else data.to_frame()
    check_limit(_SOURCE, len(frame), MAX_ROWS, "rows")
    check_limit(_SOURCE, frame.size, MAX_CELLS, "cells")
    names = [as_cell(name) for name in frame.columns]
    columns = [_cells(frame.iloc[:, position]) for position in range(len(names))]
    index = frame.index
    if index.dtype.kind in "Mm" and not index.name:  # moments or durations
        index = index.rename("time")
    if index.name or index.dtype.kind != "i":  # and not a mere count of the rows
        place = 0 if index.dtype.kind == "f" else len(names)
        names.insert(place, as_cell(index.name))
        columns.insert(place, _cells(index))
    rows = map(list, zip(*columns, strict=True))
    return Sheet(_SOURCE, [names, *rows], row_noun="record", first_row=0, header=0)


def _cells(series: Any) -> list[str]:
    values = series.tolist()
    if series.dtype.kind == "i":
        return list(map(str, values))
    return [as_cell(value.tolist() if isinstance(value, np.ndarray) else value) for value in values]

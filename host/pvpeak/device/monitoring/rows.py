"""A row of the log: a status, and the time of day at which it was read."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvpeak.device.status import Status

TEXT_COLUMNS = ("state", "limit", "last_stop", "mode")
PANEL_COLUMNS = ("voltage_v", "current_a", "power_w")

# A value that is not known is left out of a row.
Row = dict[str, Any]
# NaN stands for a number that is not known. "clock" holds datetimes, where there is one.
Columns = dict[str, NDArray[Any]]


def to_row(status: Status, clock: datetime) -> Row:
    row: Row = {**status.to_dict(), "clock": clock}
    if status.load_on is not None:
        row["load_on"] = int(status.load_on)  # a number, in a spreadsheet of any language
    if not status.measured:
        for name in PANEL_COLUMNS:
            row.pop(name, None)
    return row


def to_columns(rows: list[Row]) -> Columns:
    names = {name for row in rows for name in row}
    return {name: np.array([row.get(name, np.nan) for row in rows]) for name in names}


def gaps(seconds: NDArray[Any]) -> NDArray[np.intp]:
    """Return each row that follows a stretch with no readings, across which no line belongs."""
    steps = np.diff(seconds)
    usual_s = float(np.median(np.abs(steps))) if steps.size else 0.0
    # A log without a clock leaves four of its steps between two runs.
    return np.flatnonzero((steps < 0) | (steps > 3.5 * usual_s)) + 1


class RunClock:
    """The time of day. It keeps up with a simulated board that runs faster than life."""

    def __init__(self, earliest: datetime | None = None) -> None:
        self._last = earliest or datetime.now().astimezone()
        self._last_s = 0.0

    def at(self, time_s: float) -> datetime:
        """Return the time of a reading that has just come, `time_s` into the run."""
        by_board = self._last + timedelta(seconds=time_s - self._last_s)
        self._last = max(by_board, datetime.now().astimezone())
        self._last_s = time_s
        return self._last

"""One run of `track`: take each reading, record it, and hand it to whatever is listening."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from pvpeak.device.client import Board, BoardSweep
from pvpeak.device.fixed_model import FixedModel
from pvpeak.device.monitoring.log import Log
from pvpeak.device.monitoring.rows import RunClock, to_row
from pvpeak.device.monitoring.run_record import RunRecord
from pvpeak.device.monitoring.watching import LONGEST_OUTAGE_S, watch
from pvpeak.device.status import Status
from pvpeak.errors import DeviceError, Notice

_MODEL_PERIOD_S = 5.0  # a board can replace its model by itself


class Session:
    """A listener runs between two readings, and may use the board."""

    def __init__(self, board: Board, log: Log | None, tell: Callable[[Notice], None]) -> None:
        self.board = board
        self.record = RunRecord()
        self.model: FixedModel | None = None
        self.sweep: BoardSweep | None = None  # the last one taken
        self.connected = True
        self._log, self._tell = log, tell
        self._clock = RunClock(log.start.clock if log else None)
        self.now = self._clock.at(0.0)  # the time of day of the last reading
        self._model_read_s = -math.inf

    def run(
        self, seconds: float, listeners: Sequence[Callable[[Status], None]], unattended: bool
    ) -> None:
        """Follow the board for this long. Unattended, wait for a lost one without a limit."""
        patience_s = math.inf if unattended else LONGEST_OUTAGE_S
        for status in watch(self.board, seconds, self._notice, patience_s):
            self.now = self._clock.at(status.time_s)
            row = to_row(status, self.now)
            if self._log is not None:
                self._log.write(row)
            self.record.add(status, row)
            if status.time_s - self._model_read_s >= _MODEL_PERIOD_S:
                self._model_read_s = status.time_s
                self.read_model()
            for listener in listeners:
                listener(status)

    def read_model(self) -> None:
        with suppress(DeviceError):  # the next reading finds out whether the board is lost
            self.model = self.board.model_in_use()

    def _notice(self, notice: Notice) -> None:
        self.connected = notice.code != "board-lost"
        self._tell(notice)

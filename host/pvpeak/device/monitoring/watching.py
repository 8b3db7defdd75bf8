"""Following a board's telemetry through reboots and pulled cables."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from pvpeak.device.client import Board
from pvpeak.device.link import Link, LinkLost, PortGone
from pvpeak.device.ports import open_port
from pvpeak.device.status import Status
from pvpeak.errors import DeviceError, Notice

_INTERVAL_S = 0.25
_REOPEN_S = 0.5
LONGEST_OUTAGE_S = 120.0


def watch(
    board: Board,
    seconds: float,
    tell: Callable[[Notice], None],
    patience_s: float = LONGEST_OUTAGE_S,
) -> Iterator[Status]:
    """Yield statuses whose time and energy count from now, whatever the board's counters do."""
    last = status = board.status()
    elapsed_s = energy_j = 0.0
    while True:
        yield replace(status, time_s=round(elapsed_s, 3), energy_j=round(energy_j, 3))
        if elapsed_s >= seconds:
            return
        outage_s = 0.0
        try:
            board.wait(min(_INTERVAL_S, seconds - elapsed_s))
            status = board.status()
        except LinkLost as lost:
            tell(Notice("The board is not answering. Trying to reach it again.", "board-lost"))
            status, outage_s = _reconnect(board, lost, min(patience_s, seconds - elapsed_s))
            tell(Notice("The board is back.", "board-back"))
        # After a restart its clock is behind where the outage would have left it.
        if (
            status.time_s < last.time_s + (outage_s - _INTERVAL_S) / 2
            or status.energy_j < last.energy_j - 1
        ):
            tell(Notice("The board has restarted.", "board-restarted"))
            elapsed_s += max(outage_s, status.time_s, _INTERVAL_S)
            energy_j += status.energy_j
        else:
            elapsed_s += status.time_s - last.time_s
            energy_j += status.energy_j - last.energy_j
        last = status


def _reconnect(board: Board, lost: DeviceError, patience_s: float) -> tuple[Status, float]:
    """Return the first status, and about how long it took to get."""
    outage_s = 0.0
    while True:
        try:
            if isinstance(lost, PortGone) or not board.link.port.is_open:
                outage_s += _REOPEN_S
                board.link.port.close()
                time.sleep(_REOPEN_S)
                board.link = Link(open_port(board.link.port.port or ""))
            else:
                outage_s += board.link.patience_s
            return board.status(), outage_s
        except DeviceError as error:
            lost = error
            if outage_s >= patience_s:
                raise LinkLost(
                    f"The board stopped answering, and was not back after {outage_s:.0f} s. "
                    "Check its power and its cable."
                ) from error

"""What the page shows, as JSON. The server's thread reads it, and never touches the board."""

import math
from contextlib import suppress

import numpy as np

from pvpeak.device.history import History, read_history
from pvpeak.device.monitoring.present_curve import present_curve
from pvpeak.device.monitoring.rows import gaps
from pvpeak.device.monitoring.session import Session
from pvpeak.device.status import Status
from pvpeak.errors import DeviceError
from pvpeak.models import Array
from pvpeak.views.tracking.wording import energy, readings, reason_in_words, state_in_words
from pvpeak.web.days import days_table

_CURVE_POINTS = 120
_HISTORY_PERIOD_S = 10.0
_LABELS = {
    "power": "Power",
    "panel": "Panel",
    "battery": "Battery",
    "probe": "Battery's temperature",
    "load": "Load",
    "light": "Light, estimated",
    "cells": "Cells, estimated",
    "energy": "Energy in this run",
}


class Feed:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._board_name = session.board.hello().board
        self._curve: dict[str, object] | None = None
        self._history: History | None = None
        self._history_read_s = -math.inf
        self._days = [["The board's firmware keeps no history."]]

    @property
    def connected(self) -> bool:
        return self._session.connected

    def follow(self, status: Status) -> None:
        """Take a reading, in the board's thread."""
        if curve := present_curve(self._session.model, status, _CURVE_POINTS):
            self._curve = _points(*curve) | {"stale": False}
        elif self._curve is not None:
            self._curve = self._curve | {"stale": True}
        if status.time_s - self._history_read_s >= _HISTORY_PERIOD_S:
            self._history_read_s = status.time_s
            with suppress(DeviceError):  # older firmware keeps no history
                self._read_history(status)

    def now(self) -> dict[str, object]:
        shown = {"board": self._board_name, "connected": self.connected, "curve": self._curve}
        status = self._session.record.last
        if status is None:
            return shown | {"state": "Starting", "reason": "", "readings": [], "point": None}
        point = {"voltage": [status.voltage_v], "current": [status.current_a]}
        return shown | {
            "state": state_in_words(status),
            "reason": reason_in_words(status) or "No limit is in force.",
            "readings": _labelled(status),
            "point": point if status.measured else None,
        }

    def past(self) -> dict[str, object]:
        sweep, history = self._session.sweep, self._history
        return {
            "sweep": sweep and _points(sweep.voltage, sweep.current),
            "power": self._power(),
            "lifetime": f"Lifetime, at the last save: {energy(history.energy_j)}"
            if history
            else "",
            "days": self._days,
        }

    def _read_history(self, status: Status) -> None:
        # The board saves once, so that what it did before this run is counted.
        known = self._history
        self._history = history = read_history(self._session.board, save=not known, known=known)
        saved_s = status.time_s - history.unsaved_s
        unsaved = [row for row in self._session.record.rows() if row["time_s"] >= saved_s]
        self._days = days_table(history, unsaved)

    def _power(self) -> dict[str, object]:
        rows = self._session.record.rows()
        seconds = np.array([row["clock"].timestamp() for row in rows])
        clock_ms = [round(1000 * second) for second in seconds]
        power_w = [row.get("power_w") for row in rows]
        for index in reversed(gaps(seconds)):
            clock_ms.insert(index, clock_ms[index])
            power_w.insert(index, None)
        return {"clock_ms": clock_ms, "power_w": power_w}


def _points(voltage: Array, current: Array) -> dict[str, object]:
    return {"voltage": voltage.tolist(), "current": current.tolist()}


def _labelled(status: Status) -> list[tuple[str, str]]:
    """Return every reading that this board can have, so that the tiles stay in their places."""
    texts = readings(status)
    for name in ("battery", "probe", "load"):
        if not texts[name]:
            del texts[name]
    return [(_LABELS[name], text.replace(" V ", " V\n") or "–") for name, text in texts.items()]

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
from pvpeak.views.tracking.wording import (
    energy,
    quantity,
    readings,
    reason_in_words,
    state_in_words,
)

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
                self._history = read_history(self._session.board, save=False, known=self._history)

    def now(self) -> dict[str, object]:
        shown = {"board": self._board_name, "connected": self.connected, "curve": self._curve}
        status = self._session.record.last
        if status is None:
            return shown | {"state": "Starting", "reason": "", "readings": [], "point": None}
        point = {"voltage": [status.voltage_v], "current": [status.current_a]}
        return shown | {
            "state": state_in_words(status),
            "reason": reason_in_words(status),
            "readings": _labelled(status),
            "point": point if status.measured else None,
        }

    def past(self) -> dict[str, object]:
        sweep, history = self._session.sweep, self._history
        return {
            "sweep": sweep and _points(sweep.voltage, sweep.current),
            "power": self._power(),
            "lifetime": f"{energy(history.energy_j)} stored in the board's life" if history else "",
            "days": _days(history),
        }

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


def _days(history: History | None) -> list[list[str]]:
    """Return a table's headings and its rows, the newest first."""
    if history is None:
        return [["None: its firmware is too old"]]
    table = [["Day", "Energy", "Highest power", "Battery", "Faults"]]
    for day in reversed(history.days):
        name = "Today" if day is history.days[-1] else day.date or f"Day {day.number}"
        battery = "–"
        if day.lowest_battery_v is not None:
            battery = f"{day.lowest_battery_v:.2f} to {day.highest_battery_v:.2f} V"
        power = quantity(day.highest_power_w, "W")
        faults = ", ".join(day.fault_names) or "none"
        table.append([name, energy(day.energy_j), power, battery, faults])
    return table

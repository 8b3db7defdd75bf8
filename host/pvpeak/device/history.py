"""A board's lifetime energy and its last days, in SI units."""

import time
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from pvpeak.device.client import Board, understood
from pvpeak.errors import Notice

PHASES = ("tracking", "bulk", "absorption", "float", "full")

_MOST_DAYS = 400  # far more than a board keeps
_JUST_STORED_S = 5
_DAY_S = 86400


@dataclass(frozen=True)
class Day:
    """From one dawn to the next. None is not known."""

    number: int  # 1 is the board's first day
    start: datetime | None  # in this computer's time zone
    date_estimated: bool  # counted back across a restart, when the board was off for a time
    duration_s: float  # for which the board ran
    energy_j: float
    highest_power_w: float
    lowest_battery_v: float | None
    highest_battery_v: float | None
    phase_s: dict[str, float]
    restarts: int
    faults: int
    fault_names: tuple[str, ...]

    @property
    def date(self) -> str | None:
        return None if self.start is None else self.start.date().isoformat()

    def to_dict(self) -> dict[str, Any]:
        fields = {
            "day": self.number,
            "date": self.date,
            "date_estimated": self.date_estimated,
            "duration_s": self.duration_s,
            "energy_j": self.energy_j,
            "highest_power_w": self.highest_power_w,
            "lowest_battery_v": self.lowest_battery_v,
            "highest_battery_v": self.highest_battery_v,
            **{f"{phase}_s": seconds for phase, seconds in self.phase_s.items()},
            "restarts": self.restarts,
            "faults": self.faults,
            "fault_names": list(self.fault_names),
        }
        return {name: value for name, value in fields.items() if value is not None}


@dataclass(frozen=True)
class History:
    days: tuple[Day, ...]  # the oldest first. The last is today, which has not ended
    energy_j: float  # over the board's life, as stored in its flash. It never falls
    unsaved_s: float  # since the board last saved. No other figure includes this time
    unsaved_j: float
    warnings: tuple[Notice, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "days": [day.to_dict() for day in self.days],
            "energy_j": self.energy_j,
            "warnings": list(self.warnings),
        }


def give_time(board: Board) -> None:
    """Tell the board the time, which it keeps until it restarts."""
    board.link.ask(f"history minute={_minute()}")


def read_history(board: Board, *, save: bool = True, known: History | None = None) -> History:
    """Return the board's days, having told it the time.

    With `save`, the board first stores its figures, which pauses its output for a moment. A caller
    that asks again and again passes False, and gets the figures of the board's last save.
    `known` is an earlier result from the same board, whose ended days are not asked for again.
    """
    summary = board.link.ask(f"history minute={_minute()}" + (" save=1" if save else ""))
    with understood():
        first, today = int(summary["first"]), int(summary["today"])
        earlier = known.days[:-1] if known and known.days[-1].number <= today + 1 else ()
        ended = {day.number - 1: day for day in earlier}
        days = [
            ended.get(number) or _parse_day(number, board.link.ask(f"history day={number}"))
            for number in range(max(first, today - _MOST_DAYS), today + 1)
        ]
        return History(
            days=_dated(days),
            energy_j=int(summary["uj"]) / 1e6,
            unsaved_s=int(summary["unsaved"]),
            unsaved_j=max(0, int(summary["mj"])) / 1e3,
            warnings=_warnings(summary, days, save),
        )


def _minute() -> int:
    return int(time.time() // 60)


def _parse_day(number: int, fields: dict[str, str]) -> Day:
    *words, names = fields["day"].split(",")
    start_minute, length_s, energy_uj, highest_uw, *rest = (int(word) for word in words)
    lowest_mv, highest_mv, restarts, faults, *phase_s = rest
    return Day(
        number=number + 1,
        start=datetime.fromtimestamp(60 * start_minute) if start_minute else None,
        date_estimated=False,
        duration_s=length_s,
        energy_j=energy_uj / 1e6,
        highest_power_w=highest_uw / 1e6,
        lowest_battery_v=lowest_mv / 1e3 if highest_mv else None,
        highest_battery_v=highest_mv / 1e3 if highest_mv else None,
        phase_s=dict(zip(PHASES, phase_s, strict=True)),
        restarts=restarts,
        faults=faults,
        fault_names=tuple(filter(None, names.split("+"))),
    )


def _dated(days: list[Day]) -> tuple[Day, ...]:
    """Date each day that ended before the board knew the time, back from the day after it."""
    for index in reversed(range(len(days) - 1)):
        day, after = days[index], days[index + 1]
        if day.start is None and after.start is not None:
            start = after.start - timedelta(days=max(1, round(day.duration_s / _DAY_S)))
            estimated = bool(day.restarts or after.restarts or after.date_estimated)
            days[index] = replace(day, start=start, date_estimated=estimated)
    return tuple(days)


def _warnings(summary: dict[str, str], days: list[Day], save: bool) -> tuple[Notice, ...]:
    found = []
    if any("history-damaged" in day.fault_names for day in days):
        message = "Part of the board's stored history was damaged, so some energy may be missing."
        found.append(Notice(message, "history-damaged"))
    if summary["writable"] != "1":
        message = "The board cannot store its history: its flash may be full. Remove some files."
        found.append(Notice(message, "history-not-stored"))
    elif save and (unsaved_s := int(summary["unsaved"])) > _JUST_STORED_S:
        message = (
            f"The last {unsaved_s} s are not counted yet: the board is sweeping, or has been asked "
            "so often that it spares its flash. Ask again in 15 minutes."
        )
        found.append(Notice(message, "history-behind"))
    return tuple(found)

"""Virtual time. It moves only when the firmware waits, and stops where the host has asked."""

import heapq
from collections.abc import Callable
from itertools import count
from math import inf
from types import SimpleNamespace

TICKS_PERIOD = 1 << 30
_HALF_PERIOD = TICKS_PERIOD // 2
# The ticks start this close to their wrap, so that every run crosses it.
_BEFORE_WRAP_MS = 20_000


class Clock:
    def __init__(self, on_pause: Callable[[], None]) -> None:
        self.now_us = 0
        self.pause_us: float = 0
        self._on_pause = on_pause
        self._events: list[tuple[float, int, Callable[[], None]]] = [(inf, 0, lambda: None)]
        self._order = count(1)

    def at(self, when_us: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._events, (when_us, next(self._order), action))

    def wait(self, span_us: float, woken: Callable[[], object] | None = None) -> None:
        """Let time pass, with all that falls due in it, or until `woken` says so."""
        end_us = self.now_us + span_us
        events = self._events
        while events[0][0] <= end_us or self.pause_us <= end_us:
            if events[0][0] <= self.pause_us:
                when_us, _, action = heapq.heappop(events)
            else:
                when_us, action = self.pause_us, self._on_pause
            self.now_us = max(self.now_us, int(when_us))
            action()
            if woken is not None and woken():
                return
        if end_us > self.now_us:
            self.now_us = int(end_us)

    # MicroPython's `time` module.

    def modules(self) -> dict[str, object]:
        names = ("sleep", "sleep_ms", "sleep_us", "ticks_ms", "ticks_us", "ticks_add", "ticks_diff")
        return {"time": SimpleNamespace(**{name: getattr(self, name) for name in names})}

    def sleep(self, seconds: float) -> None:
        self.wait(round(1e6 * float(seconds)))

    def sleep_ms(self, milliseconds: int) -> None:
        self.wait(1000 * milliseconds)

    def sleep_us(self, microseconds: int) -> None:
        self.wait(microseconds)

    def ticks_ms(self) -> int:
        return (self.now_us // 1000 - _BEFORE_WRAP_MS) % TICKS_PERIOD

    def ticks_us(self) -> int:
        return (self.now_us - 1000 * _BEFORE_WRAP_MS) % TICKS_PERIOD

    @staticmethod
    def ticks_add(ticks: int, delta: int) -> int:
        return (ticks + delta) % TICKS_PERIOD

    @staticmethod
    def ticks_diff(later: int, earlier: int) -> int:
        return (later - earlier + _HALF_PERIOD) % TICKS_PERIOD - _HALF_PERIOD


class Reset(BaseException):
    """Unwinds the firmware when its processor stops. Nothing that it does after that has effect."""

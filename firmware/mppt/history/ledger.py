"""What the history keeps in flash, in two records. docs/history.md gives their format.

`today` is small, since it is written many times a day. `days` holds the days that have ended, and
is written once a day. Both hold the total, so that damage to one loses at most a day of it.
"""

from micropython import const

from mppt.history.day import Day, read_day
from mppt.history.daylight import Daylight
from mppt.host import storage

_FORMAT = const(1)
_PAST_DAYS = const(35)


class Ledger:
    def __init__(self) -> None:
        self.past: list[bytes] = []  # each day's line, the oldest first
        self.today = Day()
        self.daylight = Daylight()
        self.number = 0  # today's, counted from the board's first day
        self._before_uj = 0  # the energy of all the days before today
        self._past_stored = True
        for load in (self._load_past, self._load_today):
            try:
                load()
            except ValueError:
                self.today.count_fault("history-damaged")
        self._note_stored()

    def end_day(self) -> None:
        self.past.append(self.today.line(0, 0))
        del self.past[:-_PAST_DAYS]
        self.number += 1
        self._before_uj += self.today.energy_uj
        self.today = Day()
        self._past_stored = False

    def store(self) -> None:
        """Write to flash, with the output off. Raise OSError if that fails."""
        if not self._past_stored:
            self._write("days", [self.number, self._before_uj], self.past)
            self._past_stored = True
        numbers = [self.number, self._before_uj] + self.daylight.numbers()
        self._write("today", numbers, [self.today.line(0, 0)])
        self._note_stored()

    def _note_stored(self) -> None:
        # Only a stored total is ever reported. So none that was seen can be lost to a power cut.
        self.stored_uj = self._before_uj + self.today.energy_uj
        self.stored_line = self.today.line(0, 0)

    def _load_past(self) -> None:
        numbers, lines = self._read("days")
        if numbers:
            self.number, self._before_uj = numbers
            self.past = lines[-_PAST_DAYS:]

    def _load_today(self) -> None:
        numbers, lines = self._read("today")
        # The power may have failed between the two writes, leaving a day that has since ended.
        if not numbers or numbers[0] < self.number:
            return
        (line,) = lines
        today = read_day(line)
        self.daylight.restore(numbers[2:])
        self.number, self._before_uj = numbers[:2]
        for name in self.today.fault_names:
            today.count_fault(name)
        today.restarts += 1
        self.today = today

    @staticmethod
    def _read(name: str) -> tuple[list[int], list[bytes]]:
        """Return a record's first line as numbers, and its other lines. Both are empty if none."""
        body = storage.load_bytes(name, _FORMAT)
        if body is None:
            return [], []
        first, *lines = body.split(b"\n")
        return [int(word) for word in first.decode().split()], lines

    @staticmethod
    def _write(name: str, numbers: list[int], lines: list[bytes]) -> None:
        first = " ".join(map(str, numbers)).encode()
        storage.save_bytes(name, b"\n".join([first] + lines), _FORMAT)

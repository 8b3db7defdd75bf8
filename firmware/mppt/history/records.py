"""The history's two records in flash. docs/history.md gives their format.

`today` is small, since it is written many times a day. `days` holds the days that have ended, and
is written once a day. Both hold the total, so that damage to one loses at most a day of it.

This file is in memory only while it loads or saves, which is with the output off.
"""

from micropython import const

from mppt.history.ledger import PHASES, Day
from mppt.host import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.history.ledger import Ledger
    from mppt.meter import Meter

_FORMAT = const(1)
_PAST_DAYS = const(35)
_NUMBERS = const(8)  # in a day's line, before the phases


def load(ledger: Ledger) -> None:
    for load_record in (_load_past, _load_today):
        try:
            load_record(ledger)
        except ValueError:
            ledger.today.count_fault("history-damaged")
    _note_stored(ledger)


def save(ledger: Ledger, meter: Meter) -> None:
    """Raise OSError if the flash fails. The figures then stay in the ledger, for the next try."""
    _read_meter(ledger, meter)
    if ledger.day_ended:
        _begin_day(ledger, meter.seconds)
    totals = [ledger.number, ledger.before_uj]
    if not ledger.past_stored:
        _write("days", totals, ledger.past)
        ledger.past_stored = True
    light = ledger.daylight
    daylight = [light.dark_s, light.light_s, light.highest_mv, light.highest_power]
    _write("today", totals + daylight, [_line(ledger.today)])
    _note_stored(ledger)


def _read_meter(ledger: Ledger, meter: Meter) -> None:
    today, metered_uj = ledger.today, meter.microjoules()
    today.energy_uj += max(0, metered_uj - ledger.counted_uj)
    ledger.counted_uj = metered_uj
    today.highest_uw = max(today.highest_uw, meter.highest_microwatts())
    meter.forget_highest()


def _begin_day(ledger: Ledger, second: int) -> None:
    if ledger.daylight.was_a_day():
        ledger.past.append(_line(ledger.today))
        del ledger.past[:-_PAST_DAYS]
        ledger.past_stored = False
        ledger.number += 1
        ledger.before_uj += ledger.today.energy_uj
        ledger.today = Day()
    ledger.daylight.begin_day()
    ledger.today.length_s = 0
    ledger.today.start_minute = ledger.boot_minute + second // 60 if ledger.boot_minute else 0
    ledger.day_ended = False


def _note_stored(ledger: Ledger) -> None:
    ledger.stored_total = str(ledger.before_uj + ledger.today.energy_uj).encode()
    ledger.stored_today = _line(ledger.today)


def _load_past(ledger: Ledger) -> None:
    numbers, lines = _read("days")
    if numbers:
        ledger.number, ledger.before_uj = numbers
        ledger.past = lines[-_PAST_DAYS:]


def _load_today(ledger: Ledger) -> None:
    numbers, lines = _read("today")
    # The power may have failed between the two writes, leaving a day that has since ended.
    if not numbers or numbers[0] < ledger.number:
        return
    (line,) = lines
    today, light = _parse_day(line), ledger.daylight
    light.dark_s, light.light_s, light.highest_mv, light.highest_power = numbers[2:]
    ledger.number, ledger.before_uj = numbers[:2]
    for name in ledger.today.fault_names:  # the other record's damage
        today.count_fault(name)
    today.restarts += 1
    ledger.today = today


def _line(day: Day) -> bytes:
    numbers = [day.start_minute, day.length_s, day.energy_uj, day.highest_uw]
    numbers += [day.lowest_battery_mv, day.highest_battery_mv, day.restarts, day.faults]
    return (",".join(map(str, numbers + day.phase_s)) + "," + "+".join(day.fault_names)).encode()


def _parse_day(line: bytes) -> Day:
    *words, names = line.decode().split(",")
    if len(words) != _NUMBERS + len(PHASES):
        raise ValueError
    numbers = [int(word) for word in words]
    day = Day()
    day.start_minute, day.length_s, day.energy_uj, day.highest_uw = numbers[:4]
    day.lowest_battery_mv, day.highest_battery_mv, day.restarts, day.faults = numbers[4:_NUMBERS]
    day.phase_s = numbers[_NUMBERS:]
    day.fault_names = names.split("+") if names else []
    return day


def _read(name: str) -> tuple[list[int], list[bytes]]:
    """Return a record's first line as numbers, and its other lines. Both are empty if none."""
    body = storage.load_bytes(name, _FORMAT)
    if body is None:
        return [], []
    first, *lines = body.split(b"\n")
    return [int(word) for word in first.decode().split()], lines


def _write(name: str, numbers: list[int], lines: list[bytes]) -> None:
    first = " ".join(map(str, numbers)).encode()
    storage.save_bytes(name, b"\n".join([first] + lines), _FORMAT)

"""The history's figures in memory. records.py loads them from flash, and saves them."""

from micropython import const

from mppt.history.daylight import Daylight

# The states in which time is counted, in the stored order. A board with no battery only tracks.
PHASES = ("tracking", "bulk", "absorption", "float", "full")

_MOST_FAULT_NAMES = const(4)  # so that a day's line fits in a reply


class Day:
    def __init__(self) -> None:
        self.start_minute = 0  # since 1970, in UTC; 0 if the board was never told the time
        self.length_s = 0  # for which the board ran
        self.energy_uj = 0  # this and the next are brought up to date at each save
        self.highest_uw = 0
        self.lowest_battery_mv = 0  # 0 until there is a reading
        self.highest_battery_mv = 0
        self.restarts = 0
        self.faults = 0
        self.phase_s = [0] * len(PHASES)
        self.fault_names: list[str] = []

    def see_battery(self, mv: int) -> None:
        if mv > self.highest_battery_mv:
            self.highest_battery_mv = mv
        if mv < self.lowest_battery_mv or not self.lowest_battery_mv:
            self.lowest_battery_mv = mv

    def count_fault(self, name: str) -> None:
        self.faults += 1
        if name not in self.fault_names and len(self.fault_names) < _MOST_FAULT_NAMES:
            self.fault_names.append(name)


class Ledger:
    def __init__(self) -> None:
        self.past: list[bytes] = []  # each ended day's line, the oldest first
        self.past_stored = True
        self.before_uj = 0  # the energy of all the days before today
        self.number = 0  # today's, counted from the board's first day
        self.today = Day()
        self.daylight = Daylight()
        self.day_ended = False  # the next save begins a new day
        self.boot_minute = 0  # when the board started, in minutes since 1970; 0 if not known
        self.counted_uj = 0  # how much of the meter's energy is in `today`
        # Only what is in flash is ever reported, so a power cut cannot lower a total that was seen.
        # It is kept as text, so that reporting it allocates nothing.
        self.stored_total = b"0"  # in µJ
        self.stored_today = b""

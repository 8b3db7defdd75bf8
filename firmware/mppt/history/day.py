"""One day's figures, and the line of text that holds them in flash and on the serial link."""

from micropython import const

# The states in which time is counted, in the line's order. A board with no battery only tracks.
PHASES = ("tracking", "bulk", "absorption", "float", "full")

_NUMBERS = const(8)  # before the phases
_MOST_NAMED_BYTES = const(64)  # of the faults' names, so that the line fits in a reply


class Day:
    def __init__(self) -> None:
        self.start_minute = 0  # since 1970, in UTC; 0 if the board was never told the time
        self.length_s = 0  # for which the board ran
        self.energy_uj = 0
        self.highest_uw = 0
        self.lowest_battery_mv = 0  # 0 until there is a reading
        self.highest_battery_mv = 0
        self.restarts = 0
        self.faults = 0
        self.phase_s = {phase: 0 for phase in PHASES}  # noqa: C420, as not every port has fromkeys
        self.fault_names: list[str] = []

    def see_battery(self, mv: int) -> None:
        if mv > self.highest_battery_mv:
            self.highest_battery_mv = mv
        if mv < self.lowest_battery_mv or not self.lowest_battery_mv:
            self.lowest_battery_mv = mv

    def count_fault(self, name: str) -> None:
        self.faults += 1
        names = self.fault_names
        if name not in names and len("+".join(names)) + len(name) < _MOST_NAMED_BYTES:
            names.append(name)

    def line(self, more_uj: int, highest_uw: int) -> bytes:
        """Return the day as text, with what the meter has counted and the day has not yet."""
        numbers = [self.start_minute, self.length_s]
        numbers += [self.energy_uj + more_uj, max(self.highest_uw, highest_uw)]
        numbers += [self.lowest_battery_mv, self.highest_battery_mv, self.restarts, self.faults]
        numbers += [self.phase_s[phase] for phase in PHASES]
        return (",".join(map(str, numbers)) + "," + "+".join(self.fault_names)).encode()


def read_day(line: bytes) -> Day:
    """Raise ValueError if this is not a day's line."""
    *words, names = line.decode().split(",")
    if len(words) != _NUMBERS + len(PHASES):
        raise ValueError
    numbers = [int(word) for word in words]
    day = Day()
    day.start_minute, day.length_s, day.energy_uj, day.highest_uw = numbers[:4]
    day.lowest_battery_mv, day.highest_battery_mv, day.restarts, day.faults = numbers[4:_NUMBERS]
    for index, phase in enumerate(PHASES):
        day.phase_s[phase] = numbers[_NUMBERS + index]
    day.fault_names = names.split("+") if names else []
    return day

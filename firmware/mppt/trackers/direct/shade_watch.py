"""When a scan for the global peak is worth what it costs, and where it should begin."""

from micropython import const

from mppt.diode import REFERENCE
from mppt.fixed import power

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage
    from mppt.model import Model
    from mppt.trackers.direct.thermometer import Thermometer

# Times, in steps of 50 ms.
_SOON = const(20)  # shade that has just moved may be moving still; each scan then waits longer
_NEVER = const(1 << 16)
_HURRY_PRICE = const(1200)  # under clouds the power jumps all the time, so hurrying is rationed
_MOST_CREDIT = const(2400)
_FAINTEST_SCAN_COUNTS = const(100)  # below this a scan sees only noise
_LEAST_STEP_MV = const(2000)  # a panel of a few cells has no bypass diodes


class ShadeWatch:
    def __init__(self, model: Model, sun: Thermometer, stage: Stage, substrings: int) -> None:
        self._reference_counts = min(32767, model.slots[REFERENCE])
        self._sun = sun
        self._stage = stage
        self._substrings = substrings
        self._since_scan = self._last_power = 0
        self._pause = _NEVER
        self._credit = _MOST_CREDIT

    def wait(self, steps: int) -> None:
        self._since_scan = min(_NEVER, self._since_scan + steps)
        self._credit = min(_MOST_CREDIT, self._credit + steps)

    def jumped(self, mv: int, counts: int, shift: int) -> bool:
        """Return whether the power has changed by 2**-shift of itself since the last call."""
        last, self._last_power = self._last_power, power(mv, counts)
        return abs(self._last_power - last) > (last >> shift) + 50 * mv

    def hurry(self) -> None:
        if self._credit >= _HURRY_PRICE and self._pause > 4 * _SOON:
            self._credit -= _HURRY_PRICE
            self._pause = _SOON >> 2

    def due(self, period: int) -> bool:
        return self._since_scan >= min(period, self._pause)

    def scan_can_pay(self, mv: int, counts: int, top_mv: int) -> bool:
        """Return whether a bypass diode's peak is in reach, and could beat this reading."""
        step_mv = top_mv * (self._substrings - 1) // self._substrings
        if (
            counts < _FAINTEST_SCAN_COUNTS
            or step_mv < _LEAST_STEP_MV
            or step_mv < self._stage.lowest_mv()
        ):
            return False
        return self._winning_mv(mv, counts) < step_mv

    def begin_scan(self, top_mv: int) -> int:
        """Return the voltage to begin at: below the peak of one substring alone."""
        self._since_scan = 0
        self._pause = min(_NEVER, 4 * self._pause)
        return (top_mv * 11 >> 4) // self._substrings

    def _winning_mv(self, mv: int, counts: int) -> int:
        """Return the voltage at which the largest possible current would match this reading."""
        full_sun_counts = self._reference_counts * (self._sun.full_sun_q16 >> 10) >> 6
        most_counts = min(32767, full_sun_counts + full_sun_counts // 5)
        return power(mv, counts) // max(1, counts >> 1, most_counts >> 1)

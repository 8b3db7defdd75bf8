"""When a scan for the global peak is worth what it costs, and where it should begin."""

from micropython import const

from mppt.diode import KNEE, LEAK, REFERENCE
from mppt.fixed import fraction, log, power
from mppt.trackers.direct.scan import is_bypassed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage
    from mppt.trackers.direct.follower import Follower

# Times, in steps of 50 ms.
_BYPASSED_PERIOD = const(600)  # shade can lift from a bypassed substring unseen
_STEPPED_PERIOD = const(2400)  # with none bypassed, a change in the dimmest shows at once
_MISMATCH_PERIOD = const(800)
_SHARP_KNEE_PERIOD = const(6000)
_EVEN_LIGHT_PERIOD = const(36_000)
_SOON = const(20)  # shade that has just moved may be moving still; each scan then waits longer
_NEVER = const(1 << 16)
# Under clouds the power jumps all the time, so hurrying is rationed: twice, then once a minute.
_HURRY_PRICE = const(1200)
_MOST_CREDIT = const(2400)

_SHARP_KNEE_Q12 = const(-1230)  # -0.3 in z: shade that comes slowly surprises no single probe
_LEAST_STEP_Q8 = const(282)  # 1.1: a smaller step in the current hides no peak worth having
_FAINTEST_SCAN_COUNTS = const(100)  # below this a scan sees only noise
_JUMP_NOISE_COUNTS = const(100)
_LEAST_STEP_MV = const(2000)  # a panel of a few cells has no bypass diodes
_FULL_SCALE_COUNTS = const(32767)


class ShadeWatch:
    def __init__(self, stage: Stage, substrings: int) -> None:
        self._stage = stage
        self._substrings = substrings
        self._most_counts = 0  # the largest possible current; 0 forbids scans
        self._reference_counts = 1
        self._lost_share_q8 = 0  # of the photocurrent, to the diode and the shunt at the peak
        self._since_scan = self._last_power = 0
        self._pause = _NEVER
        self._credit = _MOST_CREDIT

    def expect(self, follower: Follower) -> None:
        """Learn from a model how soft the knee is, and what current 1.2 suns would give."""
        model = follower.model
        self._reference_counts = min(_FULL_SCALE_COUNTS, model.slots[REFERENCE])
        peak_x = (model.slots[KNEE] * 13 >> 16) + 1  # the peak's voltage, in units of a
        self._lost_share_q8 = min(128, 256 // peak_x + (peak_x * model.slots[LEAK] >> 10))
        if not model.may_scan:
            self._most_counts = 0
        elif model.is_own:  # the light in which it was built is not known
            self._most_counts = _FULL_SCALE_COUNTS
        else:
            brightest_q6 = (follower.thermometer.full_sun_q16 >> 10) * 6 // 5
            self._most_counts = min(_FULL_SCALE_COUNTS, self._reference_counts * brightest_q6 >> 6)

    def wait(self, steps: int) -> None:
        self._since_scan = min(_NEVER, self._since_scan + steps)
        self._credit = min(_MOST_CREDIT, self._credit + steps)

    def jumped(self, mv: int, counts: int, shaded: bool) -> bool:
        """Return whether the power has changed by a quarter since the last call.

        In shade 6 % is enough, however slowly it came.
        """
        watts = power(mv, counts) >> 1
        notable = self._last_power >> 4 if shaded else self._last_power >> 2
        notable += power(mv, _JUMP_NOISE_COUNTS) >> 1
        jumped = abs(watts - self._last_power) > notable
        if jumped or not shaded:
            self._last_power = watts
        return jumped

    def hurry(self) -> None:
        if self._credit >= _HURRY_PRICE and self._pause > 4 * _SOON:
            self._credit -= _HURRY_PRICE
            self._pause = _SOON >> 2

    def scan_is_due(self, knee_q12: int) -> bool:
        """While a model is followed. `knee_q12` is how much softer the probes find the knee."""
        is_sharp = knee_q12 < _SHARP_KNEE_Q12
        return self._is_due(_SHARP_KNEE_PERIOD if is_sharp else _EVEN_LIGHT_PERIOD)

    def scan_is_due_in_a_climb(self, mv: int, counts: int, top_mv: int, shaded: bool) -> bool:
        jumped = self.jumped(mv, counts, shaded)
        if not (shaded or self.scan_can_pay(mv, counts, top_mv)):
            return False
        if jumped:
            self.hurry()
        if shaded:
            return self._is_due(_BYPASSED_PERIOD if is_bypassed(mv, top_mv) else _STEPPED_PERIOD)
        return self._is_due(_MISMATCH_PERIOD)

    def scan_can_pay(self, mv: int, counts: int, top_mv: int) -> bool:
        """Return whether a bypass diode's peak is in reach, and could beat this reading."""
        step_mv = top_mv * (self._substrings - 1) // self._substrings
        if step_mv < _LEAST_STEP_MV or counts < _FAINTEST_SCAN_COUNTS:
            return False
        if step_mv > 65535 or step_mv < self._stage.lowest_mv():
            return False
        return power(step_mv, self._most_counts) > power(mv, counts)

    def even_ratio_q8(self, counts: int) -> int:
        """Return the most that Isc / Imp could be in even light, with this current at the peak.

        A soft knee loses more than a sharp one, and about 70 % more for each unit of dimness.
        """
        dimness_q12 = -log(fraction(counts, self._reference_counts) << 4)
        return _LEAST_STEP_Q8 + (self._lost_share_q8 * (4096 + (dimness_q12 * 45 >> 6)) >> 12)

    def begin_scan(self, top_mv: int) -> int:
        """Return the voltage to begin at: below the peak of one substring alone."""
        self._since_scan = 0
        self._pause = min(_NEVER, 4 * self._pause)
        return (top_mv * 11 >> 4) // self._substrings

    def _is_due(self, period: int) -> bool:
        return self._since_scan >= period or self._since_scan >= self._pause

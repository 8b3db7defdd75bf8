"""An I-V sweep: from the lowest voltage that the stage can reach up to open circuit.

The current at the lowest voltage is a light meter. It is read before and after, and a sweep in
which it moved, or in which the current rose with the voltage, is marked as taken in changing light.
"""

from array import array

from micropython import const

from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage

MOST_POINTS = const(160)

# A sweep goes through these in the order opening, descending, rising, closing, returning.
_RISING = const(0)
_OPENING = const(1)
_CLOSING = const(2)
_DESCENDING = const(3)
_RETURNING = const(4)

_OPEN_READINGS = const(4)
_METER_READINGS = const(6)
_LONGEST_DESCENT = const(60)
_NOISE_COUNTS = const(50)


class Sweep:
    def __init__(self, stage: Stage) -> None:
        self.running = False
        self.outcome = "none"  # or "done", "light-changed", or why it was abandoned
        self.points = 0
        self.mv = array("H", bytes(2 * MOST_POINTS))
        self.counts = array("h", bytes(2 * MOST_POINTS))
        self._stage = stage
        self._phase = _OPENING
        self._steps = self._metered = self._sum = 0
        self._open_mv = self._target_mv = self._light = self._least = 0
        self._rose = False

    def start(self) -> None:
        self.running = True
        self.outcome = "running"
        self.points = 0
        self._rose = False
        self._enter(_OPENING)

    def abandon(self, reason: str) -> None:
        if self.running:
            self.running = False
            self.outcome = reason
            self.points = 0

    def step(self, mv: int, counts: int) -> int:
        """Take one reading, and return the next voltage or OPEN."""
        self._steps += 1
        phase = self._phase
        if phase == _RISING:
            return self._rise(mv, counts)
        if phase >= _DESCENDING:
            return self._meter_light(mv, counts)
        return self._hold_open(mv, counts)

    def _hold_open(self, mv: int, counts: int) -> int:
        if self._phase == _CLOSING and self._steps > 1:
            self._keep(mv, counts)
        if self._steps <= _OPEN_READINGS:
            return OPEN
        self._open_mv = mv
        self._enter(_DESCENDING if self._phase == _OPENING else _RETURNING)
        return mv >> 5

    def _meter_light(self, mv: int, counts: int) -> int:
        stage = self._stage
        lowest_mv = self._open_mv >> 5
        if self._metered or self._steps > _LONGEST_DESCENT:
            self._metered += 1
            self._sum += counts if self._metered > 2 else 0  # two readings to settle
        elif stage.duty == stage.duty_max or mv < 2 * lowest_mv:
            self._metered = 1
        if self._metered < _METER_READINGS + 2:
            return lowest_mv
        light = self._sum // _METER_READINGS
        if self._phase == _RETURNING:
            moved = abs(light - self._light) > (light >> 7) + _NOISE_COUNTS
            self.outcome = "light-changed" if moved or self._rose else "done"
            self.running = False
        elif light < stage.least_counts:
            self.abandon("no-power")
        else:
            self._light = self._least = light
            self._target_mv = mv
            self._enter(_RISING)
        return lowest_mv

    def _rise(self, mv: int, counts: int) -> int:
        self._keep(mv, counts)
        if counts < self._least:
            self._least = counts
        elif counts - self._least > (self._light >> 5) + 4 * _NOISE_COUNTS:
            self._rose = True
        # Every panel's knee lies above 5/8 of its open-circuit voltage.
        open_mv = self._open_mv
        if self._target_mv > 5 * open_mv >> 3:
            self._target_mv += open_mv // 200 or 1
        else:
            self._target_mv += open_mv >> 5 or 1
        # A load stage lags near open circuit, so the target may run past it.
        spent = self._target_mv >= open_mv and (counts < self._light >> 4 or self._stage.reversible)
        if spent or self.points == MOST_POINTS - _OPEN_READINGS:
            self._enter(_CLOSING)
            return OPEN
        return self._target_mv

    def _keep(self, mv: int, counts: int) -> None:
        self.mv[self.points] = mv
        self.counts[self.points] = counts
        self.points += 1

    def _enter(self, phase: int) -> None:
        self._phase = phase
        self._steps = self._metered = self._sum = 0

"""An I-V sweep, between the lowest voltage that the stage can reach and open circuit.

The current at the lowest voltage is a light meter. It is read before and after, and a sweep in
which it moved, or in which the current rose with the voltage, is marked as taken in changing light.

State       Goes to     When
opening     descending  the open-circuit voltage is steady
descending  metering    the lowest voltage is steady
metering    rising      the light has been read before the points
metering    idle        the light has been read after them, or there is no current
rising      closing     the panel is nearly open. A reverse sweep keeps none of these points
closing     descending  a forward sweep has its open-circuit points
closing     falling     a reverse sweep has them
falling     descending  the lowest voltage is reached
"""

from array import array

from micropython import const

from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage

MOST_POINTS = const(160)
LONGEST_DWELL_MS = const(60_000)

_IDLE = const(0)
_OPENING = const(1)
_DESCENDING = const(2)
_METERING = const(3)
_RISING = const(4)
_CLOSING = const(5)
_FALLING = const(6)

_STEP_MS = const(50)
_STARTING_DWELLS = const(20)  # at the first voltage, for a slow cell to forget where it was
_OPEN_POINTS = const(4)
_METER_READINGS = const(6)
_STEADY_READINGS = const(4)  # as many as it takes to notice a lamp's ripple
_LONGEST_SETTLING = const(120)  # readings
_LONGEST_APPROACH = const(4)  # readings; a coarse stage never gets to its target
_FINE_STRIDES = const(200)  # to the open-circuit voltage
_COARSE_STRIDES = const(32)
_NOISE_COUNTS = const(50)
_NOISE_MV = const(8)


class Sweep:
    def __init__(self, stage: Stage) -> None:
        self.outcome = "none"  # or "running", "done", "light-changed", or why it was abandoned
        self.points = 0
        self.mv = array("H", bytes(2 * MOST_POINTS))
        self.counts = array("h", bytes(2 * MOST_POINTS))
        self._stage = stage
        self._reverse = False
        self._dwell_steps = 0
        self._open_mv = self._lowest_mv = self._target_mv = self._stride_mv = 0
        self._light = self._last_counts = 0
        self._readings = self._steady_mv = self._steady_readings = 0
        self._highest_mv = self._counts_at_highest = 0
        self._current_rose = False
        self._enter(_IDLE)

    def start(self, direction: str = "forward", dwell_ms: int = 0) -> None:
        """Forward is towards open circuit. With no dwell, it goes as fast as the stage follows."""
        self.outcome = "running"
        self.points = 0
        self._reverse = direction == "reverse"
        self._dwell_steps = (dwell_ms + _STEP_MS - 1) // _STEP_MS
        self._current_rose = False
        self._enter(_OPENING)

    def abandon(self, reason: str) -> None:
        if self.running:
            self.outcome = reason
            self.points = 0
            self._enter(_IDLE)

    def step(self, mv: int, counts: int) -> int:
        """Take one reading, and return the next voltage or OPEN."""
        self._readings += 1
        state = self._state
        if state == _RISING:
            self._rise(mv, counts)
        elif state == _FALLING:
            self._fall(mv, counts)
        elif state == _DESCENDING:
            self._descend(mv)
        elif state == _METERING:
            self._meter(mv, counts)
        elif state == _CLOSING:
            self._close(mv, counts)
        else:
            self._open(mv)
        return self._target_mv

    def _open(self, mv: int) -> None:
        self._open_mv = mv
        if self._settled(mv, True):
            self._enter(_DESCENDING)

    def _descend(self, mv: int) -> None:
        stage = self._stage
        at_end = stage.duty == stage.duty_max or mv < 2 * self._target_mv
        starting = not self.points and not self._reverse
        if self._settled(mv, at_end) and self._has_dwelt(_STARTING_DWELLS if starting else 0):
            self._enter(_METERING)

    def _meter(self, mv: int, counts: int) -> None:
        self._sum += counts
        if self._readings < _METER_READINGS:
            return
        light = self._sum // _METER_READINGS
        if self.points:
            moved = abs(light - self._light) > (light >> 7) + _NOISE_COUNTS
            self.outcome = "light-changed" if moved or self._current_rose else "done"
            self._enter(_IDLE)
        elif light < self._stage.least_counts:
            self.abandon("no-power")
        else:
            self._light = self._last_counts = self._counts_at_highest = light
            self._lowest_mv = self._target_mv = self._highest_mv = mv
            self._enter(_RISING)

    def _rise(self, mv: int, counts: int) -> None:
        if self._reverse:
            self._target_mv += self._open_mv // _COARSE_STRIDES + 1
        elif self._keep_if_ready(mv, counts):
            self._target_mv += self._stride_mv
        else:
            return
        # A load stage lags near open circuit, so the target may run past it.
        nearly_open = counts < self._light >> 4 or self._stage.reversible
        out_of_room = self.points == MOST_POINTS - _OPEN_POINTS or self._readings == MOST_POINTS
        if (self._target_mv >= self._open_mv and nearly_open) or out_of_room:
            self._enter(_CLOSING)

    def _close(self, mv: int, counts: int) -> None:
        settled = self._kept or self._settled(mv, True)
        if not settled or not self._has_dwelt(_STARTING_DWELLS if self._reverse else 1):
            return
        self._keep(mv, counts)
        if self._kept < _OPEN_POINTS:
            return
        self._target_mv = self._highest_mv = mv
        self._counts_at_highest = counts
        self._enter(_FALLING if self._reverse else _DESCENDING)

    def _fall(self, mv: int, counts: int) -> None:
        if self._keep_if_ready(mv, counts):
            self._target_mv -= self._stride_mv
            if self._target_mv < self._lowest_mv or self.points == MOST_POINTS:
                self._enter(_DESCENDING)

    def _settled(self, mv: int, at_end: bool) -> bool:
        """Take a reading, and return whether the voltage has stopped moving, or never will."""
        if at_end and abs(mv - self._steady_mv) <= (self._open_mv >> 8) + _NOISE_MV:
            self._steady_readings += 1
        else:
            self._steady_mv = mv
            self._steady_readings = 0
        return self._steady_readings >= _STEADY_READINGS or self._readings >= _LONGEST_SETTLING

    def _has_dwelt(self, dwells: int) -> bool:
        return self._readings >= dwells * self._dwell_steps

    def _keep_if_ready(self, mv: int, counts: int) -> bool:
        """Keep this reading if the dwell is over, or with none, if the panel has followed."""
        # Every panel's knee lies above 5/8 of its open-circuit voltage.
        fine = self._target_mv > 5 * self._open_mv >> 3
        self._stride_mv = self._open_mv // (_FINE_STRIDES if fine else _COARSE_STRIDES) or 1
        if self._dwell_steps:
            ready = self._has_dwelt(1)
        elif abs(mv - self._target_mv) <= 2 * self._stride_mv + _NOISE_MV:
            ready = True
        else:
            moving = abs(counts - self._last_counts) > (self._light >> 7) + _NOISE_COUNTS
            ready = moving or self._readings >= _LONGEST_APPROACH
        if ready:
            self._check_slope(mv, counts)
            self._keep(mv, counts)
            self._readings = 0
        return ready

    def _check_slope(self, mv: int, counts: int) -> None:
        """In steady light, the current never rises with the voltage."""
        sign = -1 if self._reverse else 1
        if sign * (mv - self._highest_mv) <= 0:
            return  # a coarse stage steps back and forth
        self._highest_mv = mv
        rise = sign * (counts - self._counts_at_highest)
        if rise < 0:
            self._counts_at_highest = counts
        elif rise > (self._light >> 5) + 4 * _NOISE_COUNTS:
            self._current_rose = True

    def _keep(self, mv: int, counts: int) -> None:
        self.mv[self.points] = mv
        self.counts[self.points] = counts
        self._last_counts = counts
        self.points += 1
        self._kept += 1

    def _enter(self, state: int) -> None:
        self._state = state
        if state == _DESCENDING:
            self._target_mv = self._open_mv // _COARSE_STRIDES
        elif state in (_IDLE, _OPENING, _CLOSING):
            self._target_mv = OPEN
        self._readings = self._kept = self._sum = 0
        self._steady_mv = self._steady_readings = 0
        # For others to read.
        self.running = state != _IDLE
        self.hurried = self.running and not self._dwell_steps
        self.seeks_ripple = state == _DESCENDING  # the light shows best in the largest current

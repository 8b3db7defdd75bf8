"""What hill climbers share: hold a voltage for a period, average the readings, then step."""

from micropython import const

from mppt.fixed import power
from mppt.trackers.tracker import OPEN, SETTLING_STEPS, Setup, Tracker, arrived

_LARGEST_STEP = const(2000)  # more would carry a synchronous buck past open circuit
_LONGEST_PERIOD = const(400)
_NO_CURRENT_COUNTS = const(20)
_JUMP_COUNTS = const(200)


class Climber(Tracker):
    default_step = 0  # in 0.01 % of the voltage
    default_period = 0  # in control steps
    readings_per_period = 1  # averages taken at each voltage

    def __init__(self, setup: Setup) -> None:
        self._step = min(setup.step or self.default_step, _LARGEST_STEP)
        period = min(setup.period or self.default_period, _LONGEST_PERIOD)
        self._length = max(1, period // self.readings_per_period)
        # For `_decide` to keep. An attribute first set there would be allocated in a step.
        self._earlier = self._later = 0  # powers
        self._last_mv_q3 = self._last_counts_q3 = 0
        self._halfway = False
        self.resume(0)

    def resume(self, mv: int) -> None:
        self._target_mv = mv
        self._direction = 1
        self._settling = SETTLING_STEPS
        self._reopened = False
        self._last_counts = 32767
        self.interrupt()

    def interrupt(self) -> None:
        self._taken = self._mv_sum = self._counts_sum = self._power = 0
        self._comparable = False  # there is an earlier average, with no break since

    def step(self, mv: int, counts: int) -> int:
        if self._reopened:
            self.start(mv)
        elif self._settling:
            self._settling = 0 if arrived(mv, self._target_mv) else self._settling - 1
        elif counts > 3 * self._last_counts + _JUMP_COUNTS:
            # The peak has moved too far to walk to it.
            self._reopened = True
            return OPEN
        else:
            self._mv_sum += mv
            self._counts_sum += counts
            if counts > 0:  # so that the difference of two powers stays a small integer
                self._power += power(mv, counts) // self._length
            self._taken += 1
            if self._taken == self._length:
                self._finish_average()
        return self._target_mv

    def _finish_average(self) -> None:
        mv_q3 = (self._mv_sum << 3) // self._length
        counts_q3 = (self._counts_sum << 3) // self._length
        move = self._decide(mv_q3, counts_q3, self._power)
        self._taken = self._mv_sum = self._counts_sum = self._power = 0
        self._comparable = True
        self._last_counts = max(0, counts_q3 >> 3)

        mv = mv_q3 >> 3
        step_mv = max(1, mv * self._step // 10000)
        if self._last_counts < _NO_CURRENT_COUNTS:
            self._direction = -1  # past open circuit there is no slope to follow
            self._target_mv = mv - max(step_mv, mv >> 4)
        elif move:
            if abs(mv - self._target_mv) > 2 * step_mv + (mv >> 5):
                # The stage cannot get there: go on from where it is, the other way.
                move = 1 if mv > self._target_mv else -1
                self._target_mv = mv
            self._direction = move
            self._target_mv += move * step_mv
        self._target_mv = max(1, self._target_mv)

    def _decide(self, mv_q3: int, counts_q3: int, power: int) -> int:
        """Take an average, and return 1 to step up, -1 to step down, or 0 to stay."""
        raise NotImplementedError

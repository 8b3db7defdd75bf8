"""Fractional open-circuit voltage: open the panel now and then, and hold a share of its voltage."""

from mppt.trackers.tracker import OPEN, Setup, Tracker


class FractionalVoc(Tracker):
    mode = "voc"
    default_step = 8200  # the share, in 0.01 %
    default_period = 1600

    def __init__(self, setup: Setup) -> None:
        self._share = setup.step or self.default_step
        self._period = max(2, setup.period or self.default_period)
        self.start(0)

    def start(self, open_mv: int) -> None:
        self.resume(open_mv * self._share // 10000)

    def resume(self, mv: int) -> None:
        self._target_mv = mv
        self._steps = 0

    def step(self, mv: int, counts: int) -> int:
        self._steps += 1
        if self._steps == self._period:
            return OPEN
        if self._steps > self._period:
            self.start(mv)
        return self._target_mv

"""Whether a voltage has stopped moving."""

from micropython import const

_STEADY_STEPS = const(10)  # half a second
_NOISE_MV = const(24)


class SteadyVoltage:
    def __init__(self, divisor: int) -> None:
        """The voltage may wander by one part in `divisor`."""
        self._divisor = divisor
        self._mv = 0
        self.reset()

    def reset(self) -> None:
        self._steps = 0

    def steady(self, mv: int) -> bool:
        """Take a reading, and return whether the last half second's have all been close."""
        if abs(mv - self._mv) > mv // self._divisor + _NOISE_MV:
            self._mv = mv
            self._steps = 0
        elif self._steps < _STEADY_STEPS:
            self._steps += 1
        return self._steps == _STEADY_STEPS

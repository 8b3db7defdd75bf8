"""The floor under the panel's voltage that holds a limit.

The input is the excess over the limit, in 1/4096 of a voltage or 1/256 of a current. A current
counts for less because it moves far more than the panel's voltage does. Each step moves the floor
in proportion, so a limit is approached and not jumped over.

The right gain depends on the panel and the battery, so it is found by trial: an approach that
overshoots halves it, and a long approach doubles it again.

An overshoot stops the switching. With a battery, the recovery then takes two steps:

State       The floor                                Goes to
rising      keeps the panel open, until it settles   resuming
resuming    is the panel's own voltage               recovered
recovered   moves in proportion to the excess        rising, at an overshoot
"""

import micropython
from micropython import const

from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.ina import Ina
    from mppt.drivers.stages.stage import Stage

_RECOVERED = const(0)
_RISING = const(1)
_RESUMING = const(2)

_OVERSHOOT_EXCESS = const(28)  # 0.7 % over a voltage, or 11 % over a current
_APPROACHING_EXCESS = const(-16)  # 0.4 % under a voltage, or 6 % under a current
_LONG_APPROACH_STEPS = const(10)
_MOST_HALVINGS = const(5)
# The floor moves by excess / 2**shift: four times as fast away from a limit as towards it.
_RETREAT_SHIFT = const(11)
_APPROACH_SHIFT = const(13)
# While the inductor runs dry, the duty has far less effect on the battery.
_LIGHT_LOAD_SHIFT = const(10)
_NO_FLOOR_MV = const(100_000)  # above any panel


class Regulator:
    def __init__(self, stage: Stage, battery: Ina | None) -> None:
        self._stage = stage
        self._battery = battery
        self.restore_gain()
        self.reset()

    def reset(self) -> None:
        self._last_floor_mv = _NO_FLOOR_MV
        self._approach_steps = 0
        self._recovery = _RECOVERED

    def restore_gain(self) -> None:
        self._halvings = 0

    def overshot(self) -> None:
        # With no approach under way, the light or a load did it, and the gain is not to blame.
        if self._approach_steps and self._halvings < _MOST_HALVINGS:
            self._halvings += 1
        self.reset()
        if self._battery is not None:
            self._stage.soften(1)
            self._recovery = _RISING

    @micropython.native
    def floor(self, excess: int, mv: int, counts: int, holding: bool) -> int:
        """Return the lowest voltage allowed next, or OPEN. `holding` is whether the last bound."""
        stage = self._stage
        if excess > _OVERSHOOT_EXCESS and stage.on:
            self.overshot()
            return OPEN
        if excess > _OVERSHOOT_EXCESS or (excess > 0 and counts < stage.least_counts):
            self.reset()
            return OPEN  # no smaller current is left to ask for

        if self._recovery != _RECOVERED:
            return self._recover(mv)

        if holding and excess < _APPROACHING_EXCESS:
            self._approach()
        else:
            self._approach_steps = 0
        if excess < 0 and stage.on and stage.duty == stage.duty_max:
            return 0  # the stage can go no lower anyway

        shift = _RETREAT_SHIFT if excess > 0 else _APPROACH_SHIFT
        floor_mv = mv + (mv * excess >> (shift + self._halvings))
        if excess < 0 and self._battery is not None and not stage.reversible:
            quick_mv = mv + (mv * excess >> (_LIGHT_LOAD_SHIFT + self._halvings))
            floor_mv = min(floor_mv, max(quick_mv, stage.light_load_mv(mv, self._battery.bus_mv)))
        last_mv = self._last_floor_mv
        self._last_floor_mv = floor_mv
        if excess < 0 and not holding and last_mv < floor_mv:
            return last_mv  # the tracker may return from a probe to where it was a step ago
        return floor_mv

    def _recover(self, mv: int) -> int:
        if self._recovery == _RISING:
            # From a reading that is already too low, the stage would empty the panel's capacitor.
            self._recovery = _RESUMING
            return OPEN
        # The battery reads low only because it has no current, so ask for no more than before.
        self._recovery = _RECOVERED
        return mv

    def _approach(self) -> None:
        self._approach_steps += 1
        if self._approach_steps > _LONG_APPROACH_STEPS:
            self._approach_steps = 1
            if self._halvings:
                self._halvings -= 1

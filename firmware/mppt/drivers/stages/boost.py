"""The boost converter, which holds the panel at the output's voltage times (1 - duty).

That is so only while the inductor's current flows all the time. In light load it runs dry in each
period (discontinuous conduction), and the same change of duty moves the panel much further. The
stage tells the two apart by how far the panel did move, so the inductance need not be known.
"""

import micropython
from micropython import const

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import clamp, scale

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LARGEST_DIODE_MV = const(2000)
# A move says something when it is more than the noise, and more than 1/256 of the voltage.
_NOISE_MV = const(24)
_LEAST_MOVE_SHIFT = const(8)


class Boost(Stage):
    duty_max = FULL * 9 // 10
    diode_to_output = True

    def __init__(self, config: dict[str, Any]) -> None:
        super().__init__(config)
        self._continuous = True

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        # The diode holds the panel just above a low battery, and the stage can pull it lower.
        return "panel-high" if 0 < battery_mv < open_mv - _LARGEST_DIODE_MV else ""

    def prepare(self, open_mv: int, output_mv: int) -> None:
        Stage.prepare(self, open_mv, output_mv)
        self._continuous = True

    @micropython.native
    def _observe(self, mv: int) -> None:
        held_mv = self._held_mv
        moved_mv = mv - held_mv
        expected_mv = scale(FULL - self.duty, held_mv, FULL - self._held_duty) - held_mv
        self._held_mv = mv
        self._held_duty = self.duty
        if expected_mv < 0:
            expected_mv = -expected_mv
            moved_mv = -moved_mv
        least_mv = _NOISE_MV + (mv >> _LEAST_MOVE_SHIFT)
        if moved_mv > expected_mv + (expected_mv >> 1) + least_mv or moved_mv < -least_mv:
            self._continuous = False
        elif expected_mv > least_mv and abs(moved_mv - expected_mv) < expected_mv >> 2:
            self._continuous = True

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        if output_mv <= open_mv:
            return self.duty_min
        return clamp(FULL - scale(FULL, open_mv, output_mv), self.duty_min, self.duty_max)

    @micropython.native
    def _duty_for(self, target_mv: int) -> int:
        duty = self.duty
        continuous_duty = FULL - scale(FULL - duty, target_mv, self._held_mv)
        if self._continuous:
            return continuous_duty
        # In light load the voltage changes by about the same share as the duty, at most.
        light_load_duty = scale(duty, self._held_mv, target_mv)
        if abs(light_load_duty - duty) < abs(continuous_duty - duty):
            return light_load_duty
        return continuous_duty

    def _matching_duty(self, mv: int) -> int:
        return FULL - scale(FULL - self.duty, mv, self._held_mv)

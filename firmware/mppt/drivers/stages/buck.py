"""The buck converter, which holds the panel at the output's voltage over the duty."""

import micropython

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import clamp, scale

_LEAST_HEADROOM = FULL // 100  # of the duty, to draw any current at all


class Buck(Stage):
    duty_max = FULL * 97 // 100  # a bootstrapped gate driver needs its off time

    def light_load_mv(self, mv: int, output_mv: int) -> int:
        return scale(scale(self.duty, mv, FULL), mv, output_mv)

    def lowest_mv(self) -> int:
        return scale(self.duty, self._held_mv, self.duty_max)

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        highest_output_mv = scale(self.duty_max - _LEAST_HEADROOM, open_mv, FULL)
        return "panel-low" if highest_output_mv < battery_mv else ""

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        return clamp(scale(FULL, output_mv, open_mv), self.duty_min, self.duty_max)

    @micropython.native
    def _duty_for(self, target_mv: int) -> int:
        return scale(self.duty, self._held_mv, target_mv)

"""The boost converter, which holds the panel at the output's voltage times (1 - duty)."""

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import clamp, scale


class Boost(Stage):
    duty_max = FULL * 9 // 10

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        # The diode then conducts whatever the duty.
        return "panel-high" if 0 < battery_mv < open_mv else ""

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        if output_mv <= open_mv:
            return self.duty_min
        return clamp(FULL - scale(FULL, open_mv, output_mv), self.duty_min, self.duty_max)

    def _duty_for(self, target_mv: int, held_mv: int) -> int:
        return FULL - scale(FULL - self.duty, target_mv, held_mv)

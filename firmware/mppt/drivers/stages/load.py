"""A resistor, switched behind a capacitor: the panel sees the resistance over the duty."""

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import scale


class Load(Stage):
    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        return FULL // 256

    def _duty_for(self, target_mv: int, held_mv: int) -> int:
        # The voltage follows the resistance fully below the knee, and by half at the peak. So
        # correct by 1.5 times the error, which converges in both places.
        duty = min(FULL, scale(self.duty, held_mv, target_mv))
        return scale(duty, (held_mv + target_mv) >> 1, target_mv)

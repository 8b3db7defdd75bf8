"""A resistor, switched behind a capacitor: the panel sees the resistance over the duty."""

import micropython

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import scale


class Load(Stage):
    ramp_step = FULL  # there is no inductor to ring

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        return FULL // 256

    @micropython.native
    def _duty_for(self, target_mv: int) -> int:
        # The voltage follows the resistance fully below the knee, and by half at the peak. So
        # correct by 1.5 times the error, which converges in both places.
        held_mv = self._held_mv
        duty = scale(self.duty, held_mv, target_mv)
        if duty > FULL:
            duty = FULL
        return scale(duty, (held_mv + target_mv) >> 1, target_mv)

"""The buck converter, which holds the panel at the output's voltage over the duty."""

from mppt.drivers.stages.stage import FULL, Stage
from mppt.fixed import clamp, scale


class Buck(Stage):
    duty_min = FULL // 32
    duty_max = FULL * 97 // 100  # a bootstrapped gate driver needs its off time

    def lowest_mv(self) -> int:
        return scale(self.duty, self._held_mv, self.duty_max)

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        return "panel-low" if open_mv * 96 < battery_mv * 100 else ""

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        return clamp(scale(FULL, output_mv, open_mv), self.duty_min, self.duty_max)

    def _duty_for(self, target_mv: int, held_mv: int) -> int:
        return scale(self.duty, held_mv, target_mv)


class SyncBuck(Buck):
    """Both switches conduct both ways: too little duty boosts the battery into the panel."""

    reversible = True
    least_counts = 100

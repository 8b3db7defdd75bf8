"""The synchronous buck. Both its switches conduct both ways.

Too little duty boosts the battery into the panel, so it cannot start from none. It starts at the
duty that draws nothing, in bursts of the enable pin that grow longer. Those fill an empty output
capacitor a little at a time, and leave a full one as it is.
"""

from time import sleep_us

import micropython
from micropython import const

from mppt.drivers.stages.buck import Buck
from mppt.drivers.stages.stage import FULL
from mppt.fixed import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

_FIRST_BURST_US = const(4)  # 21 V takes 10 µH to 8 A in that time
_LAST_BURST_US = const(300)  # about as long as the inductor takes to fill the capacitor
_BURST_GROWTH_SHIFT = const(4)  # each is a 16th longer than the last
# The gate driver's bootstrap capacitor recharges in the off time, through the low switch or, in
# the dead time, through that switch's diode.
_SHORTEST_OFF_NS = const(600)
_LEAST_UA = const(10_000)  # less may be a dark panel, which the stage would soon drive backwards
_FEWEST_COUNTS = const(30)  # clear of the sensor's offset
_MOST_COUNTS = const(100)


class SyncBuck(Buck):
    duty_min = FULL // 32
    reversible = True
    least_counts = _MOST_COUNTS

    def __init__(self, config: dict[str, Any]) -> None:
        super().__init__(config)
        self._burst_us = 0  # the next one's length, or 0 when the enable pin stays on
        off_share = FULL * _SHORTEST_OFF_NS // (1_000_000_000 // config["pwm_hz"])
        self.duty_max = clamp(FULL - off_share, FULL // 2, Buck.duty_max)

    def suit_sensor(self, sensor: Ina) -> None:
        self.least_counts = clamp(sensor.to_counts(_LEAST_UA), _FEWEST_COUNTS, _MOST_COUNTS)

    def ramp(self) -> None:
        if self._burst_us:
            self._burst()
        else:
            self._move()

    def _start_softly(self, matching_duty: int) -> None:
        self._write(matching_duty)
        self._burst_us = _FIRST_BURST_US

    def _switch_on(self, duty: int) -> None:
        self._burst_us = 0
        Buck._switch_on(self, duty)

    @micropython.native
    def _burst(self) -> None:
        enable = self._enable
        burst_us = self._burst_us
        if enable is None or burst_us > _LAST_BURST_US:
            self._switch_on(self._pin_duty)
            return
        enable.value(1)
        sleep_us(burst_us)
        enable.value(0)
        self._burst_us = burst_us + (burst_us >> _BURST_GROWTH_SHIFT) + 1

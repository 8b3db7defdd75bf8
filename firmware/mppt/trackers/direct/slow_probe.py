"""The probe for a cell with hysteresis, which answers a quick step with a transient.

It holds each voltage until the cell has settled, and judges the mean of the last readings.
"""

from micropython import const

from mppt.trackers.direct.probe import Probe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

_SMOOTHING = const(4)  # over 2**4 steps: the stage's own jitter shows in such a cell's current


class SlowProbe(Probe):
    first_noise_readings = 4

    def __init__(self, model: Model, count_q16: int) -> None:
        super().__init__(model, count_q16)
        self.hold_steps = model.settling_steps
        self._light_sum = self._sensitivity_sum = 0

    def request(self, width_mv: int, excess_mv: int) -> None:
        # It spends far longer off the peak than a quick probe, so it goes half as far.
        Probe.request(self, (width_mv >> 1) + 1, excess_mv)

    def take(self, light_q16: int, sensitivity_q16: int) -> None:
        self._light_sum += light_q16 - (self._light_sum >> _SMOOTHING)
        self._sensitivity_sum += sensitivity_q16 - (self._sensitivity_sum >> _SMOOTHING)
        Probe.take(self, self._light_sum >> _SMOOTHING, self._sensitivity_sum >> _SMOOTHING)

    def _pace(self, reached_q12: int) -> None:
        """The cell sets the pace, not the stage."""

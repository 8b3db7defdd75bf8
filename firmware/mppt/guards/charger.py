"""The charge phases: bulk, absorption, then float or full, and bulk again."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.ina import Ina

_WINDOW_STEPS = const(200)  # 10 s: how long a condition must hold to change the phase
_ABSORPTION_STEPS = const(144_000)  # 2 h at the set point


class Charger:
    def __init__(self, points: dict[str, int], sensor: Ina) -> None:
        self.phase = "bulk"
        self.sensor = sensor
        self._absorbed = 0
        self._held_steps = 0
        self._held_counts = 0
        self._held_mv = 0
        self._low_steps = 0
        self.configure(points)

    def configure(self, points: dict[str, int]) -> None:
        sensor = self.sensor
        self.min_mv = points["min_mv"]
        self.max_mv = points["max_mv"]
        self.max_counts = sensor.limit_counts(1000 * points["charge_ma"])
        self._cutoff_counts = sensor.limit_counts(1000 * points["cutoff_ma"])
        self._absorption_mv = points["absorption_mv"]
        self._float_mv = points["float_mv"]
        self._recharge_mv = points["recharge_mv"]
        self._enter("bulk" if self.phase in ("bulk", "absorption") else "done")

    def near(self) -> bool:
        """Return whether the battery is within 4 % of its voltage, or over its current."""
        sensor = self.sensor
        return sensor.bus_mv * 25 > self.target_mv * 24 or sensor.counts > self.max_counts

    def update(self, held: bool) -> None:
        """Follow one reading. `held` is whether the battery's voltage limits the power."""
        sensor = self.sensor
        phase = self.phase
        self._low_steps = self._low_steps + 1 if sensor.bus_mv < self._recharge_mv else 0
        if self._low_steps == _WINDOW_STEPS:
            self._enter("bulk")
        elif not held or phase == "float":
            # A cloud lowers the current too, and must not pass for a full battery.
            self._held_steps = self._held_counts = self._held_mv = 0
        elif phase == "bulk":
            self._enter("absorption")
        else:
            self._absorb(sensor.counts)

    def _absorb(self, counts: int) -> None:
        self._absorbed += 1
        self._held_steps += 1
        self._held_counts += counts
        self._held_mv += self.sensor.bus_mv
        if self._held_steps < _WINDOW_STEPS:
            return
        tapered = self._held_counts < self._cutoff_counts * _WINDOW_STEPS
        # Only within 0.25 % of the target: a little further down, the current is low anyway.
        tapered = tapered and 2 * self._held_mv > self.target_mv * (2 * _WINDOW_STEPS - 1)
        self._held_steps = self._held_counts = self._held_mv = 0
        if tapered or self._absorbed >= _ABSORPTION_STEPS:
            self._enter("done")

    def _enter(self, phase: str) -> None:
        self.target_mv = self._absorption_mv
        if phase == "done":
            phase = "float" if self._float_mv else "full"
            self.target_mv = self._float_mv or self._absorption_mv
        self.target_mv -= self.target_mv >> 8  # 0.4 % of room for the sensor's error
        self.phase = phase
        self._absorbed = self._low_steps = 0

"""The charge phases.

State        Goes to         When
bulk         absorption      the battery reaches its set point
absorption   float or full   the current has tapered, or the time at the set point is up
any          bulk            the battery has stayed below its recharge voltage
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.ina import Ina

BULK = const(0)
ABSORPTION = const(1)
FLOAT = const(2)
FULL = const(3)
_NAMES = ("bulk", "absorption", "float", "full")

_WINDOW_STEPS = const(200)  # 10 s: how long a condition must hold to change the phase
_ABSORPTION_STEPS = const(144_000)  # 2 h at the set point


class Charger:
    def __init__(self, points: dict[str, int], sensor: Ina) -> None:
        self.state = BULK
        self.sensor = sensor
        self._clear_window()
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
        if self.state <= ABSORPTION:
            self._enter(BULK)
        else:
            self._finish()

    def near(self) -> bool:
        """Return whether the battery is within 4 % of its voltage, or over its current."""
        sensor = self.sensor
        return sensor.bus_mv * 25 > self.target_mv * 24 or sensor.counts > self.max_counts

    def update(self, at_set_point: bool) -> None:
        """Follow one reading."""
        self._low_steps = self._low_steps + 1 if self.sensor.bus_mv < self._recharge_mv else 0
        if self._low_steps == _WINDOW_STEPS:
            self._enter(BULK)
        elif not at_set_point:
            self._clear_window()  # a cloud lowers the current too, and must not pass for a taper
        elif self.state == BULK:
            self._enter(ABSORPTION)
        elif self.state == ABSORPTION:
            self._absorb()

    def _absorb(self) -> None:
        self._absorbed_steps += 1
        self._window_steps += 1
        self._window_counts += self.sensor.counts
        self._window_mv += self.sensor.bus_mv
        if self._window_steps < _WINDOW_STEPS:
            return
        tapered = self._window_counts < self._cutoff_counts * _WINDOW_STEPS
        # Only within 0.25 % of the target: a little further down, the current is low anyway.
        close = 2 * self._window_mv > self.target_mv * (2 * _WINDOW_STEPS - 1)
        self._clear_window()
        if (tapered and close) or self._absorbed_steps >= _ABSORPTION_STEPS:
            self._finish()

    def _clear_window(self) -> None:
        self._window_steps = self._window_counts = self._window_mv = 0

    def _finish(self) -> None:
        self._enter(FLOAT if self._float_mv else FULL)

    def _enter(self, state: int) -> None:
        self.state = state
        self.phase = _NAMES[state]
        self.target_mv = self._float_mv if state == FLOAT else self._absorption_mv
        self.target_mv -= self.target_mv >> 8  # 0.4 % of room for the sensor's error
        self._absorbed_steps = self._low_steps = 0

"""The voltages and currents that the charger aims for, from the owner's set points."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

_STEPS_PER_S = const(20)
# For a profile that does not name them. With no float voltage, the battery is taken for lithium.
_LEAD_ABSORPTION_S = const(7200)
_LITHIUM_ABSORPTION_S = const(1500)
_HOLD_PERCENT = const(50)

_RATED_TENTHS_C = const(250)  # set points are given for 25 °C
_SENSOR_ERROR = const(256)  # aim one part in this, 0.4 %, under a set point
_TRIMMED_ERROR = const(1000)  # or 0.1 %, once a meter has corrected the sensor
_HEADROOM = const(128)  # the cold raises no set point to within 0.8 % of the maximum
_RISE_AT_CHARGE_PERCENT = const(4)  # of a battery's voltage, at once, when its full current starts
_NO_CURRENT_UA = const(20_000)  # the output's own leakage can be this much
_OFFSET_COUNTS = const(20)  # the sensor's worst offset


class SetPoints:
    def __init__(self, profile: dict[str, Any], sensor: Ina) -> None:
        charging = profile.get("charging") or {}
        usual_s = _LEAD_ABSORPTION_S if profile["battery"]["float_mv"] else _LITHIUM_ABSORPTION_S
        self.absorption_steps: int = _STEPS_PER_S * charging.get("absorption_s", usual_s)
        self.wake_steps: int = _STEPS_PER_S * charging.get("wake_s", 0)
        self._wake_ma: int = charging.get("wake_ma", 0)
        self._hold_percent: int = charging.get("hold_percent", _HOLD_PERCENT)
        self._mv_per_k: int = charging.get("mv_per_k", 0)
        self._panel_mw: int = (
            profile["panel"]["max_ua"] // 1000 * profile["panel"]["max_mv"] // 1000
        )
        self._sensor = sensor
        self._tenths_c = _RATED_TENTHS_C
        self.configure(profile["battery"], False)

    def configure(self, points: dict[str, int], trimmed: bool) -> None:
        sensor = self._sensor
        self._points = points
        self._sensor_error = _TRIMMED_ERROR if trimmed else _SENSOR_ERROR
        self.floats = points["float_mv"] > 0
        self.min_mv = points["min_mv"]
        self.max_mv = points["max_mv"]
        self.charge_counts = sensor.limit_counts(1000 * points["charge_ma"])
        self.cutoff_counts = sensor.limit_counts(1000 * points["cutoff_ma"])
        self.no_current_counts = max(sensor.limit_counts(_NO_CURRENT_UA), _OFFSET_COUNTS)
        self.wakes = self._wake_ma > 0
        self.wake_counts = sensor.limit_counts(1000 * min(self._wake_ma, points["charge_ma"]))
        # How far sudden sun can lift this battery: more, if the panel is large for it.
        most_ma = max(1000 * self._panel_mw // self.max_mv, points["charge_ma"])
        self.jump_mv = self.max_mv * _RISE_AT_CHARGE_PERCENT * most_ma // points["charge_ma"] // 100
        self.compensate(self._tenths_c)

    def compensate(self, tenths_c: int) -> None:
        """Follow the battery's temperature."""
        self._tenths_c = tenths_c
        shift_mv = self._mv_per_k * (tenths_c - _RATED_TENTHS_C) // 10
        points = self._points
        self.absorption_mv = self._aim(points["absorption_mv"], shift_mv)
        # The cold does not raise a battery's voltage at rest.
        self.recharge_mv = points["recharge_mv"] + min(shift_mv, 0)
        if self.floats:
            # Far from the maximum, too low is as bad as too high, so this has no margin.
            self.hold_mv = min(points["float_mv"] + shift_mv, self.absorption_mv)
        else:
            # Just under the voltage at which the full battery rests, so it takes no more charge.
            drop_mv = (points["absorption_mv"] - points["recharge_mv"]) * self._hold_percent // 100
            self.hold_mv = self._aim(points["absorption_mv"] - drop_mv, shift_mv)

    def _aim(self, rated_mv: int, shift_mv: int) -> int:
        highest_mv = max(rated_mv, self.max_mv - self.max_mv // _HEADROOM)
        mv = min(rated_mv + shift_mv, highest_mv)
        return mv - mv // self._sensor_error

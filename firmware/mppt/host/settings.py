"""What a user can change without flashing: the model, the tracker and the charge set points."""

from mppt.host import storage
from mppt.model import FIELDS
from mppt.trackers import TRACKERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# 0 takes the tracker's own default.
TUNING = {"step": (0, 9500), "period": (0, 12000)}
SET_POINTS = ("absorption_mv", "float_mv", "recharge_mv", "charge_ma")


class Settings:
    def __init__(self, profile: dict[str, Any]) -> None:
        self._profile_points: dict[str, int] | None = profile["battery"]
        self.record: dict[str, Any] = {"model": None, "tracker": "direct", "step": 0, "period": 0}
        self.record["points"] = {}
        self.health = "empty"
        try:
            stored = storage.load()
            if stored is not None:
                # Set points that were meant for another battery give way to the profile's.
                if stored["battery"] != self._profile_points:
                    stored["points"] = {}
                self._check(stored)
                self.record = stored
                self.health = "ok"
        except (ValueError, KeyError, TypeError, AttributeError):
            self.health = "damaged"

    def changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Return the record with these changes. Raise ValueError, naming a field out of range."""
        record = dict(self.record)
        record.update(changes)
        record["battery"] = self._profile_points
        self._check(record)
        return record

    def store(self, record: dict[str, Any]) -> None:
        if record != self.record or self.health != "ok":  # spare the flash
            storage.save(record)
        self.record = record
        self.health = "ok"

    def set_points(self, record: dict[str, Any]) -> dict[str, int]:
        points = dict(self._profile_points or {})
        points.update(record["points"])
        return points

    def _check(self, record: dict[str, Any]) -> None:
        if record["tracker"] not in TRACKERS:
            raise ValueError("tracker")
        _check_ranges(record, TUNING)
        if record["model"] is not None:
            _check_ranges(record["model"], FIELDS)
        if not record["points"]:
            return
        if self._profile_points is None:
            raise ValueError("battery")
        points = self.set_points(record)
        absorption_mv, recharge_mv = points["absorption_mv"], points["recharge_mv"]
        ranges = {
            "absorption_mv": (points["min_mv"] + 2, points["max_mv"] - 1),
            "recharge_mv": (points["min_mv"] + 1, absorption_mv - 1),
            "charge_ma": (1, 1_000_000),
        }
        if points["float_mv"]:
            ranges["float_mv"] = (recharge_mv + 1, absorption_mv)
        _check_ranges(points, ranges)


def _check_ranges(values: dict[str, Any], ranges: dict[str, tuple[int, int]]) -> None:
    for name, (low, high) in ranges.items():
        value = values.get(name)
        if not isinstance(value, int) or not low <= value <= high:
            raise ValueError(name)

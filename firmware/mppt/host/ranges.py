"""What a record of settings may hold. The same checks guard a command and a boot."""

from mppt.host.part import Refusal
from mppt.model import FIELDS, OPTIONAL_FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TUNING = {"step": (0, 9500), "period": (0, 12000)}  # 0 takes the tracker's own default
SET_POINTS = ("absorption_mv", "float_mv", "recharge_mv", "charge_ma")
# The profile's values that tell one battery from another.
BATTERY = SET_POINTS + ("cutoff_ma", "max_mv", "min_mv")
# A sensor's correction, in parts in a million. More is a fault, and not a part's tolerance.
TRIMS = {"battery_v": (-40_000, 40_000), "panel_v": (-40_000, 40_000), "panel_a": (-70_000, 70_000)}

_CHARGE_MA = (1, 1_000_000)


def check(record: dict[str, Any], battery: dict[str, int] | None) -> None:
    """Raise a Refusal that names a field out of range. `battery` has the profile's set points."""
    if not isinstance(record["tracker"], str):
        raise Refusal("range", "tracker")
    _check_all(record, TUNING)
    if record["model"] is not None:
        _check_all(record["model"], FIELDS)
        _check_present(record["model"], OPTIONAL_FIELDS)
    _check_present(record.get("trim", {}), TRIMS)
    for name in list(record["points"].keys()) + record.get("lost", []):
        if battery is None:
            raise Refusal("range", "battery")
        if name not in SET_POINTS:
            raise Refusal("range", "points")
    if battery is not None and record["points"]:
        _check_set_points(merged(battery, record["points"]))


def merged(values: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    result = dict(values)
    result.update(changes)
    return result


def _check_set_points(points: dict[str, int]) -> None:
    """The order is: lowest < recharge < float <= absorption < highest."""
    _check(points, "absorption_mv", (points["min_mv"] + 2, points["max_mv"] - 1))
    _check(points, "recharge_mv", (points["min_mv"] + 1, points["absorption_mv"] - 1))
    if points["float_mv"] != 0:
        _check(points, "float_mv", (points["recharge_mv"] + 1, points["absorption_mv"]))
    _check(points, "charge_ma", _CHARGE_MA)


def _check_all(values: dict[str, Any], ranges: dict[str, tuple[int, int]]) -> None:
    for name in ranges:
        _check(values, name, ranges[name])


def _check_present(values: dict[str, Any], ranges: dict[str, tuple[int, int]]) -> None:
    for name in values.keys():  # noqa: SIM118 (what is no dict must fail here)
        if name in ranges:
            _check(values, name, ranges[name])


def _check(values: dict[str, Any], name: str, bounds: tuple[int, int]) -> None:
    value = values.get(name)
    low, high = bounds
    if not isinstance(value, int) or not low <= value <= high:
        raise Refusal("range", name)

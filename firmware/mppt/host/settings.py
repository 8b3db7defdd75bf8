"""What a user can change without flashing: the model, the tracker and the charge set points.

Nothing reaches the flash or the controller before it has been checked, at boot as in a command.
"""

from mppt.host import storage
from mppt.host.part import Refusal
from mppt.model import FIELDS, OPTIONAL_FIELDS, Model
from mppt.trackers import TRACKERS, build_tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from mppt.controller import Controller
    from mppt.trackers.tracker import Tracker

    Record = dict[str, Any]

TUNING = {"step": (0, 9500), "period": (0, 12000)}  # 0 takes the tracker's own default
SET_POINTS = ("absorption_mv", "float_mv", "recharge_mv", "charge_ma")
# The profile's values that tell one battery from another.
BATTERY = SET_POINTS + ("cutoff_ma", "max_mv", "min_mv")

_DEFAULT_TRACKER = {"tracker": "direct", "step": 0, "period": 0}
_MOST_CHARGE_MA = 1_000_000
_USUAL_SUN_W_M2 = 800


class Settings:
    def __init__(self, profile: dict[str, Any], controller: Controller) -> None:
        """Load the stored settings, and put them to work."""
        self.record: Record = {"model": None, "points": {}}
        self.record.update(_DEFAULT_TRACKER)
        self.health = "empty"  # or "ok", or "damaged"
        self.fallback = False  # the chosen tracker cannot be built, so the default one runs
        self.held = _was_held()  # the owner has stopped the output
        self._hold_stored = self.held
        self.points: dict[str, int] = {}  # the profile's, with the user's changes
        self._controller = controller
        self._substrings: int = profile["panel"]["substrings"]
        self._profile_points: dict[str, int] | None = profile["battery"]
        self._battery = profile["battery"] and {name: profile["battery"][name] for name in BATTERY}
        self._load()
        self.apply()

    @property
    def lost(self) -> Sequence[str]:
        """The set points that damage took, and that have not been given again."""
        names: Sequence[str] = self.record.get("lost", ())
        return names

    def change(self, changes: Record) -> None:
        """Store these changes and put them to work, or raise a Refusal and change nothing."""
        record = dict(self.record)
        record.update(changes)
        record["battery"] = self._battery
        if not record.get("lost"):
            record.pop("lost", None)
        self._check(record)
        if "tracker" in changes and self._build(record) is None:
            raise Refusal("build", "tracker")
        if record != self.record or self.health != "ok":  # spare the flash
            storage.save("settings", record)
        self.record = record
        self.health = "ok"
        self.apply()

    def hold(self, held: bool) -> None:
        """Stop the output until further notice, or allow it again."""
        if held:
            self.held = True  # first, so that it holds for now even if the flash fails
            self.apply()
        if held != self._hold_stored:  # spare the flash
            storage.save("hold", {"held": held})
        self.held = self._hold_stored = held
        self.apply()

    def apply(self) -> None:
        """Give the controller the set points, and a tracker that is built afresh."""
        controller, record = self._controller, self.record
        self.points = self._points_of(record)
        controller.configure(self.points, bool(self.lost), self.held)
        tracker = self._build(record)
        self.fallback = tracker is None
        if tracker is None:
            record = dict(record)
            record.update(_DEFAULT_TRACKER)
            tracker = self._build(record)
        if tracker is not None:  # otherwise the one that the controller has runs on
            controller.tracker = tracker

    def _load(self) -> None:
        try:
            stored = storage.load("settings")
            if stored is None:
                return
            # Set points that were meant for another battery give way to the profile's.
            if stored["battery"] != self._battery:
                stored["points"] = {}
                stored.pop("lost", None)
            self._check(stored)
        except (storage.Damaged, Refusal, KeyError, TypeError, AttributeError):
            self.health = "damaged"
            self.record["lost"] = self._upper_limits()
        else:
            self.health = "ok"
            self.record = stored

    def _upper_limits(self) -> list[str]:
        """Return the set points that a user may have lowered to protect the battery."""
        if self._profile_points is None:
            return []
        if self._profile_points["float_mv"]:
            return ["absorption_mv", "float_mv", "charge_ma"]
        return ["absorption_mv", "charge_ma"]

    def _points_of(self, record: Record) -> dict[str, int]:
        points = dict(self._profile_points or {})
        points.update(record["points"])
        return points

    def _check(self, record: Record) -> None:
        if not isinstance(record["tracker"], str):
            raise Refusal("range", "tracker")
        _check_ranges(record, TUNING)
        if record["model"] is not None:
            _check_model(record["model"])
        for name in list(record["points"].keys()) + record.get("lost", []):
            if self._profile_points is None:
                raise Refusal("range", "battery")
            if name not in SET_POINTS:
                raise Refusal("range", "points")
        if record["points"]:
            _check_set_points(self._points_of(record))

    def _build(self, record: Record) -> Tracker | None:
        """Return the tracker that the record asks for, or None if it cannot be built."""
        controller, fields = self._controller, record["model"]
        try:
            model = fields and Model(fields, controller.sensors.panel.to_counts(fields["ua"]))
            substrings = self._substrings if self._may_scan(record) else 1
            return build_tracker(record, model, controller.stage, substrings)
        except Exception:  # a user's own tracker may raise anything
            return None

    def _may_scan(self, record: Record) -> bool:
        """A scan leaps to the brightest substring's current, before any limit can act."""
        model = record["model"]
        if model is None or self._profile_points is None:
            return True
        full_sun_ma: int = model["ua"] // (model["sun"] or _USUAL_SUN_W_M2)
        return full_sun_ma <= self._points_of(record)["charge_ma"]


def _was_held() -> bool:
    try:
        record = storage.load("hold")
    except storage.Damaged:
        return True  # it may have said so, and off is the safe side
    return record is not None and record.get("held") is not False


def check_tracker(name: str) -> None:
    if name not in TRACKERS:
        raise Refusal("range", "tracker")


def _check_model(fields: dict[str, int]) -> None:
    _check_ranges(fields, FIELDS)
    for name, (low, high) in OPTIONAL_FIELDS.items():
        if name in fields:
            _check_range(fields, name, low, high)


def _check_set_points(points: dict[str, int]) -> None:
    """The order is: lowest < recharge < float <= absorption < highest."""
    _check_range(points, "absorption_mv", points["min_mv"] + 2, points["max_mv"] - 1)
    _check_range(points, "recharge_mv", points["min_mv"] + 1, points["absorption_mv"] - 1)
    if points["float_mv"] != 0:
        _check_range(points, "float_mv", points["recharge_mv"] + 1, points["absorption_mv"])
    _check_range(points, "charge_ma", 1, _MOST_CHARGE_MA)


def _check_ranges(values: dict[str, Any], ranges: dict[str, tuple[int, int]]) -> None:
    for name, (low, high) in ranges.items():
        _check_range(values, name, low, high)


def _check_range(values: dict[str, Any], name: str, low: int, high: int) -> None:
    value = values.get(name)
    if not isinstance(value, int) or not low <= value <= high:
        raise Refusal("range", name)

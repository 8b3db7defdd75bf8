"""What a user can change without flashing: the model, the tracker, set points, trims and the hold.

Nothing reaches the flash or the controller before it has been checked, at boot as in a command.
"""

from mppt.host import storage
from mppt.host.part import Refusal
from mppt.host.ranges import BATTERY, check, merged
from mppt.model import Model
from mppt.trackers import build_tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.controller import Controller
    from mppt.trackers.tracker import Tracker

    Record = dict[str, Any]

_DEFAULT_TRACKER = {"tracker": "direct", "step": 0, "period": 0}
_USUAL_SUN_W_M2 = 800  # for a model whose light is not known


class Settings:
    def __init__(self, profile: dict[str, Any], controller: Controller) -> None:
        """Load the stored settings, and put them to work."""
        self._controller = controller
        self._substrings: int = profile["panel"]["substrings"]
        self._sensors = [profile["sensor"], profile["output_sensor"]]
        self._battery = profile["battery"] and {name: profile["battery"][name] for name in BATTERY}
        self.record = merged({"model": None, "points": {}}, _DEFAULT_TRACKER)
        self.health = "empty"  # or "ok", or "damaged"
        self.held = self._hold_stored = _was_held()  # the owner has stopped the output
        self._load()
        self.apply()

    def change(self, changes: Record) -> None:
        """Store these changes and put them to work, or raise and change nothing."""
        record = merged(self.record, changes)
        record["battery"] = self._battery
        if "trim" in changes:
            record["sensors"] = self._sensors
        if not record.get("lost"):
            record.pop("lost", None)
        check(record, self._battery)
        if "tracker" in changes and self._build(record) is None:
            raise Refusal("build", "tracker")
        if record != self.record:  # spare the flash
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
        """Give the controller the trims, the set points, and a tracker that is built afresh."""
        controller, record = self._controller, self.record
        # The set points in force, and those that damage took and that have not been given again.
        self.points: dict[str, int] = merged(self._battery or {}, record["points"])
        self.lost: list[str] = record.get("lost", [])
        self.trim: dict[str, int] = record.get("trim", {})
        self._trim_sensors()
        trimmed = bool(self.trim.get("battery_v"))
        controller.configure(self.points, bool(self.lost), self.held, trimmed)
        tracker = self._build(record)
        self.fallback = tracker is None  # the chosen one cannot be built, so the default one runs
        if self.fallback:
            tracker = self._build(merged(record, _DEFAULT_TRACKER))
        if tracker is not None:  # otherwise the controller keeps the one that it has
            controller.tracker = tracker

    def _load(self) -> None:
        try:
            stored = storage.load("settings")
            if stored is None:
                return
            # What was meant for another battery, or for other sensors, no longer holds.
            if stored["battery"] != self._battery:
                stored["points"] = {}
                stored.pop("lost", None)
            if stored.get("sensors") != self._sensors:
                stored.pop("trim", None)
            check(stored, self._battery)
        except (storage.Damaged, Refusal, KeyError, TypeError, AttributeError):
            self.health = "damaged"
            self.record["lost"] = self._upper_limits()
        else:
            self.health = "ok"
            self.record = stored

    def _upper_limits(self) -> list[str]:
        """Return the set points that a user may have lowered to protect the battery."""
        if self._battery is None:
            return []
        if self._battery["float_mv"]:
            return ["absorption_mv", "float_mv", "charge_ma"]
        return ["absorption_mv", "charge_ma"]

    def _trim_sensors(self) -> None:
        sensors, trim = self._controller.sensors, self.trim
        sensors.panel.set_trim(trim.get("panel_v", 0), trim.get("panel_a", 0))
        if sensors.output is not None:
            sensors.output.set_trim(trim.get("battery_v", 0), 0)

    def _build(self, record: Record) -> Tracker | None:
        """Return the tracker that the record asks for, or None if it cannot be built."""
        controller, fields = self._controller, record["model"]
        substrings = self._substrings if self._may_scan(record) else 1
        try:
            model = fields and Model(fields, controller.sensors.panel.to_counts(fields["ua"]))
            return build_tracker(record, model, controller.stage, substrings)
        except Exception:  # a user's own tracker may raise anything
            return None

    def _may_scan(self, record: Record) -> bool:
        """A scan leaps to the brightest substring's current, before any limit can act."""
        model = record["model"]
        if model is None or self._battery is None:
            return True
        full_sun_ma: int = model["ua"] // (model["sun"] or _USUAL_SUN_W_M2)
        charge_ma: int = merged(self._battery, record["points"])["charge_ma"]
        return full_sun_ma <= charge_ma


def _was_held() -> bool:
    try:
        record = storage.load("hold")
    except storage.Damaged:
        return True  # it may have said so, and off is the safe side
    return record is not None and record.get("held") is not False

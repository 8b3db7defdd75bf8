"""The model that a board builds for itself, from the open-circuit voltage and the peak.

The tracker keeps the output off while the model is built and stored, so neither the floats nor the
flash can hold up a guard. The user's pushed model is in another record, and is never touched.
"""

from time import ticks_diff, ticks_ms

import micropython
from micropython import const

from mppt.host import storage
from mppt.host.part import Part
from mppt.lazy import call_once
from mppt.model import FIELDS, LEAST_COUNTS, OWN_MODEL_REACH, Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request
    from mppt.trackers.direct.models import Models

_RECORD = "own-model"
# To spare the flash, it is written three times in a row at most, and then four times a day.
_MOST_WRITES = const(3)
_MS_PER_WRITE = const(6 * 3600_000)


class OwnModel(Part):
    def __init__(self, parts: Parts) -> None:
        self._controller = parts.controller
        self._settings = parts.settings
        self._fields = _load()
        self._unsaved = False
        self._writes_left = _MOST_WRITES
        self._earned_at = ticks_ms()
        self._tracker: object = None
        self._models: Models | None = None  # the tracker's, if it is the direct one
        parts.commands.add(b"pull", self._pull)

    def poll(self) -> bool:
        controller = self._controller
        if controller.tracker is not self._tracker:  # at boot, or the settings have changed
            self._tracker = controller.tracker
            self._models = getattr(controller.tracker, "models", None)
            self._hand_over()
        if ticks_diff(ticks_ms(), self._earned_at) > _MS_PER_WRITE:
            self._earned_at = ticks_ms()
            self._writes_left = min(_MOST_WRITES, self._writes_left + 1)
        if controller.stage.on or controller.sweep.running:
            return False
        models = self._models
        if models is not None and models.wanted:
            self._build(models)
        if self._unsaved and self._writes_left:
            self._save()
        return False

    def report(self, reply: Reply) -> None:
        models = self._models
        if models is None:
            reply.word(b"model", b"none")
            reply.word(b"why", b"tracker")
        elif models.in_use is not None and models.in_use is models.pushed:
            reply.word(b"model", b"pushed")
        else:
            reply.word(b"model", b"none" if models.in_use is None else b"own")
            reply.word(b"why", b"uncalibrated" if models.pushed is None else b"mismatch")

    def forget(self) -> None:
        self._fields = None
        self._unsaved = False
        storage.remove(_RECORD)

    def _pull(self, _: Request, reply: Reply) -> None:
        """Answer with the model in use, or with no fields."""
        if self._models is not None and self._models.in_use is not None:
            _write(reply, self._models.in_use.model.fields)

    def _build(self, models: Models) -> None:
        peak_ua = self._controller.sensors.panel.to_microamps(models.peak_counts)
        self._fields = call_once(
            "trackers.direct.first_model", "through_peak", models.open_mv, models.peak_mv, peak_ua
        )
        self._unsaved = True
        self._hand_over()

    def _hand_over(self) -> None:
        if self._models is None or self._fields is None:
            return
        counts = self._controller.sensors.panel.to_counts(self._fields["ua"])
        model = Model(self._fields, max(LEAST_COUNTS, counts), own=True)
        # A scan leaps to the brightest substring's current, before any limit can act.
        charge_ma = self._settings.points.get("charge_ma")
        if charge_ma is not None and OWN_MODEL_REACH * self._fields["ua"] // 1000 > charge_ma:
            model.may_scan = False
        self._models.adopt(model)

    def _save(self) -> None:
        self._writes_left -= 1
        self._unsaved = False
        try:
            storage.save(_RECORD, self._fields or {})
        except OSError:
            pass  # the model serves until the next reset, and is then built again


@micropython.native  # as bytecode, its frame would come from the heap
def _write(reply: Reply, fields: dict[str, int]) -> None:
    for name in fields:
        reply.number(reply.encoded(name), fields[name])


def _load() -> dict[str, int] | None:
    """Return the stored model. One that is damaged is only built again."""
    try:
        stored = storage.load(_RECORD)
    except storage.Damaged:
        return None
    if stored is None:
        return None
    for name, (low, high) in FIELDS.items():
        if not isinstance(stored.get(name), int) or not low <= stored[name] <= high:
            return None
    return {name: stored[name] for name in FIELDS}

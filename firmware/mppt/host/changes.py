"""The commands that change the settings. A board loads this file only when it is sent one."""

from mppt import model
from mppt.host.part import Refusal
from mppt.host.ranges import SET_POINTS, TRIMS, TUNING, merged
from mppt.trackers import TRACKERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container
    from typing import Any

    from mppt.host.part import Parts
    from mppt.host.request import Request


def push(parts: Parts, request: Request) -> None:
    fields = _numbers(request, merged(model.FIELDS, model.OPTIONAL_FIELDS))
    if parts.controller.sensors.panel.to_counts(fields.get("ua", 0)) < model.LEAST_COUNTS:
        raise Refusal("range", "ua")
    parts.settings.change({"model": fields})


def forget(parts: Parts, request: Request) -> None:
    _numbers(request, ())
    for part in parts.built:
        part.forget()
    parts.settings.change({"model": None})


def choose(parts: Parts, request: Request) -> None:
    """The command `set`."""
    settings = parts.settings
    numbers = _numbers(request, SET_POINTS + tuple(TUNING), text_field="tracker")
    changes: dict[str, Any] = {}
    tracker = request.fields().get("tracker")
    if tracker is not None:
        if tracker not in TRACKERS:
            raise Refusal("range", "tracker")
        changes = {"tracker": tracker, "step": 0, "period": 0}
    for name in TUNING:
        if name in numbers:
            changes[name] = numbers.pop(name)
    changes["points"] = merged(settings.record["points"], numbers)
    changes["lost"] = [name for name in settings.lost if name not in numbers]
    settings.change(changes)


def defaults(parts: Parts, request: Request) -> None:
    _numbers(request, ())
    parts.settings.change({"points": {}, "lost": []})


def trim(parts: Parts, request: Request) -> None:
    parts.settings.change({"trim": merged(parts.settings.trim, _numbers(request, TRIMS))})


def _numbers(
    request: Request, known: Container[str], text_field: str | None = None
) -> dict[str, int]:
    """Return the request's fields, and refuse any that is not known or not a whole number."""
    numbers = {}
    for name in request.fields():
        if name in known:
            numbers[name] = request.number(name.encode(), 0)
        elif name != text_field:
            raise Refusal("range", name)
    return numbers

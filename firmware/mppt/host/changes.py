"""The commands that show and change the settings."""

from mppt import model
from mppt.host.part import Part, Refusal
from mppt.host.ranges import BATTERY, SET_POINTS, TRIMS, TUNING, merged
from mppt.trackers import TRACKERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request

_MODEL_FIELDS = sorted(list(model.FIELDS) + list(model.OPTIONAL_FIELDS))
_BATTERY_FIELDS = sorted(BATTERY)


class Changes(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._settings = parts.settings
        self._sensor = parts.controller.sensors.panel
        commands = parts.commands
        commands.add(b"model", self._show_model)
        commands.add(b"settings", self._show_settings)
        commands.add(b"stored", self._show_health)
        commands.add(b"trims", self._show_trims)
        commands.add(b"trim", self._trim, stores=True)
        commands.add(b"push", self._push, stores=True)
        commands.add(b"forget", self._forget, stores=True)
        commands.add(b"set", self._set, stores=True)
        commands.add(b"defaults", self._defaults, stores=True)

    def _show_model(self, _: Request, reply: Reply) -> None:
        fields = self._settings.record["model"]
        if fields is not None:
            _show(fields, _MODEL_FIELDS, reply)

    def _show_settings(self, _: Request, reply: Reply) -> None:
        settings = self._settings
        _show(settings.points, _BATTERY_FIELDS, reply)
        reply.number(b"period", settings.record["period"])
        reply.number(b"step", settings.record["step"])
        reply.word(b"tracker", settings.record["tracker"])

    def _show_health(self, _: Request, reply: Reply) -> None:
        reply.number(b"fallback", int(self._settings.fallback))
        reply.field(b"lost")
        for name in self._settings.lost:
            reply.item()
            reply.put(reply.encoded(name))

    def _show_trims(self, _: Request, reply: Reply) -> None:
        for name in TRIMS:
            reply.number(reply.encoded(name), self._settings.trim.get(name, 0))

    def _trim(self, request: Request, _: Reply) -> None:
        _refuse_other_fields(request, TRIMS)
        given = {name: _required(request, name) for name in request.fields()}
        self._settings.change({"trim": merged(self._settings.trim, given)})

    def _push(self, request: Request, _: Reply) -> None:
        _refuse_other_fields(request, _MODEL_FIELDS)
        fields = {name: _required(request, name) for name in request.fields()}
        if self._sensor.to_counts(_required(request, "ua")) < model.LEAST_COUNTS:
            raise Refusal("range", "ua")
        self._settings.change({"model": fields})

    def _forget(self, request: Request, _: Reply) -> None:
        _refuse_other_fields(request, ())
        for part in self._parts.built:
            part.forget()
        self._settings.change({"model": None})

    def _set(self, request: Request, _: Reply) -> None:
        _refuse_other_fields(request, SET_POINTS + tuple(TUNING) + ("tracker",))
        settings, given = self._settings, request.fields()
        changes: dict[str, Any] = {"points": dict(settings.record["points"])}
        changes["lost"] = [name for name in settings.lost if name not in given]
        if "tracker" in given:
            if given["tracker"] not in TRACKERS:
                raise Refusal("range", "tracker")
            changes.update({"tracker": given["tracker"], "step": 0, "period": 0})
        for name in given:
            if name in TUNING:
                changes[name] = _required(request, name)
            elif name in SET_POINTS:
                changes["points"][name] = _required(request, name)
        settings.change(changes)

    def _defaults(self, request: Request, _: Reply) -> None:
        _refuse_other_fields(request, ())
        self._settings.change({"points": {}, "lost": []})


def _show(values: dict[str, int], names: list[str], reply: Reply) -> None:
    for name in names:
        if name in values:
            reply.number(reply.encoded(name), values[name])


def _required(request: Request, name: str) -> int:
    if not request.has(name.encode()):
        raise Refusal("range", name)
    return request.number(name.encode(), 0)


def _refuse_other_fields(request: Request, known: Iterable[str]) -> None:
    for name in request.fields():
        if name not in known:
            raise Refusal("range", name)

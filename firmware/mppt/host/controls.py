"""The commands that turn the output on and off, and those that show and change the settings.

`stop` lasts until the next restart. `hold` is the owner's stop: it is stored, and until `release`
nothing turns the output on.
"""

import machine

from mppt.host.part import Part, Refusal
from mppt.host.ranges import BATTERY, TRIMS, merged
from mppt.lazy import lazy
from mppt.model import FIELDS, OPTIONAL_FIELDS
from mppt.sweep import LONGEST_DWELL_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.commands import Handler
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request

_MODEL_FIELDS = sorted(merged(FIELDS, OPTIONAL_FIELDS))
_BATTERY_FIELDS = sorted(BATTERY)


class Controls(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._controller = parts.controller
        self._settings = parts.settings
        commands = parts.commands
        commands.add(b"start", self._start)
        commands.add(b"stop", self._stop)
        commands.add(b"sweep", self._sweep)
        commands.add(b"reboot", self._reboot)
        commands.add(b"hold", self._hold, stores=True)
        commands.add(b"release", self._release, stores=True)
        commands.add(b"model", self._show_model)
        commands.add(b"settings", self._show_settings)
        commands.add(b"stored", self._show_health)
        commands.add(b"trims", self._show_trims)
        commands.add(b"push", self._change("push"), stores=True)
        commands.add(b"forget", self._change("forget"), stores=True)
        commands.add(b"set", self._change("choose"), stores=True)
        commands.add(b"defaults", self._change("defaults"), stores=True)
        commands.add(b"trim", self._change("trim"), stores=True)

    def report(self, reply: Reply) -> None:
        reply.number(b"held", int(self._settings.held))

    def _start(self, _request: Request, _reply: Reply) -> None:
        self._refuse_if_held()
        self._controller.start()

    def _stop(self, _request: Request, _reply: Reply) -> None:
        self._controller.stop()

    def _sweep(self, request: Request, _reply: Reply) -> None:
        self._refuse_if_held()
        reverse = request.has(b"direction=reverse")
        if request.has(b"direction") and not (reverse or request.has(b"direction=forward")):
            raise Refusal("range", "direction")
        dwell_ms = request.number(b"dwell", 0)
        if not 0 <= dwell_ms <= LONGEST_DWELL_MS:
            raise Refusal("range", "dwell")
        self._controller.restart()
        self._controller.sweep.start("reverse" if reverse else "forward", dwell_ms)

    def _reboot(self, _request: Request, _reply: Reply) -> None:
        self._parts.shut_down()
        machine.reset()

    def _hold(self, _request: Request, _reply: Reply) -> None:
        self._settings.hold(True)

    def _release(self, _request: Request, _reply: Reply) -> None:
        self._settings.hold(False)
        self._controller.start()

    def _refuse_if_held(self) -> None:
        if self._settings.held:
            raise Refusal("held")

    def _change(self, function: str) -> Handler:
        change = lazy("host.changes", function)
        return lambda request, _reply: change(self._parts, request)

    def _show_model(self, _: Request, reply: Reply) -> None:
        if self._settings.record["model"] is not None:
            _show(self._settings.record["model"], _MODEL_FIELDS, reply)

    def _show_settings(self, _: Request, reply: Reply) -> None:
        record = self._settings.record
        _show(self._settings.points, _BATTERY_FIELDS, reply)
        reply.number(b"period", record["period"])
        reply.number(b"step", record["step"])
        reply.word(b"tracker", record["tracker"])

    def _show_health(self, _: Request, reply: Reply) -> None:
        reply.number(b"fallback", int(self._settings.fallback))
        reply.field(b"lost")
        for name in self._settings.lost:
            reply.item()
            reply.put(reply.encoded(name))

    def _show_trims(self, _: Request, reply: Reply) -> None:
        for name in TRIMS:
            reply.number(reply.encoded(name), self._settings.trim.get(name, 0))


def _show(values: dict[str, int], names: list[str], reply: Reply) -> None:
    for name in names:
        if name in values:
            reply.number(reply.encoded(name), values[name])

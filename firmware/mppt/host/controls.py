"""The commands that turn the output on and off.

`stop` lasts until the next restart. `hold` is the owner's stop: it is stored, and until `release`
nothing turns the output on.
"""

import machine

from mppt.host.part import Part, Refusal
from mppt.sweep import LONGEST_DWELL_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request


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

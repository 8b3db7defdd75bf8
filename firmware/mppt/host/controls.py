"""The commands that turn the output on and off.

`stop` lasts until the next restart. `hold` is the owner's stop: it is stored, and until `release`
nothing turns the output on.
"""

import machine

from mppt.host import storage
from mppt.host.part import Part, Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request


class Controls(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._controller = parts.controller
        self._held = self._stored = _was_held()
        if self._held:
            self._controller.stop()
        commands = parts.commands
        commands.add(b"start", self._start)
        commands.add(b"stop", self._stop)
        commands.add(b"sweep", self._sweep)
        commands.add(b"reboot", self._reboot)
        commands.add(b"hold", self._hold, stores=True)
        commands.add(b"release", self._release, stores=True)

    def report(self, reply: Reply) -> None:
        reply.number(b"held", int(self._held))

    def _start(self, _request: Request, _reply: Reply) -> None:
        self._refuse_if_held()
        controller = self._controller
        controller.enabled = True
        if not controller.running:
            controller.restart()

    def _stop(self, _request: Request, _reply: Reply) -> None:
        self._controller.stop()

    def _sweep(self, _request: Request, _reply: Reply) -> None:
        self._refuse_if_held()
        self._controller.restart()
        self._controller.sweep.start()

    def _reboot(self, _request: Request, _reply: Reply) -> None:
        self._parts.shut_down()
        machine.reset()

    def _hold(self, _request: Request, _reply: Reply) -> None:
        # First, so that the output stays off even if the flash cannot be written.
        self._held = True
        self._controller.stop()
        self._store(True)

    def _release(self, request: Request, reply: Reply) -> None:
        self._store(False)
        self._held = False
        self._start(request, reply)

    def _store(self, held: bool) -> None:
        if held != self._stored:  # spare the flash
            storage.save("hold", {"held": held})
            self._stored = held

    def _refuse_if_held(self) -> None:
        if self._held:
            raise Refusal("held")


def _was_held() -> bool:
    try:
        record = storage.load("hold")
    except storage.Damaged:
        return True  # it may have said so, and off is the safe side
    return record is not None and record.get("held") is not False

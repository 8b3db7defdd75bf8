"""The table of serial commands, and the rules that hold for all of them.

A command that only reads allocates nothing, and may run with the output on. One that stores needs
a checksum and runs with the output off, since writing flash halts the processor and every guard.
"""

import gc

import micropython
from micropython import const

from mppt.host.part import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from mppt.controller import Controller
    from mppt.host.reply import Reply
    from mppt.host.request import Request

    Handler = Callable[[Request, Reply], None]

_LONGEST_FIELD = const(24)  # a refusal repeats the name that it was sent


class Commands:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._table: list[tuple[bytes, Handler, bool]] = []

    def add(self, name: bytes, handler: Handler, stores: bool = False) -> None:
        """Add a command. Its handler writes the reply's fields, or raises a Refusal."""
        self._table.append((name, handler, stores))

    def answer(self, request: Request, reply: Reply) -> None:
        if not request.finish():
            _refuse(request, reply, "checksum")
            reply.field(b"expected")
            for place in range(4):
                reply.byte(request.checksum.digit(place))
            return
        entry = self._find(request)
        if entry is None:
            _refuse(request, reply, "unknown")
        elif not entry[2]:
            _run(entry[1], request, reply)
        elif not request.checked:
            _refuse(request, reply, "checksum")
        else:
            self._store(entry[1], request, reply)

    def _find(self, request: Request) -> tuple[bytes, Handler, bool] | None:
        for entry in self._table:
            if request.asks(entry[0]):
                return entry
        return None

    def _store(self, handler: Handler, request: Request, reply: Reply) -> None:
        self._controller.sweep.abandon("command")
        self._controller.restart()
        _run(handler, request, reply)
        gc.collect()  # while the output is still off


@micropython.native  # as bytecode, its frame would come from the heap
def _run(handler: Handler, request: Request, reply: Reply) -> None:
    _begin(request, reply, b" ok")
    try:
        handler(request, reply)
    except Refusal as refusal:
        _refuse(request, reply, *refusal.args)
    except OSError:
        _refuse(request, reply, "io")
    except IndexError:  # the reply's buffer is full, which is no reason to stop charging
        _refuse(request, reply, "too-long")


def _refuse(request: Request, reply: Reply, code: str, field: str | None = None) -> None:
    _begin(request, reply, b" error")
    reply.word(b"code", code)
    if field is not None:
        reply.word(b"field", field[:_LONGEST_FIELD].encode())


def _begin(request: Request, reply: Reply, outcome: bytes) -> None:
    reply.length = 0
    reply.digits(request.sequence)
    reply.put(outcome)

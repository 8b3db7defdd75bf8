"""The `wifi` commands. They load mppt.network only when there is a network to join.

The settings are a JSON object. It travels as hex digits, in pieces, since a name or a password may
hold any character and a line is short. No command ever sends a password back.
"""

import json
from binascii import unhexlify

from micropython import const

from mppt.host import storage
from mppt.host.part import Part, Refusal
from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request
    from mppt.network.reporter import Reporter

_MOST_BYTES = const(1500)
_DIGITS_A_LINE = const(100)
_REPLY_S = const(2)  # for the reply to leave, before the radio's start holds the processor


class Wifi(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._reporter: Reporter | None = None
        self._meter = parts.controller.meter
        self._start_second = 0
        self._draft = b""
        self._problem = "none"  # why there is no reporter
        parts.commands.add(b"wifi", self._show)
        parts.commands.add(b"wifi-set", self._set, stores=True)
        parts.commands.add(b"wifi-forget", self._forget, stores=True)
        try:
            settings = storage.load("wifi")
            if settings is not None:
                self._reporter = self._build(settings)
        except Refusal as refusal:
            self._problem = refusal.args[0]
        except storage.Damaged:
            self._problem = "damaged"

    def poll(self) -> bool:
        if self._reporter is not None and self._meter.seconds >= self._start_second:
            self._reporter.poll()
        return False

    def shut_down(self) -> None:
        if self._reporter is not None:
            self._reporter.close()
            self._reporter = None

    def _show(self, request: Request, reply: Reply) -> None:
        reporter = self._reporter
        if reporter is None:
            reply.word(b"state", "off")
            reply.word(b"problem", self._problem if _has_radio() else "no-radio")
        elif request.has(b"from"):
            first = max(0, request.number(b"from", 0))
            reply.word(b"hex", reporter.public_hex[first : first + _DIGITS_A_LINE])
        else:
            reporter.show(reply)

    def _set(self, request: Request, reply: Reply) -> None:
        at, total = request.number(b"at", 0), request.number(b"total", 0)
        if not 0 <= at <= len(self._draft) or not 0 < total <= _MOST_BYTES:
            raise Refusal("range", "at")
        try:
            self._draft = self._draft[:at] + unhexlify(request.fields().get("hex", ""))
            if len(self._draft) < total:
                return
            settings = json.loads(self._draft)
        except ValueError:
            raise Refusal("range", "hex") from None
        reporter = self._build(settings)
        storage.save_bytes("wifi", self._draft)
        self.shut_down()
        self._reporter = reporter
        self._start_second = self._meter.seconds + _REPLY_S

    def _forget(self, request: Request, reply: Reply) -> None:
        storage.remove("wifi")
        self.shut_down()
        self._draft = b""
        self._problem = "none"

    def _build(self, settings: dict[str, Any]) -> Reporter:
        if not _has_radio():
            raise Refusal("no-radio")
        try:
            reporter: Reporter = lazy("network.reporter", "Reporter")(self._parts, settings)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise Refusal("damaged") from None
        except MemoryError:
            raise Refusal("no-memory") from None
        return reporter


def _has_radio() -> bool:
    try:
        import network
    except ImportError:
        return False
    return hasattr(network, "WLAN")

"""Taking the network's settings from the host, storing them, and starting the reporter on them.

The settings are a JSON object. It travels as hex digits, in pieces, since a name or a password may
hold any character and a line is short. No command ever sends a password back.
"""

import json
from binascii import unhexlify

from micropython import const

from mppt.host import storage
from mppt.host.part import Refusal
from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request
    from mppt.network.reporter import Reporter

_MOST_BYTES = const(1500)
_DIGITS_A_LINE = const(100)
_REPLY_S = const(2)  # for the reply to leave, before the radio's start holds the processor


class Setup:
    def __init__(self, parts: Parts) -> None:
        self.reporter: Reporter | None = None
        self._parts = parts
        self._meter = parts.controller.meter
        self._start_second = 0
        self._draft = b""
        self._problem = "none"  # why there is no reporter
        try:
            stored = storage.load_bytes("wifi")
            if stored is not None:
                self.reporter = self._build(stored)
        except storage.Damaged:
            self._problem = "damaged"
        except Refusal as refusal:
            self._problem = refusal.args[0]

    def poll(self) -> None:
        if self.reporter is not None and self._meter.seconds >= self._start_second:
            self.reporter.poll()

    def close(self) -> None:
        """Call this with the output off."""
        if self.reporter is not None:
            self.reporter.close()
        self.reporter = None
        self._problem = "none"

    def show(self, request: Request, reply: Reply) -> None:
        if self.reporter is None:
            reply.word(b"state", "off")
            reply.word(b"problem", self._problem)
        elif request.has(b"from"):
            first = max(0, request.number(b"from", 0))
            reply.word(b"hex", self.reporter.public_hex[first : first + _DIGITS_A_LINE])
        else:
            self.reporter.show(reply)

    def take(self, request: Request) -> None:
        """Take a piece of the settings, and store them after the last. A total of 0 erases them."""
        at, total = request.number(b"at", 0), request.number(b"total", -1)
        if not 0 <= total <= _MOST_BYTES:
            raise Refusal("range", "total")
        if not 0 <= at <= min(total, len(self._draft)):
            raise Refusal("range", "at")
        try:
            self._draft = self._draft[:at] + unhexlify(request.fields().get("hex", ""))
        except ValueError:
            raise Refusal("range", "hex") from None
        if total == 0:
            storage.remove("wifi")
            self.close()
        elif len(self._draft) >= total:
            reporter = self._build(self._draft)
            storage.save_bytes("wifi", self._draft)
            self.close()
            self.reporter = reporter
            self._start_second = self._meter.seconds + _REPLY_S

    def _build(self, settings: bytes) -> Reporter:
        build = lazy("network.reporter", "Reporter")
        try:
            reporter: Reporter = build(self._parts, json.loads(settings))
        except ImportError:
            raise Refusal("no-radio") from None
        except MemoryError:
            raise Refusal("no-memory") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise Refusal("damaged") from None
        return reporter

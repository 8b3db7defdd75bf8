"""One connection to the broker, as a series of exchanges: send something, then await its answer.

Nothing more is sent until the broker has answered. That finds a dead broker, and it keeps the TCP
stack's queue short: on a Pico W, a write to a full queue blocks for up to ten seconds, even on a
non-blocking socket.
"""

import errno
import socket
from time import ticks_diff, ticks_ms

from micropython import const

from mppt.network import Failure, packets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_ANSWER_MS = const(20_000)
_READ_BYTES = const(5)  # in one poll, however many have come: an RP2040 takes 0.2 ms over each
# CONNACK's codes: 4 is a wrong name or password, and 5, which Mosquitto sends for it, not allowed.
_REFUSALS = {4: "broker-password", 5: "broker-password"}
_NOBODY_THERE = (errno.ECONNABORTED, errno.ETIMEDOUT, errno.EHOSTUNREACH)


class Connection:
    def __init__(self, address: str, port: int, watched: bytes) -> None:
        """`watched` is the body of the one message that matters. All others are dropped."""
        self.heard = False  # the watched message has come
        self._parser = packets.Parser(len(watched))
        self._watched = watched
        self._buffer = bytearray(_READ_BYTES)
        self._unsent: memoryview | None = None  # the rest of a piece that did not fit
        self._opened = False
        self.ask((), 0)
        self._socket = socket.socket()
        try:
            self._socket.setblocking(False)
            # The address is in numbers, so this asks nobody.
            self._socket.connect(socket.getaddrinfo(address, port)[0][-1])
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                self.close()
                raise Failure(self.problem(error)) from None

    def ask(self, pieces: Sequence[bytes | bytearray], answer: int) -> None:
        """Begin an exchange. It ends when a packet of the kind `answer` comes."""
        self.awaited = answer  # 0 once it has come
        self._pieces = pieces
        self._next_piece = 0
        self._asked_ticks = ticks_ms()

    def poll(self) -> None:
        """Send one piece, or else read a little. Raise Failure or OSError if it is no use."""
        if self.awaited and ticks_diff(ticks_ms(), self._asked_ticks) > _ANSWER_MS:
            raise Failure("no-answer")
        if self._next_piece < len(self._pieces):
            self._send()
        else:
            self._receive()

    def problem(self, error: OSError) -> str:
        """Return the name of the problem that a socket's error shows."""
        if self._opened:
            return "dropped"
        return "no-answer" if error.errno in _NOBODY_THERE else "refused"

    def close(self) -> None:
        """With no DISCONNECT before this, the broker publishes the last will."""
        try:
            self._socket.close()
        except OSError:
            pass

    def _send(self) -> None:
        piece = self._unsent or self._pieces[self._next_piece]
        sent = self._socket.write(piece)
        if not sent:
            return  # it is still connecting, or there is no room
        self._opened = True
        if sent < len(piece):
            self._unsent = memoryview(piece)[sent:]
        else:
            self._unsent = None
            self._next_piece += 1

    def _receive(self) -> None:
        count = self._socket.readinto(self._buffer)
        if count is None:
            return
        if count == 0:
            raise Failure("dropped")
        for index in range(count):
            kind = self._parser.take(self._buffer[index])
            if kind:
                self._received(kind)

    def _received(self, kind: int) -> None:
        parser = self._parser
        if kind == packets.PUBLISH:
            if parser.length == len(self._watched) and parser.body == self._watched:
                self.heard = True
        elif kind != self.awaited:
            raise Failure("not-mqtt")
        elif kind == packets.CONNACK and parser.body[1]:
            raise Failure(_REFUSALS.get(parser.body[1], "rejected"))
        else:
            self.awaited = 0

"""The serial link: one checksummed line in, one out, and never a wait for the host."""

import select
import sys
from binascii import crc32
from time import ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from _mpy_shed.time_mp import _TicksMs

_LONGEST_LINE = const(199)  # with its line end, 200 bytes
_CTRL_C = const(3)
_NOISE_PERIODS = const(20)  # for this long after line noise, a Ctrl-C is taken for more of it
_REPLY_PERIODS = const(20)  # how long a reply waits for a host that is not reading


class Link:
    def __init__(self, answer: Callable[[list[str], bool], str]) -> None:
        """`answer` takes a command's words and whether it had a checksum, and returns the reply."""
        self._answer = answer
        self._input = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._line = bytearray(_LONGEST_LINE)
        self._length = 0
        self._spoilt = False
        self._noisy = 0
        self._reply = b""
        self._sent = 0
        self._patience = 0

    def serve(self, until_ticks: _TicksMs) -> None:
        """Read and answer commands until that time."""
        if self._noisy:
            self._noisy -= 1
        if self._reply:
            self._patience -= 1
        remaining = ticks_diff(until_ticks, ticks_ms())
        while True:
            if not (self._reply and self._send_byte()):
                for _ in self._readable.ipoll(remaining if remaining > 0 else 0):
                    self._input.readinto(self._byte)
                    self._take(self._byte[0])
            remaining = ticks_diff(until_ticks, ticks_ms())
            if remaining <= 0:
                return

    def _send_byte(self) -> bool:
        # Writable means room for one byte. Writing more could block for half a second.
        for _ in self._writable.ipoll(0):
            self._byte[0] = self._reply[self._sent]
            self._output.write(self._byte)
            self._sent += 1
            if self._sent == len(self._reply):
                self._reply = b""
            return True
        if self._patience <= 0:
            self._reply = b""
        return False

    def _take(self, byte: int) -> None:
        if byte == 10 or byte == 13:
            if self._length and not self._spoilt:
                self._handle(bytes(self._line[: self._length]).decode())
            self._length = 0
            self._spoilt = False
        elif byte == _CTRL_C and not self._noisy:
            raise KeyboardInterrupt
        elif not 32 <= byte < 127:
            self._spoilt = True
            if byte != _CTRL_C:
                self._noisy = _NOISE_PERIODS
        elif self._length == _LONGEST_LINE:
            self._spoilt = True
        else:
            self._line[self._length] = byte
            self._length += 1

    def _handle(self, line: str) -> None:
        body, star, given = line.partition("*")
        words = body.split()
        if not words:
            return
        numbered = words[0].isdigit() and len(words[0]) <= 4
        sequence = words.pop(0) if numbered else "0"
        if (star or numbered) and given.lower() != _checksum(body):
            reply = "error code=checksum expected=" + _checksum(body)
        else:
            reply = self._answer(words, bool(star))
        reply = sequence + " " + reply
        # The leading line end finishes whatever was cut short before it.
        self._reply = ("\n" + reply + "*" + _checksum(reply) + "\r\n").encode()
        self._sent = 0
        self._patience = _REPLY_PERIODS


def _checksum(text: str) -> str:
    return f"{crc32(text.encode()) & 0xFFFF:04x}"

"""The serial link: one checksummed line in, one out, and never a wait for the host.

It is a task of the loop, and each `poll` does one short slice of the work of its state:

    listening -- a line ends --> answering --> sending -- all is sent --> listening

While the host reads nothing, a reply waits and the link goes on listening. The reply is dropped
after a second, or for the answer to a later command.
"""

import select
import sys
from time import ticks_diff, ticks_ms, ticks_us

from micropython import const

from mppt.host.checksum import Checksum
from mppt.host.reply import Reply
from mppt.host.request import Request

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.commands import Commands

_LISTENING = const(0)
_ANSWERING = const(1)
_SENDING = const(2)

_BYTES_A_SLICE = const(8)  # an RP2040 takes up to 0.1 ms over each that it reads
# Sending is bounded by time, since an ESP32 always says that it has room, and then waits for it.
_SENDING_US = const(800)
_CTRL_C = const(3)
_LINE_FEED = const(10)
_RETURN = const(13)
_STAR = const(42)
_NOISE_MS = const(1000)  # for this long after line noise, a Ctrl-C is taken for more of it
_REPLY_MS = const(1000)  # how long a reply waits for a host that is not reading


class Link:
    def __init__(self, commands: Commands) -> None:
        self._commands = commands
        self._state = _LISTENING
        self._input = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._request = Request()
        self._spoilt = False  # the line being read is to be ignored
        self._noisy = False
        self._reply = Reply()
        self._checksum = Checksum()
        self._sent = 0
        self._noise_ticks = self._reply_ticks = ticks_ms()

    def poll(self) -> bool:
        """Do a slice of work, and return whether there is more to do at once."""
        if self._state == _LISTENING:
            return self._listen()
        if self._state == _ANSWERING:
            return self._answer()
        return self._send()

    def _listen(self) -> bool:
        if self._noisy and ticks_diff(ticks_ms(), self._noise_ticks) > _NOISE_MS:
            self._noisy = False
        for _ in range(_BYTES_A_SLICE):
            if not _ready(self._readable):
                return False
            self._input.readinto(self._byte)
            self._take(self._byte[0])
            if self._state == _ANSWERING:
                break
        return True

    def _take(self, byte: int) -> None:
        if byte in (_LINE_FEED, _RETURN):
            if self._request.words and not self._spoilt:
                self._state = _ANSWERING
            else:
                self._request.clear()
            self._spoilt = False
        elif byte == _CTRL_C and not self._noisy:
            raise KeyboardInterrupt
        elif byte == _CTRL_C:
            self._spoilt = True
        elif not 32 <= byte < 127:
            self._spoilt = self._noisy = True
            self._noise_ticks = ticks_ms()
        elif not self._request.add(byte):
            self._spoilt = True

    def _answer(self) -> bool:
        self._commands.answer(self._request, self._reply)
        self._request.clear()
        self._checksum.clear()
        self._sent = -1
        self._reply_ticks = ticks_ms()
        self._state = _SENDING
        return True

    def _send(self) -> bool:
        started = ticks_us()
        while self._state == _SENDING and ticks_diff(ticks_us(), started) < _SENDING_US:
            # Writable means room for one byte. Writing more could block for half a second.
            if not _ready(self._writable):
                if ticks_diff(ticks_ms(), self._reply_ticks) > _REPLY_MS:
                    self._state = _LISTENING
                return self._listen()
            self._byte[0] = self._next_byte()
            self._output.write(self._byte)
            self._sent += 1
        return True

    def _next_byte(self) -> int:
        """Return the next of: a line end, the reply, a star, four hex digits, and a line end."""
        if self._sent < 0:
            return _LINE_FEED  # it finishes whatever was cut short before it
        beyond = self._sent - self._reply.length
        if beyond < 0:
            byte = self._reply.buffer[self._sent]
            self._checksum.add(byte)
            return byte
        if beyond == 0:
            return _STAR
        if beyond <= 4:
            return self._checksum.digit(beyond - 1)
        if beyond == 5:
            return _RETURN
        self._state = _LISTENING
        return _LINE_FEED


def _ready(poller: select.poll) -> bool:
    for _ in poller.ipoll(0):
        return True
    return False

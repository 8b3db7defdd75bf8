"""A stand-in for a TCP socket, in front of a real one. It blocks where the Pico W's does."""

import errno
import os
import random
import select
import socket
from collections import deque
from math import inf

from pvpeak.sim.runtime.network.lan import Lan
from pvpeak.sim.runtime.network.radio import Wlan

# These hold the processor. The last two are from MicroPython's source, and the others assumed.
_CONNECT_US = 1000
_WRITE_US, _WRITE_BYTE_US = 300, 1
_READ_BYTE_US = 25  # this stands for the firmware's parsing too, which takes no time here
_DEAD_HOST_US = 19_000_000
_FULL_QUEUE_US = 10_000_000

_SEND_BUFFER_BYTES = 6400
_QUEUED_WRITES = 32
_SLOW_DELAY_US, _SLOW_WRITE_BYTES = 8_000_000, 100
# Simulated time can run far faster than a real broker. After this much of it without an answer to
# a write, the simulator stands still for up to a real moment, once.
_ANSWER_US, _REAL_ANSWER_S = 500_000, 2.0


class StreamSocket:
    def __init__(self, lan: Lan, radio: Wlan) -> None:
        self._lan, self._radio = lan, radio
        self._blocking = True
        self._real: socket.socket | None = None
        self._error = 0
        self._connected_us: float = inf
        self._unacknowledged: list[bytes] = []
        self._arriving: deque[tuple[int, bytearray]] = deque()  # each with its arrival time
        self._answer_due_us: float = inf
        self._noise = random.Random(lan.clock.now_us)

    def setblocking(self, blocking: bool) -> None:
        self._blocking = blocking

    def connect(self, destination: tuple[str, int]) -> None:
        clock = self._lan.clock
        if not self._radio.isconnected():
            raise _failure(errno.EHOSTUNREACH)
        clock.wait(_CONNECT_US)
        self._connected_us = clock.now_us + _DEAD_HOST_US
        self._error = errno.ECONNABORTED
        if self._lan.reaches(destination[0]) and not self._cut_off():
            self._open(destination)
        if not self._blocking:
            raise _failure(errno.EINPROGRESS)
        self._usable()

    def write(self, data: bytes | bytearray | memoryview) -> int | None:
        clock = self._lan.clock
        if not self._usable():
            return None
        self._deliver()
        room = _SEND_BUFFER_BYTES - sum(map(len, self._unacknowledged))
        if "slow-broker" in self._lan.faults:
            room = min(room, _SLOW_WRITE_BYTES)
        if not room and not self._blocking:
            return None
        if not room or len(self._unacknowledged) == _QUEUED_WRITES:
            clock.wait(_FULL_QUEUE_US)  # whether the socket is blocking or not
            raise _failure(errno.ENOMEM)
        taken = bytes(data[:room])
        clock.wait(_WRITE_US + _WRITE_BYTE_US * len(taken))
        self._unacknowledged.append(taken)
        self._deliver()
        return len(taken)

    def readinto(self, buffer: bytearray) -> int | None:
        if not self._usable():
            return None
        while (data := self._take(len(buffer))) is None:
            if not self._blocking:
                return None
            self._lan.clock.wait(1000)
        self._lan.clock.wait(_READ_BYTE_US * len(data))
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        if self._real is not None:
            self._real.close()
        self._real, self._error, self._connected_us = None, errno.EBADF, 0

    def _open(self, destination: tuple[str, int]) -> None:
        real = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        real.settimeout(_REAL_ANSWER_S)
        real.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        outcome = real.connect_ex(destination)
        if outcome:
            real.close()
        else:
            self._real, self._error = real, 0
        if outcome == errno.ECONNREFUSED:
            self._error = errno.ECONNRESET  # as lwIP names it
        if outcome in (0, errno.ECONNREFUSED):
            self._connected_us = self._lan.clock.now_us + _CONNECT_US

    def _usable(self) -> bool:
        """Return False while a non-blocking socket is connecting. Raise its error, if any."""
        clock = self._lan.clock
        if self._connected_us == inf:
            raise _failure(errno.ENOTCONN)
        if clock.now_us < self._connected_us:
            if not self._blocking:
                return False
            clock.wait(self._connected_us - clock.now_us)
        if self._error:
            raise _failure(self._error)
        return True

    def _cut_off(self) -> bool:
        return "dead-broker" in self._lan.faults or not self._radio.isconnected()

    def _deliver(self) -> None:
        if self._real is None or not self._unacknowledged or self._cut_off():
            return
        try:
            self._real.sendall(b"".join(self._unacknowledged))
        except OSError:
            self._error = errno.ECONNRESET
        self._unacknowledged.clear()
        self._answer_due_us = self._lan.clock.now_us + _ANSWER_US

    def _take(self, most: int) -> bytes | None:
        """Return what has arrived, which is empty once the broker has hung up."""
        if self._cut_off():
            return None
        if "flood" in self._lan.faults:
            return self._noise.randbytes(most)
        self._deliver()
        if not self._arriving:
            self._fetch()
        if not self._arriving or self._arriving[0][0] > self._lan.clock.now_us:
            return None
        waiting = self._arriving[0][1]
        data = bytes(waiting[:most])
        del waiting[:most]
        if not waiting:
            self._arriving.popleft()
        return data

    def _fetch(self) -> None:
        now_us = self._lan.clock.now_us
        overdue = now_us >= self._answer_due_us
        if overdue:
            self._answer_due_us = inf
        real = self._real
        if real is None or not select.select([real], [], [], _REAL_ANSWER_S if overdue else 0)[0]:
            return
        try:
            data = real.recv(_SEND_BUFFER_BYTES)
        except OSError:
            raise _failure(errno.ECONNRESET) from None
        self._answer_due_us = inf
        delay_us = _SLOW_DELAY_US if "slow-broker" in self._lan.faults else 0
        self._arriving.append((now_us + delay_us, bytearray(data)))


def _failure(number: int) -> OSError:
    return OSError(number, os.strerror(number))

"""The board's serial console, which each chip has its own way of holding up."""

from collections import deque
from collections.abc import Callable
from math import inf
from types import SimpleNamespace

from pvpeak.sim.runtime.clock import Clock

_HOST_BUFFER = 4096
_BYTE_US = 40  # what it costs the firmware to move one
_POLLIN, _POLLOUT = 1, 4


class Console:
    """A Pico's USB port. While the host reads nothing, each write waits, and is then dropped."""

    _BLOCKED_US = 500_000

    def __init__(self, clock: Clock) -> None:
        self.to_board: deque[int] = deque()
        self.to_host = bytearray()
        self.stalled = False  # the host has the port open, and reads nothing
        self.on_line: Callable[[], None] = lambda: None
        self._clock = clock

    def has_room(self) -> bool:
        return not self.stalled and len(self.to_host) < _HOST_BUFFER

    def writable(self) -> bool:
        """Return what `select.poll` says of standard output."""
        return self.has_room()

    def write(self, data: bytes | bytearray, count: int | None = None) -> int:
        data = data[:count]
        self._hold_up(len(data))
        if not self.has_room():
            return 0
        self.to_host += data
        self._clock.now_us += _BYTE_US * len(data)
        if self.to_host.endswith(b"\r\n"):
            self.on_line()
        return len(data)

    def print(self, *words: object, sep: str = " ", end: str = "\n") -> None:
        self.write((sep.join(map(str, words)) + end).replace("\n", "\r\n").encode())

    def readinto(self, buffer: bytearray) -> int:
        for index in range(len(buffer)):
            self.wait_for_input(inf)
            buffer[index] = self.to_board.popleft()
            self._clock.now_us += _BYTE_US
        return len(buffer)

    def wait_for_input(self, span_us: float) -> bool:
        if not self.to_board:
            self._clock.wait(span_us, self.to_board.__len__)
        return bool(self.to_board)

    def modules(self) -> dict[str, object]:
        select = SimpleNamespace(poll=lambda: _Poll(self), POLLIN=_POLLIN, POLLOUT=_POLLOUT)
        return {"select": select}

    def _hold_up(self, byte_count: int) -> None:
        """Take the time for which a write of this many bytes waits."""
        if not self.has_room():
            self._clock.wait(self._BLOCKED_US)


class UartConsole(Console):
    """An ESP32's UART. It always says that it is writable, and waits once its queue is full."""

    _LINE_BYTE_US = 87  # at 115200 baud
    _QUEUE_BYTES = 128
    _sent_us = 0  # when the last byte will have left

    def writable(self) -> bool:
        return True

    def _hold_up(self, byte_count: int) -> None:
        clock = self._clock
        self._sent_us = max(self._sent_us, clock.now_us) + byte_count * self._LINE_BYTE_US
        clock.now_us = max(clock.now_us, self._sent_us - self._QUEUE_BYTES * self._LINE_BYTE_US)


class JtagConsole(Console):
    """An ESP32-C3's USB port. It always says that it is writable, waits once, and then drops."""

    _BLOCKED_US = 200_000
    _dropping = False

    def writable(self) -> bool:
        return True

    def _hold_up(self, byte_count: int) -> None:
        if not self._dropping:
            super()._hold_up(byte_count)
        self._dropping = not self.has_room()


CONSOLES: dict[str, type[Console]] = {
    "rp2040": Console,
    "esp32": UartConsole,
    "esp32-c3": JtagConsole,
}


class _Poll:
    def __init__(self, console: Console) -> None:
        self._console = console

    def register(self, stream: object, events: int) -> None:
        self._ready = ((stream, events),)
        self._reads = events == _POLLIN

    def ipoll(self, timeout_ms: int) -> tuple[tuple[object, int], ...]:
        console = self._console
        ready = console.wait_for_input(1000 * timeout_ms) if self._reads else console.writable()
        return self._ready if ready else ()

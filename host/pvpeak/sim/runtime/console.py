"""The board's serial console, as USB behaves: it holds input back, and blocks output when full."""

from collections import deque
from collections.abc import Callable
from types import SimpleNamespace

from pvpeak.sim.runtime.clock import Clock

_HOST_BUFFER = 4096
_BLOCKED_US = 500_000
_BYTE_US = 40  # what it costs the firmware to move one
_POLLIN, _POLLOUT = 1, 4


class Console:
    def __init__(self, clock: Clock) -> None:
        self.to_board: deque[int] = deque()
        self.to_host = bytearray()
        self.stalled = False  # the host has the port open, and reads nothing
        self.on_line: Callable[[], None] = lambda: None
        self._clock = clock

    def writable(self) -> bool:
        return not self.stalled and len(self.to_host) < _HOST_BUFFER

    def write(self, data: bytes | bytearray) -> int:
        if not self.writable():
            self._clock.wait(_BLOCKED_US)
            return 0
        self.to_host += data
        self._clock.now_us += _BYTE_US * len(data)
        if self.to_host.endswith(b"\r\n"):
            self.on_line()
        return len(data)

    def print(self, *words: object) -> None:
        self.write((" ".join(map(str, words)).replace("\n", "\r\n") + "\r\n").encode())

    def readinto(self, buffer: bytearray) -> int:
        for index in range(len(buffer)):
            self.wait_for_input(float("inf"))
            buffer[index] = self.to_board.popleft()
            self._clock.now_us += _BYTE_US
        return len(buffer)

    def wait_for_input(self, span_us: float) -> bool:
        if not self.to_board:
            self._clock.wait(span_us, self.to_board.__len__)
        return bool(self.to_board)

    def modules(self) -> dict[str, object]:
        """Return the parts of MicroPython's `sys` and `select` that concern the console."""
        stream = SimpleNamespace(buffer=self)
        return {
            "sys": SimpleNamespace(platform="rp2", stdin=stream, stdout=stream),
            "select": SimpleNamespace(poll=lambda: _Poll(self), POLLIN=_POLLIN, POLLOUT=_POLLOUT),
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

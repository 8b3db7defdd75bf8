"""A board's files, reached through MicroPython's raw REPL with mpremote."""

import ast
import base64
import contextlib
import hashlib
import io
import re
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError, TransportExecError  # type: ignore[import-untyped]
from mpremote.transport_serial import SerialTransport  # type: ignore[import-untyped]

from pvpeak.device.flashing.bundle import Runtime
from pvpeak.device.ports import close_port
from pvpeak.errors import DeviceError

_DRAFT = "pvpeak.tmp"
_CHUNK_BYTES = 1536
_DIGEST_LINE = re.compile("([0-9a-f]{64}) (.+)")
# Opening the port resets some boards, and they miss the first Ctrl-C.
_PATIENCE_S = (3, 10)

_HELPERS = """
import binascii, hashlib, os
def digest(path):
    sha = hashlib.sha256()
    with open(path, 'rb') as file:
        while chunk := file.read(512):
            sha.update(chunk)
    return binascii.hexlify(sha.digest()).decode()
def list_digests(path):
    try:
        mode = os.stat(path)[0]
    except OSError:
        return
    if mode & 0x4000:
        for name in os.listdir(path):
            list_digests(path + '/' + name)
    else:
        print(digest(path), path)
def prune(path):
    try:
        for name in os.listdir(path):
            prune(path + '/' + name)
        os.rmdir(path)
    except OSError:
        pass  # it is a file, or has one in it
def add(text):
    draft.write(binascii.a2b_base64(text))
def make_folders(path):
    parts = path.split('/')
    for end in range(1, len(parts)):
        try:
            os.mkdir('/'.join(parts[:end]))
        except OSError:
            pass
"""


class NoReplError(DeviceError):
    """A port on which MicroPython does not answer."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Repl:
    """Paths are relative to the board's root folder."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def runtime(self) -> Runtime:
        name, machine, version, mpy = self.evaluate(
            "(lambda i: (i.name, getattr(i, '_machine', ''), i.version[:3], getattr(i, '_mpy', 0)))"
            "(__import__('sys').implementation)"
        )
        if name != "micropython":
            raise NoReplError(f"The board runs {name}, not MicroPython.")
        return Runtime(machine, version, mpy)

    def run(self, code: str) -> str:
        output: bytes = self._transport.exec(code)
        return output.decode(errors="replace")

    def evaluate(self, expression: str) -> Any:
        answer = self.run(f"print(repr({expression}))").strip()
        try:
            return ast.literal_eval(answer)
        except (SyntaxError, ValueError) as error:
            raise TransportError("a garbled answer") from error

    def prepare(self) -> None:
        """Define on the board what the methods below call."""
        self.run(_HELPERS)

    def digests(self, path: str) -> dict[str, str]:
        """Return the SHA-256 of a file, or of every file under a folder. Empty if it is absent."""
        lines = self.run(f"list_digests({path!r})").splitlines()
        return {found[2]: found[1] for found in map(_DIGEST_LINE.fullmatch, lines) if found}

    def read(self, path: str) -> bytes | None:
        if path not in self.digests(path):
            return None
        return bytes(self._transport.fs_readfile(path, chunk_size=_CHUNK_BYTES))

    def write(self, path: str, content: bytes) -> None:
        """Replace a file whole, and only once the copy on the board has been verified."""
        self.run(f"draft = open({_DRAFT!r}, 'wb')")
        # Compiled code takes half as many bytes in base 64 as in mpremote's escapes.
        for start in range(0, len(content), _CHUNK_BYTES):
            self.run(f"add({base64.b64encode(content[start : start + _CHUNK_BYTES])!r})")
        self.run("draft.close()")
        if self.digests(_DRAFT) != {_DRAFT: digest(content)}:
            raise DeviceError(
                f"{path} was damaged on its way to the board. "
                "Try another cable, and run pvpeak flash again."
            )
        self.run(f"make_folders({path!r}); os.rename({_DRAFT!r}, {path!r})")

    def rename(self, old: str, new: str) -> None:
        self.run(f"os.rename({old!r}, {new!r})")

    def remove(self, path: str) -> None:
        self.run(f"os.remove({path!r})")

    def prune(self, path: str) -> None:
        """Remove the folders in which no file is left, from this one down."""
        self.run(f"prune({path!r})")

    def reset(self) -> None:
        # The pause lets the port be closed first, so that it comes back under the same name.
        self._transport.exec_raw_no_follow(
            "import machine, time; time.sleep_ms(200); machine.reset()"
        )


@contextlib.contextmanager
def failures_explained() -> Iterator[None]:
    """Turn mpremote's failures into messages, and keep what it prints off standard output."""
    again = "run pvpeak flash again: it carries on where it stopped."
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            yield
    except (TransportError, OSError) as error:
        cause = str(error).strip().rpartition("\n")[2]
        if re.search(r"OSError\W+(Errno )?28\b", cause):
            raise DeviceError(
                f"The board's flash is full. Delete some files, and {again}"
            ) from error
        verb = "reported an error" if isinstance(error, TransportExecError) else "stopped answering"
        raise DeviceError(f"The board {verb} ({cause}). Plug it in afresh, and {again}") from error


@contextlib.contextmanager
def open_repl(port: str) -> Iterator[Repl]:
    """Stop the program on a board, and give its REPL after a soft reset."""
    with failures_explained():
        transport = SerialTransport(port, timeout=max(_PATIENCE_S))
        try:
            _interrupt(transport, port)
            yield Repl(transport)
        finally:
            close_port(transport.serial)


def _interrupt(transport: Any, port: str) -> None:
    for seconds in _PATIENCE_S:
        with contextlib.suppress(TransportError):
            transport.enter_raw_repl(timeout_overall=seconds)
            return
    raise NoReplError(f"MicroPython does not answer on {port}.")

"""The board's file system, at its least forgiving: every byte lands at once, as on FAT."""

import errno
import io
from collections.abc import Callable
from types import SimpleNamespace
from typing import IO, Any

_REGULAR_FILE = 0x8000


class Flash:
    def __init__(self, files: dict[str, bytes]) -> None:
        self.files = files
        self.atomic_rename = True  # as littlefs has it; FAT deletes the old file first
        self.before_step: Callable[[], None] = lambda: None  # where the power can fail

    def open(self, path: str, mode: str = "r") -> IO[Any]:
        if mode[0] in "wa":
            self.before_step()
            self.files[path] = self.files.get(path, b"") if mode[0] == "a" else b""
            return _Writer(self, path)
        content = self._content(path)
        return io.BytesIO(content) if mode == "rb" else io.StringIO(content.decode())

    def rename(self, old: str, new: str) -> None:
        content = self._content(old)
        if not self.atomic_rename:
            self.before_step()
            self.files.pop(new, None)
        self.before_step()
        self.files[new] = content
        del self.files[old]
        self.before_step()

    def remove(self, path: str) -> None:
        self._content(path)
        self.before_step()
        del self.files[path]

    def stat(self, path: str) -> tuple[int, ...]:
        return (_REGULAR_FILE, 0, 0, 0, 0, 0, len(self._content(path)), 0, 0, 0)

    def modules(self) -> dict[str, object]:
        module = SimpleNamespace(
            rename=self.rename,
            remove=self.remove,
            stat=self.stat,
            listdir=lambda folder="": sorted(self.files),
            sync=lambda: None,
        )
        return {"os": module}

    def _content(self, path: str) -> bytes:
        if path not in self.files:
            raise OSError(errno.ENOENT, "ENOENT")
        return self.files[path]


class _Writer(io.BytesIO):
    def __init__(self, flash: Flash, path: str) -> None:
        super().__init__()
        self._flash, self._path = flash, path

    def write(self, data: Any) -> int:
        for byte in data.encode() if isinstance(data, str) else bytes(data):
            self._flash.before_step()
            self._flash.files[self._path] += bytes([byte])
        return len(data)

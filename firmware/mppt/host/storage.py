"""One checksummed record in flash, replaced whole or not at all."""

import errno
import json
import os
from binascii import crc32

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FORMAT = const(1)
_FILE = "settings.dat"
_DRAFT = "settings.new"
_MOST_BYTES = const(2048)


def load() -> dict[str, Any] | None:
    """Return the stored record, or None if there is none. Raise ValueError if it is damaged."""
    try:
        return _read(_FILE)
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise ValueError("unreadable") from None
    try:
        # On FAT a rename deletes the old file first, and the power may have failed just then.
        record = _read(_DRAFT)
        os.rename(_DRAFT, _FILE)
    except (OSError, ValueError):
        return None
    return record


def save(record: dict[str, Any]) -> None:
    body = json.dumps(record).encode()
    with open(_DRAFT, "wb") as file:
        file.write(_header(body) + b"\n" + body)
    if _read(_DRAFT) != record:
        raise ValueError("not written")
    os.rename(_DRAFT, _FILE)


def _read(path: str) -> dict[str, Any]:
    with open(path, "rb") as file:
        header, _, body = file.read(_MOST_BYTES).partition(b"\n")
    if header != _header(body):
        raise ValueError("damaged")
    record: dict[str, Any] = json.loads(body)
    return record


def _header(body: bytes) -> bytes:
    return f"pvpeak-settings {_FORMAT} {crc32(body):08x}".encode()

"""Named, checksummed records in flash, each replaced whole or not at all.

The record `settings` is the file settings.dat: a line "pvpeak-settings VERSION CRC", then its body.
Writing flash halts the processor, and with it every guard, so save only with the output off.
"""

import errno
import json
import os
from binascii import crc32

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_BYTES = const(8192)  # a longer file is not read into the heap
_SIZE = const(6)  # where os.stat gives it


class Damaged(ValueError):
    """A record is there, but cannot be trusted."""


def load(name: str, version: int = 1) -> dict[str, Any] | None:
    """Return a JSON record, or None if there is none. Raise Damaged if it cannot be trusted."""
    body = load_bytes(name, version)
    if body is None:
        return None
    try:
        record = json.loads(body)
    except ValueError:
        raise Damaged from None
    if not isinstance(record, dict):
        raise Damaged
    return record


def save(name: str, record: dict[str, Any], version: int = 1) -> None:
    """Store a JSON record. Raise OSError, with the old one kept, if it cannot be written."""
    save_bytes(name, json.dumps(record).encode(), version)


def load_bytes(name: str, version: int = 1) -> bytes | None:
    try:
        return _read(name + ".dat", name, version)
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise Damaged from None
    try:
        # On FAT a rename deletes the old file first, and the power may have failed just then.
        body = _read(name + ".new", name, version)
        os.rename(name + ".new", name + ".dat")
    except (OSError, Damaged):
        return None
    return body


def save_bytes(name: str, body: bytes, version: int = 1) -> None:
    draft = name + ".new"
    with open(draft, "wb") as file:
        file.write(_header(name, version, body) + b"\n" + body)
    try:
        _read(draft, name, version)
    except Damaged:
        raise OSError(errno.EIO) from None
    os.rename(draft, name + ".dat")


def remove(name: str) -> None:
    # The draft goes first, or a power cut between the two would make it the record.
    for path in (name + ".new", name + ".dat"):
        try:
            os.remove(path)
        except OSError as error:
            if error.errno != errno.ENOENT:
                raise


def _read(path: str, name: str, version: int) -> bytes:
    size = os.stat(path)[_SIZE]
    if size > _MOST_BYTES:
        raise Damaged
    with open(path, "rb") as file:
        content: bytes = file.read(size)
    header, _, body = content.partition(b"\n")
    if header != _header(name, version, body):
        raise Damaged
    return body


def _header(name: str, version: int, body: bytes) -> bytes:
    return f"pvpeak-{name} {version} {crc32(body):08x}".encode()

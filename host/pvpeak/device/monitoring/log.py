"""The tracking log: a CSV file to which each line is written as it comes."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from pvpeak.curves import read_table
from pvpeak.curves.sweep_file import FORMATS
from pvpeak.device.status import Status
from pvpeak.errors import InputError, PvpeakError
from pvpeak.models import Array
from pvpeak.output_files import check_output
from pvpeak.text import spreadsheet_text

COLUMNS = [field.name for field in fields(Status)]
_HEADING = f"# pvpeak log, format {FORMATS['log']}\n{','.join(COLUMNS)}\n".encode()
_TAIL_BYTES = 2000


class Log:
    def __init__(self, file: BinaryIO, start_s: float, start_j: float) -> None:
        self._file, self._start_s, self._start_j = file, start_s, start_j

    def write(self, status: Status) -> None:
        time_s, energy_j = status.time_s + self._start_s, status.energy_j + self._start_j
        status = replace(status, time_s=round(time_s, 3), energy_j=round(energy_j, 3))
        cells = [spreadsheet_text(v) if isinstance(v, str) else v for v in vars(status).values()]
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(cells)
        self.append(line.getvalue().encode())

    def append(self, data: bytes) -> None:
        try:
            self._file.write(data)
        except OSError as error:
            raise PvpeakError(
                f"Cannot write to the log {self._file.name}: {error.strerror}. "
                "The board goes on tracking."
            ) from None


def check_log(path: Path | None) -> None:
    """Refuse a file that holds anything but a log: it would be lost, or spoilt."""
    check_output(path)
    if path is not None and path.is_file():
        with path.open("rb") as file:
            start = file.read(len(_HEADING))
        if start not in (b"", _HEADING):
            raise InputError(f"{path} exists, and is not a log to continue. Choose another name.")


@contextmanager
def open_log(path: Path) -> Iterator[Log]:
    """Begin a log, or go on with one from its last time and energy."""
    check_log(path)
    size = path.stat().st_size if path.is_file() else 0
    tail = b""
    if size:
        with path.open("rb") as old:
            old.seek(max(0, size - _TAIL_BYTES))
            tail = old.read()
    # Unbuffered, so that a kill loses nothing that was logged.
    try:
        file = path.open("ab", buffering=0)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another name.") from None
    with file:
        log = Log(file, *_last_counters(tail))
        if not size:
            log.append(_HEADING)
        elif b"\n" in tail:
            # A power cut can leave half a row, whose last number would be read as whole.
            file.truncate(size - len(tail.rpartition(b"\n")[2]))
        yield log


def _last_counters(tail: bytes) -> tuple[float, float]:
    for line in reversed(tail.split(b"\n")[:-1]):
        row = dict(zip(COLUMNS, line.split(b","), strict=False))
        try:
            return float(row["time_s"]) + 1, float(row["energy_j"])
        except (KeyError, ValueError):
            continue
    return 0.0, 0.0


def read_log(path: Path) -> dict[str, Array]:
    """Return a log's columns of numbers, with NaN for an empty cell."""
    columns: dict[str, Any] = {
        column.name.strip().lower(): column.values for column in read_table(path).columns
    }
    needed = ("time_s", "voltage_v", "power_w")
    if missing := [name for name in needed if name not in columns]:
        raise InputError(f"{path} has no column {missing[0]}. Give a log from pvpeak track --log.")
    whole = np.isfinite([columns[name] for name in needed]).all(axis=0)
    if whole.sum() < 2:
        raise InputError(f"{path} has fewer than two whole rows. Log for longer.")
    return {name: values[whole] for name, values in columns.items() if name in COLUMNS}

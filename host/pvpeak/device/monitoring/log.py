"""The tracking log: a CSV file to which each line is written as it comes."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import BinaryIO

import numpy as np

from pvpeak.device.monitoring.rows import PANEL_COLUMNS, TEXT_COLUMNS, Columns, Row
from pvpeak.device.status import SENSOR_FAULTS
from pvpeak.errors import InputError, PvpeakError
from pvpeak.output_files import check_output
from pvpeak.tables import read_table
from pvpeak.text import spreadsheet_text

_FIRST_COLUMNS = (
    *("time_s", "voltage_v", "current_a", "power_w", "duty", *TEXT_COLUMNS, "energy_j"),
    *("battery_v", "battery_a", "light", "warming_k", "irradiance_w_m2", "temp_cell_c"),
)
# The columns of each format. A log that is continued keeps its own.
COLUMNS = {1: _FIRST_COLUMNS, 2: (*_FIRST_COLUMNS, "battery_temp_c", "load_on", "clock")}
_NEWEST = max(COLUMNS)
_BETWEEN_RUNS_S = 1.0
_TAIL_BYTES = 2000


@dataclass(frozen=True)
class _Start:
    """Where a run's rows go on from."""

    time_s: float = 0.0
    energy_j: float = 0.0
    clock: datetime | None = None


class Log:
    def __init__(self, file: BinaryIO, columns: Sequence[str], start: _Start) -> None:
        self._file, self._columns = file, columns
        self.start = start

    def write(self, row: Row) -> None:
        row = row | {
            "time_s": round(row["time_s"] + self.start.time_s, 3),
            "energy_j": round(row["energy_j"] + self.start.energy_j, 3),
            "clock": row["clock"].isoformat(timespec="milliseconds"),
        }
        values = [row.get(name) for name in self._columns]
        cells = [spreadsheet_text(value) if isinstance(value, str) else value for value in values]
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(cells)
        self.append(line.getvalue().encode())

    def append(self, data: bytes) -> None:
        try:
            self._file.write(data)
        except OSError as error:
            raise PvpeakError(
                f"Cannot write to the log {self._file.name}: {error.strerror}. "
                "The board goes on tracking.",
                code="log-write",
            ) from None


def _heading(version: int) -> bytes:
    return f"# pvpeak log, format {version}\n{','.join(COLUMNS[version])}\n".encode()


def check_log(path: Path) -> int:
    """Return the format to write. Refuse a file that is no log: it would be lost, or spoilt."""
    check_output(path)
    if not path.is_file() or not path.stat().st_size:
        return _NEWEST
    with path.open("rb") as file:
        start = file.read(len(_heading(_NEWEST)))
    for version in COLUMNS:
        if start.startswith(_heading(version)):
            return version
    raise InputError(
        f"{path} exists, and is not a log to continue. Choose another name.", code="not-a-log"
    )


@contextmanager
def open_log(path: Path) -> Iterator[Log]:
    """Begin a log, or go on with one from its last time and energy."""
    version = check_log(path)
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
        message = f"Cannot write {path}: {error.strerror}. Choose another name."
        raise InputError(message, code="log-write") from None
    with file:
        log = Log(file, COLUMNS[version], _next_start(tail, COLUMNS[version]))
        if not size:
            log.append(_heading(version))
        elif b"\n" in tail:
            # A power cut can leave half a row, whose last number would be read as whole.
            file.truncate(size - len(tail.rpartition(b"\n")[2]))
        yield log


def _next_start(tail: bytes, columns: Sequence[str]) -> _Start:
    whole_lines = tail.decode(errors="replace").split("\n")[:-1]
    for line in reversed(whole_lines):
        row = dict(zip(columns, line.split(","), strict=False))
        with suppress(KeyError, ValueError):
            clock = None
            if "clock" in row:
                clock = _parse_clock(row["clock"]) + timedelta(seconds=_BETWEEN_RUNS_S)
            return _Start(float(row["time_s"]) + _BETWEEN_RUNS_S, float(row["energy_j"]), clock)
    return _Start()


def _parse_clock(text: str) -> datetime:
    clock = datetime.fromisoformat(text.strip())
    return clock if clock.tzinfo else clock.astimezone()


def read_log(path: Path) -> Columns:
    """Return the rows that have a time. Without a readable time of day, there is no "clock"."""
    found = {column.name.strip().lower(): column for column in read_table(path).columns}
    for name in ("time_s", "voltage_v", "power_w"):
        if name not in found:
            message = f"{path} has no column {name}. Give a log from pvpeak track --log."
            raise InputError(message, code="not-a-log")
    columns: Columns = {}
    for name in COLUMNS[_NEWEST]:
        if name in found and name in (*TEXT_COLUMNS, "clock"):
            columns[name] = np.array([cell.strip() for cell in found[name].cells])
        elif name in found:
            columns[name] = found[name].values
    whole = _whole_rows(columns)
    if whole.sum() < 2:
        message = f"{path} has fewer than two whole rows. Log for longer."
        raise InputError(message, code="short-log")
    columns = {name: values[whole] for name, values in columns.items()}
    _clear_unmeasured(columns)
    if "clock" in columns:
        try:
            columns["clock"] = np.array([_parse_clock(text) for text in columns["clock"]])
        except ValueError:
            del columns["clock"]  # a spreadsheet has rewritten it, in a way that may be ambiguous
    return columns


def _whole_rows(columns: Columns) -> np.ndarray:
    """Return which rows have their time. A power cut may have cut the last one short."""
    whole = np.isfinite(columns["time_s"])
    if "clock" in columns and (columns["clock"] != "").any():
        whole &= columns["clock"] != ""
        whole[-1] &= len(columns["clock"][-1]) >= len(columns["clock"][0])
    return np.asarray(whole)


def _clear_unmeasured(columns: Columns) -> None:
    """Format 1 has zeros for the readings of a sensor that is lost."""
    lost = [limit in SENSOR_FAULTS for limit in columns.get("limit", ())]
    for name in PANEL_COLUMNS:
        if name in columns and lost:
            columns[name] = np.where(lost, np.nan, columns[name])

"""Sweeps at intervals, for a stability study: a file for each, and one table of their fits."""

import csv
from collections.abc import Callable
from pathlib import Path

import pvpeak.fitting as fitting
from pvpeak.curves import write_sweep
from pvpeak.device.client import BoardSweep
from pvpeak.device.monitoring.session import Session
from pvpeak.device.status import Status
from pvpeak.errors import InputError, Notice, PvpeakError, check_between
from pvpeak.text import spreadsheet_text

_TABLE = "fits.csv"
_COLUMNS = (
    *("file", "clock", "time_s", "steady", "irradiance_w_m2", "temp_cell_c"),
    *("i_sc", "v_oc", "v_mp", "i_mp", "p_mp", "fill_factor"),
    *("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth"),
    *("rmse_current", "warnings", "problem"),
)
_HEADING = f"# pvpeak sweep series, format 1\n{','.join(_COLUMNS)}\n"
_SHORTEST_S, _LONGEST_S = 1.0, 7 * 86400.0


def check_series(interval_s: float | None, folder: Path | None) -> None:
    """Refuse, before the board is touched, a series that could not be kept."""
    if (interval_s is None) != (folder is None):
        raise InputError("--sweep-every S and --sweeps FOLDER go together.", code="sweep-series")
    if interval_s is None or folder is None:
        return
    check_between("--sweep-every, in seconds,", interval_s, _SHORTEST_S, _LONGEST_S)
    table = folder / _TABLE
    try:
        folder.mkdir(parents=True, exist_ok=True)
        table.touch()
        with table.open("rb") as file:
            start = file.read(len(_HEADING))
    except OSError as error:
        message = f"Cannot keep sweeps in {folder}: {error.strerror}. Choose another folder."
        raise InputError(message, code="sweep-series") from None
    if start not in (b"", _HEADING.encode()):
        message = f"{table} exists, and is not a series to continue. Choose another folder."
        raise InputError(message, code="sweep-series")


class SweepSeries:
    def __init__(
        self, session: Session, interval_s: float, folder: Path, tell: Callable[[Notice], None]
    ) -> None:
        self._session, self._interval_s, self._folder = session, interval_s, folder
        self._tell = tell
        self._due_s = 0.0
        self._failing = False

    def follow(self, status: Status) -> None:
        if status.time_s < self._due_s:
            return
        self._due_s = (status.time_s // self._interval_s + 1) * self._interval_s
        row: dict[str, object] = {
            "clock": self._session.now.isoformat(timespec="seconds"),
            "time_s": status.time_s,
            "irradiance_w_m2": status.irradiance_w_m2,
            "temp_cell_c": status.temp_cell_c,
        }
        try:
            self._session.sweep = sweep = self._session.board.sweep()
            row |= {"file": self._save(sweep, str(row["clock"])), "steady": sweep.steady}
            row |= _fitted(sweep)
            self._failing = False
        except PvpeakError as error:
            row["problem"] = spreadsheet_text(str(error))
            if not self._failing:  # once, and not all night
                self._tell(Notice(f"No fit at {row['clock']}. {error}", error.code))
            self._failing = True
        self._append(row)

    def _save(self, sweep: BoardSweep, clock: str) -> str:
        stem = f"sweep-{self._session.now:%Y%m%d-%H%M%S}"
        path, copies = self._folder / f"{stem}.csv", 1
        while path.exists():
            copies += 1
            path = self._folder / f"{stem}-{copies}.csv"
        comments = {"time": clock, "light": "steady" if sweep.steady else "changing"}
        write_sweep(path, sweep.voltage, sweep.current, comments=comments)
        return path.name

    def _append(self, row: dict[str, object]) -> None:
        with (self._folder / _TABLE).open("a", encoding="utf-8", newline="") as file:
            if not file.tell():
                file.write(_HEADING)
            csv.DictWriter(file, _COLUMNS, lineterminator="\n").writerow(row)


def _fitted(sweep: BoardSweep) -> dict[str, str]:
    result = fitting.fit_noisy_sweep(sweep.voltage, sweep.current, fitting.FitOptions())
    points = result.key_points
    numbers = {
        **points.to_dict(),
        "fill_factor": points.p_mp / (points.i_sc * points.v_oc),
        **result.parameters.to_dict(),
        "rmse_current": result.errors["rmse_current"],
    }
    codes = [warning.code for warning in result.warnings]
    if not sweep.steady:
        codes.insert(0, "light-changed")
    return {name: f"{value:.7g}" for name, value in numbers.items()} | {"warnings": " ".join(codes)}

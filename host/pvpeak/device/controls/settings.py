"""Showing and changing a board's tracker and charge set points."""

from dataclasses import asdict, dataclass
from typing import Any

from pvpeak.device.client import Board, understood
from pvpeak.device.controls.ratings import read_ratings
from pvpeak.device.controls.set_points import judge_set_points
from pvpeak.device.controls.tuning import judge_tuning
from pvpeak.device.trackers import OWN, tracker_names
from pvpeak.errors import InputError, Notice, check_between
from pvpeak.models.quantities import one_of

# The board's name for each, how many of its units make one, and the range that any board allows.
_FIELDS = {
    "step": ("step", 100, 0.01, 95),
    "period": ("period", 20, 0.05, 600),
    "absorption_v": ("absorption_mv", 1000, 0, 100),
    "float_v": ("float_mv", 1000, 0, 100),
    "recharge_v": ("recharge_mv", 1000, 0, 100),
    "charge_a": ("charge_ma", 1000, 0.001, 1000),
}
_SET_POINTS = ("absorption_v", "float_v", "recharge_v", "charge_a")


@dataclass(frozen=True)
class Changes:
    """What to change; None leaves a setting alone. `step` is in %, and `period` in seconds."""

    tracker: str | None = None
    step: float | None = None
    period: float | None = None
    absorption_v: float | None = None
    float_v: float | None = None
    recharge_v: float | None = None
    charge_a: float | None = None
    defaults: bool = False  # go back to the profile's set points
    forget_model: bool = False

    def __post_init__(self) -> None:
        if self.tracker is not None:
            one_of("tracker", self.tracker, (*tracker_names(), OWN))
        for name, (_, _, low, high) in _FIELDS.items():
            if (value := getattr(self, name)) is not None:
                check_between(name, value, low, high)
        if self.defaults and self.in_board_units(_SET_POINTS):
            raise InputError("Give set points, or ask for the defaults, but not both at once.")

    def in_board_units(self, names: tuple[str, ...]) -> dict[str, int]:
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        return {_FIELDS[name][0]: round(value * _FIELDS[name][1]) for name, value in given.items()}


@dataclass(frozen=True)
class Settings:
    """A board's settings. None is a tracker's own default, or a board with no battery."""

    tracker: str
    step_percent: float | None
    period_s: float | None
    absorption_v: float | None
    float_v: float | None
    recharge_v: float | None
    charge_a: float | None
    max_v: float | None
    has_model: bool
    warnings: list[Notice]

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def __str__(self) -> str:
        shown = {name: value for name, value in self.to_dict().items() if name != "warnings"}
        return "\n".join(f"{name:<14}{value}" for name, value in shown.items())


def change_settings(board: Board, changes: Changes) -> Settings:
    """Check every change, then store them, and return what the board holds."""
    tracker, present = _read(board)
    warnings = judge_tuning(changes.tracker or tracker, changes.step, changes.period)
    points = changes.in_board_units(_SET_POINTS)
    if points:
        warnings += judge_set_points(points, present, read_ratings(board))
    chosen: dict[str, int | str] = {"tracker": changes.tracker} if changes.tracker else {}
    if fields := chosen | changes.in_board_units(("step", "period")) | points:
        board.change(fields)
    if changes.defaults:
        board.link.ask("defaults")
    if changes.forget_model:
        board.forget()
    tracker, stored = _read(board)
    volts_and_amps = [
        stored[key] / 1000 if key in stored else None
        for key in ("absorption_mv", "float_mv", "recharge_mv", "charge_ma", "max_mv")
    ]
    absorption_v, float_v, recharge_v, charge_a, max_v = volts_and_amps
    return Settings(
        tracker=tracker,
        step_percent=stored["step"] / 100 or None,
        period_s=stored["period"] / 20 or None,
        absorption_v=absorption_v,
        float_v=float_v,
        recharge_v=recharge_v,
        charge_a=charge_a,
        max_v=max_v,
        has_model=board.model() is not None,
        warnings=warnings + storage_warnings(board),
    )


def storage_warnings(board: Board) -> list[Notice]:
    """Return what is amiss with the stored settings, and how to put it right."""
    stored, warnings = board.stored(), []
    if stored.lost:
        flags = {field[0]: "--" + name.replace("_", "-") for name, field in _FIELDS.items()}
        missing = " ".join(f"{flags.get(name, name)} ..." for name in stored.lost)
        message = (
            "The board's stored settings were damaged, and its model, trim and set points lost. "
            f"The output stays off until the set points are given again (pvpeak set {missing}), "
            "or the profile's are chosen: pvpeak set --defaults"
        )
        warnings.append(Notice(message, "settings-lost"))
    elif board.hello().storage == "damaged":
        message = (
            "The board's stored settings are damaged, and it has gone back to its profile's. "
            "Store a model again: pvpeak calibrate"
        )
        warnings.append(Notice(message, "settings-damaged"))
    if stored.fallback:
        message = (
            "The board cannot build the tracker that it is set to, and uses direct instead. "
            "Choose another with pvpeak set --tracker, or run pvpeak flash --tracker FILE.py."
        )
        warnings.append(Notice(message, "tracker-fallback"))
    return warnings


def _read(board: Board) -> tuple[str, dict[str, int]]:
    """Return the tracker's name, and the other settings in the board's units."""
    fields = board.settings()
    with understood():
        return fields.pop("tracker"), {name: int(value) for name, value in fields.items()}

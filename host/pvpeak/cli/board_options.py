"""What the commands that use a board or the simulator have in common."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Protocol

import typer

from pvpeak.cli.printing import note, print_json, warn
from pvpeak.device.ports import is_simulated
from pvpeak.errors import InputError
from pvpeak.text import printable

if TYPE_CHECKING:
    from pvpeak.device.client import Board
    from pvpeak.device.connection import Connection

PortOption = Annotated[
    str | None,
    typer.Option(
        "--port", metavar="PORT", help="A device, sim:// or a pyserial URL. Default: the one board."
    ),
]
DurationOption = Annotated[
    float | None, typer.Option("--duration", metavar="S", help="Stop after this many seconds.")
]


def seconds_or_forever(duration: float | None) -> float:
    if duration is not None and not 0 < duration < math.inf:
        raise InputError(f"--duration must be a number of seconds above 0, not {duration:g}.")
    return math.inf if duration is None else duration


def files_behind(port: str | None) -> list[Path]:
    """Return the rig, curve and weather files that opening this port reads."""
    if port is None or not is_simulated(port):
        return []
    from pvpeak.sim.protocol_sim import files_in_url

    return files_in_url(port)


def note_if_forgotten(port: str | None) -> None:
    """Say so when what a command has stored will be gone by the next."""
    if is_simulated(port):
        note("sim:// is a new board each time. For one that remembers: pvpeak serve")


class Result(Protocol):
    def to_dict(self) -> Mapping[str, object]: ...


def show(result: Result, as_json: bool, warnings: Iterable[str] = ()) -> None:
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json(result.to_dict())
    else:
        print(printable(str(result)))


def warn_if_model_unused(board: "Board") -> None:
    from pvpeak.device.controls.push import unused_model_warnings

    for warning in unused_model_warnings(board):
        warn(warning)


@contextmanager
def open_board(port: str | None) -> Iterator["Board"]:
    from pvpeak.device.client import connect
    from pvpeak.device.controls.settings import storage_warnings

    with connect(port) as board:
        for warning in storage_warnings(board):
            warn(warning)
        yield board


@contextmanager
def open_connection(port: str | None) -> Iterator["Connection"]:
    from pvpeak.device.connection import connect

    with connect(port) as board:
        for warning in board.warnings:
            warn(warning)
        yield board

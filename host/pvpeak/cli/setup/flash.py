"""pvpeak flash"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption
from pvpeak.cli.printing import JsonFlag, note, print_json, warn
from pvpeak.errors import InputError
from pvpeak.resources import BOARDS_DIR
from pvpeak.text import counted, printable

_BUILT_IN = ", ".join(sorted(path.stem for path in BOARDS_DIR.glob("*.toml")))

BoardOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME|FILE",
        help=f"The wiring: {_BUILT_IN}, or a TOML profile. "
        "Without it a board keeps its profile, and a new one gets its chip's starter load.",
    ),
]
ForceFlag = Annotated[
    bool, typer.Option("--force", help="Rename a main.py or boot.py of your own, and go on.")
]
TrackerOption = Annotated[
    Path | None, typer.Option(metavar="FILE.py", help="Also install your own tracker, and use it.")
]
CheckFlag = Annotated[
    bool, typer.Option("--check", help="Only check the --board profile. Needs no board.")
]


def command(
    port: PortOption = None,
    board: BoardOption = None,
    tracker: TrackerOption = None,
    force: ForceFlag = False,
    check: CheckFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Install the firmware and a board profile on a board that has MicroPython.

    The stored model is kept. If it is interrupted, run it again.

    Example: pvpeak flash --board pico
    """
    from pvpeak.device.flashing.flash import flash
    from pvpeak.device.profiles.profile_file import load_profile, warnings_about
    from pvpeak.device.trackers import read_own_tracker

    source = None if tracker is None else read_own_tracker(tracker)
    profile = None if board is None else load_profile(board)
    for warning in warnings_about(profile) if profile else []:
        warn(warning)
    if check:
        if profile is None:
            raise InputError("--check needs a profile to check: --board FILE.toml")
        if as_json:
            print_json(profile.to_board())
        else:
            print(printable(f"The profile {profile.name} can be flashed."))
        return

    done = flash(port, profile, force, note, source)
    for warning in done.warnings:
        warn(warning)
    if as_json:
        print_json(asdict(done))
        return
    for old, new in done.set_aside.items():
        print(f"The board's own {old} is now {new}.")
    if tracker is not None:
        print(printable(f"The board tracks with {tracker}. To undo: pvpeak set --tracker direct"))
    form = f"compiled for {done.architecture}" if done.compiled else "as source"
    print(
        f"The firmware is running on MicroPython {done.micropython}, {form}, with the profile "
        f"{printable(done.board)} ({counted(done.files_written, 'file')} written).\n"
        "Next: pvpeak doctor, then pvpeak calibrate"
    )

"""pvpeak push"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_board, warn_if_model_unused
from pvpeak.cli.printing import JsonFlag, print_json


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="From fit or datasheet, with -o.")],
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Store a model on the board, and read it back. The board then tracks with it from power-on.

    Example: pvpeak push model.json --port sim://
    """
    from pvpeak.device.fixed_model import to_fixed
    from pvpeak.models import load_model

    fixed = to_fixed(load_model(model))
    with open_board(port) as board:
        board.push(fixed)
        warn_if_model_unused(board)
    points = fixed.parameters().key_points()
    if as_json:
        print_json({"key_points": points.to_dict()})
    else:
        print(f"Stored and read back. Its peak is {points.p_mp:.4g} W at {points.v_mp:.4g} V.")
    note_if_forgotten(port)

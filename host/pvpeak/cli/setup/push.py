"""pvpeak push"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_connection, show
from pvpeak.cli.printing import JsonFlag


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="From fit or datasheet, with -o.")],
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Store a model on the board, and read it back. The board then tracks with it from power-on.

    Example: pvpeak push model.json --port sim://
    """
    from pvpeak.models import load_model

    panel_model = load_model(model)
    with open_connection(port) as board:
        pushed = board.push(panel_model)
    show(pushed, as_json, pushed.warnings)
    note_if_forgotten(port)

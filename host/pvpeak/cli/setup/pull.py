"""pvpeak pull"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, files_behind, open_board, show
from pvpeak.cli.output_options import check_outputs
from pvpeak.cli.printing import JsonFlag


def command(
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="MODEL", help="Save it in this file.")
    ] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Show or save the model that the board is using: the pushed one, or the board's own.

    Example: pvpeak pull -o model.json
    """
    from pvpeak.device.controls.pull import pull
    from pvpeak.models import save_model

    check_outputs(files_behind(port), output, plot=None)
    with open_board(port) as board:
        pulled = pull(board)
    if output is not None:
        save_model(pulled.panel_model, output)
    show(pulled, as_json, pulled.warnings)

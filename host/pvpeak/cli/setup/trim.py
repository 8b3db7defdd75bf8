"""pvpeak trim"""

from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_connection, show
from pvpeak.cli.printing import JsonFlag


def command(
    port: PortOption = None,
    battery_v: Annotated[
        float | None, typer.Option(metavar="V", help="The battery's voltage, by the meter.")
    ] = None,
    panel_v: Annotated[
        float | None, typer.Option(metavar="V", help="The panel's voltage, by the meter.")
    ] = None,
    panel_a: Annotated[
        float | None, typer.Option(metavar="A", help="The panel's current, by the meter.")
    ] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Erase the corrections.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Correct a sensor from what a meter reads now. The board keeps the correction.

    With no reading, it shows the corrections. A voltage is steadiest after pvpeak stop.

    Example: pvpeak trim --battery-v 12.62
    """
    with open_connection(port) as board:
        trim = board.trim(battery_v=battery_v, panel_v=panel_v, panel_a=panel_a, reset=reset)
    show(trim, as_json, trim.warnings)
    if reset or battery_v or panel_v or panel_a:
        note_if_forgotten(port)

"""pvpeak set"""

from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, show
from pvpeak.cli.printing import JsonFlag
from pvpeak.device.trackers import OWN, tracker_names

_TRACKERS = f"{', '.join(tracker_names())}, or {OWN} after flash --tracker."


def command(
    port: PortOption = None,
    tracker: Annotated[str | None, typer.Option(metavar="NAME", help=_TRACKERS)] = None,
    step: Annotated[
        float | None, typer.Option(metavar="%", help="A climber's step, or voc's share of Voc.")
    ] = None,
    period: Annotated[float | None, typer.Option(metavar="S", help="Time between steps.")] = None,
    absorption_v: Annotated[float | None, typer.Option(metavar="V", help="Charge to this.")] = None,
    float_v: Annotated[
        float | None, typer.Option(metavar="V", help="Then hold this. 0: stop instead.")
    ] = None,
    recharge_v: Annotated[
        float | None, typer.Option(metavar="V", help="Charge again below this.")
    ] = None,
    charge_a: Annotated[float | None, typer.Option(metavar="A", help="The most current.")] = None,
    defaults: Annotated[
        bool, typer.Option("--defaults", help="Go back to the profile's set points.")
    ] = False,
    forget_model: Annotated[bool, typer.Option("--forget-model", help="Erase the model.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show the board's tracker and charge set points, or change them. The board keeps them.

    Example: pvpeak set --tracker po --port sim://
    """
    from pvpeak.device.client import connect
    from pvpeak.device.controls.settings import Changes, change_settings

    points = (absorption_v, float_v, recharge_v, charge_a)
    changes = Changes(tracker, step, period, *points, defaults, forget_model)
    with connect(port) as board:
        settings = change_settings(board, changes)
    show(settings, as_json, settings.warnings)
    if changes != Changes():
        note_if_forgotten(port)

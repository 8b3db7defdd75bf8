"""pvpeak set"""

from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_board
from pvpeak.cli.printing import JsonFlag, print_json
from pvpeak.device.profiles.batteries import check_set_points
from pvpeak.errors import InputError, check_between

# The board's name for each of the battery's settings, which it holds in thousandths.
_BATTERY = {
    "absorption_v": "absorption_mv",
    "float_v": "float_mv",
    "recharge_v": "recharge_mv",
    "charge_a": "charge_ma",
    "max_v": "max_mv",
}


def command(
    port: PortOption = None,
    tracker: Annotated[
        str | None, typer.Option(metavar="NAME", help="direct, po, dp-po, inc-cond or voc.")
    ] = None,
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
    forget_model: Annotated[bool, typer.Option("--forget-model", help="Erase the model.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show the board's tracker and charge set points, or change them. The board keeps them.

    Example: pvpeak set --tracker po --port sim://
    """
    from pvpeak.device.client import check_tracker

    changes: dict[str, int | str] = {} if tracker is None else {"tracker": check_tracker(tracker)}
    changes |= _scaled("--step", "step", step, 100, 0.01, 95)
    changes |= _scaled("--period", "period", period, 20, 0.05, 600)
    points = _scaled("--absorption-v", "absorption_mv", absorption_v, 1000, 0, 100)
    points |= _scaled("--float-v", "float_mv", float_v, 1000, 0, 100)
    points |= _scaled("--recharge-v", "recharge_mv", recharge_v, 1000, 0, 100)
    points |= _scaled("--charge-a", "charge_ma", charge_a, 1000, 0.001, 1000)
    with open_board(port) as board:
        if step is not None:
            _check_step(str(changes.get("tracker") or board.settings()["tracker"]), step)
        if points:
            _check_battery(board.settings(), points)
        if changes or points:
            board.change(changes | points)
        if forget_model:
            board.forget()
        shown = _in_si_units(board.settings()) | {"has_model": board.model() is not None}
    if as_json:
        print_json(shown)
    else:
        print(*(f"{name:<14}{value}" for name, value in shown.items()), sep="\n")
    if changes or points or forget_model:
        note_if_forgotten(port)


def _scaled(
    flag: str, name: str, value: float | None, scale: int, low: float, high: float
) -> dict[str, int]:
    if value is None:
        return {}
    check_between(flag, value, low, high)
    return {name: round(value * scale)}


def _check_step(tracker: str, step: float) -> None:
    """One flag has two meanings, and a value meant for one ruins the other."""
    if tracker == "voc" and step < 50:
        raise InputError(f"For voc, --step is the share of Voc to hold: 50 to 95, not {step:g}.")
    if tracker != "voc" and step > 20:
        raise InputError(f"For {tracker}, --step is at most 20 % of the voltage, not {step:g}.")


def _check_battery(settings: dict[str, str], points: dict[str, int]) -> None:
    if "max_mv" not in settings:
        raise InputError("The board's profile has no [battery]. Add one, and flash it again.")
    present = {name: int(value) for name, value in settings.items() if name != "tracker"}
    check_set_points(present | points)


def _in_si_units(settings: dict[str, str]) -> dict[str, object]:
    shown: dict[str, object] = {"tracker": settings["tracker"]}
    if step := int(settings["step"]):
        shown["step_percent"] = step / 100
    if period := int(settings["period"]):
        shown["period_s"] = period / 20
    return shown | {
        name: int(settings[key]) / 1000 for name, key in _BATTERY.items() if key in settings
    }

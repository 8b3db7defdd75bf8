"""pvpeak health"""

from typing import TYPE_CHECKING

from pvpeak.cli.board_options import PortOption, open_board
from pvpeak.cli.fit_options import IrradianceOption
from pvpeak.cli.printing import JsonFlag, print_json
from pvpeak.device.ports import is_simulated
from pvpeak.errors import DeviceError

if TYPE_CHECKING:
    from pvpeak.device.health import Health


def command(
    port: PortOption = None, irradiance: IrradianceOption = None, as_json: JsonFlag = False
) -> None:
    """Sweep the panel, and say what has changed since it was calibrated.

    Dirt looks like a dimmer sky. To tell them apart, give --irradiance here and to calibrate.

    Example: pvpeak health --irradiance 850
    """
    from pvpeak.device.calibration import Conditions, trusted_sweep
    from pvpeak.device.health import compare

    conditions = Conditions(irradiance=irradiance)
    with open_board(port) as board:
        model = board.model()
        if model is None:
            fresh = " sim:// is a new board each time, so use one from pvpeak serve."
            raise DeviceError(
                f"The board has no model to compare with.{fresh if is_simulated(port) else ''} "
                "First: pvpeak calibrate"
            )
        health = compare(trusted_sweep(board), model, conditions.irradiance)
    if as_json:
        print_json(health.to_dict())
    else:
        print(*_sentences(health), sep="\n")


def _sentences(health: "Health") -> list[str]:
    if "shape" in health.findings:
        return ["The curve has another shape: part of the panel is shaded, or it is another panel."]
    meanings = {
        "lost-current": f"The current is {health.current_loss or 0:.0%} short for this light: "
        "look for dirt or even shade.",
        "series-resistance": f"The series resistance has grown from "
        f"{health.resistance_series_stored:.3g} to {health.resistance_series:.3g} Ω, which costs "
        f"{health.series_loss:.0%} of the power: look for a bad contact.",
        "leak": f"A leak across the cells costs {health.leak_loss:.0%} of the power: "
        "look for damp, a cracked cell or a failing bypass diode.",
    }
    sentences = [
        f"The current shows {health.light:.0%} of the calibration's light, "
        f"and the cells are at {health.warming_k:+.0f} K from it."
    ]
    sentences += [meanings[name] for name in health.findings] or [
        "Its resistances are as they were."
    ]
    if health.current_loss is None:
        sentences.append("To tell dirt from a dimmer sky, give --irradiance here and to calibrate.")
    return sentences

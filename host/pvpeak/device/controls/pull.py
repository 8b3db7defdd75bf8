"""Reading back the model that a board is using."""

from dataclasses import dataclass
from typing import Any

from pvpeak.device.client import Board
from pvpeak.errors import DeviceError, Notice
from pvpeak.models import PanelModel
from pvpeak.models.model_file import model_to_dict

_WHY_NONE = {
    "uncalibrated": "It builds its own after about a minute of tracking in fair light. Wait for "
    "that, or run: pvpeak calibrate",
    "mismatch": "The pushed one does not fit the panel, and the board is about to build its own. "
    "Wait a minute, or run: pvpeak calibrate",
    "tracker": "Its tracker needs none. To change that: pvpeak set --tracker direct",
}
_NEVER_CALIBRATED = "First: pvpeak calibrate"


@dataclass(frozen=True)
class Pulled:
    panel_model: PanelModel
    source: str  # "pushed", or "own": the board built it
    warnings: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return a model file's content, with what `fit --json` adds to one."""
        return {
            **model_to_dict(self.panel_model),
            "key_points": self.panel_model.key_points().to_dict(),
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        points = self.panel_model.key_points()
        which = "its own model" if self.source == "own" else "the model that was pushed"
        return (
            f"The board is using {which}. Its peak is {points.p_mp:.4g} W at {points.v_mp:.4g} V, "
            f"and its open-circuit voltage is {points.v_oc:.4g} V."
        )


def pull(board: Board) -> Pulled:
    status, model = board.status(), board.model_in_use()
    if model is None:
        advice = _WHY_NONE.get(status.model_reason or "", _NEVER_CALIBRATED)
        raise DeviceError(f"The board is using no model. {advice}", code="no-model")
    source = "pushed" if model == board.model() else "own"
    warnings = []
    if source == "own":
        message = (
            "The board built this model from the open-circuit voltage and the peak, in unknown "
            "light and heat. For a fit of the whole curve: pvpeak calibrate"
        )
        warnings.append(Notice(message, "own-model"))
    if model.lag:
        message = (
            f"A model file does not hold this cell's time constant of {model.lag / 10:g} s, which "
            "the tracker needs. On another board, run pvpeak calibrate in place of push."
        )
        warnings.append(Notice(message, "hysteresis"))
    return Pulled(model.panel_model(), source, tuple(warnings))

"""Storing a model on a board, if the board's sensor and stage suit its panel."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pvpeak.device.client import Board
from pvpeak.device.controls.ratings import BUCK_HEADROOM, Ratings, read_ratings
from pvpeak.device.fixed_model import FixedModel
from pvpeak.device.profiles.drivers import sensor_for
from pvpeak.errors import InputError, Notice
from pvpeak.models.parameters import KeyPoints

_COLD_VOLTAGE = 1.1  # a panel's on a frosty morning, over that on its label


@dataclass(frozen=True)
class Pushed:
    """The key points are those of the model as the board holds it."""

    key_points: KeyPoints
    warnings: list[Notice]

    def to_dict(self) -> dict[str, Any]:
        return {"key_points": self.key_points.to_dict(), "warnings": list(self.warnings)}

    def __str__(self) -> str:
        peak = self.key_points
        return f"Stored and read back. Its peak is {peak.p_mp:.4g} W at {peak.v_mp:.4g} V."


def push(board: Board, model: FixedModel) -> Pushed:
    points, ratings = model.parameters().key_points(), read_ratings(board)
    sensor = ratings.sensor
    if points.v_oc > sensor.max_v:
        raise InputError(
            f"The model's panel reaches {points.v_oc:.3g} V, but the board's {sensor.chip.upper()} "
            f"bears only {sensor.max_v:g} V. Do not connect that panel. It needs "
            f"{sensor_for(_COLD_VOLTAGE * points.v_oc)}.",
            code="beyond-sensor",
        )
    board.push(model)
    warnings = [*_panel_warnings(points, ratings), *_stage_warnings(points, ratings)]
    return Pushed(points, warnings + unused_model_warnings(board))


def unused_model_warnings(board: Board) -> list[Notice]:
    tracker = board.settings().get("tracker", "direct")
    message = (
        f"The board is set to track with {tracker}, and the model is for direct. "
        "To use the model: pvpeak set --tracker direct"
    )
    return [] if tracker == "direct" else [Notice(message, "model-unused")]


def _panel_warnings(points: KeyPoints, ratings: Ratings) -> Iterator[Notice]:
    if _COLD_VOLTAGE * points.v_oc > ratings.panel_v:
        yield Notice(
            f"The panel reaches {points.v_oc:.3g} V, and about {_COLD_VOLTAGE * points.v_oc:.3g} V "
            f"in frost. The board turns off above {ratings.panel_v:g} V, and its sensor bears "
            f"{ratings.sensor.max_v:g} V.",
            "panel-voltage",
        )
    if points.i_mp > ratings.panel_a:
        yield Notice(
            f"The panel's peak is at {points.i_mp:.3g} A, but the board holds it to "
            f"{ratings.panel_a:.3g} A, by its shunt or its profile. Power is lost in bright light.",
            "panel-current",
        )


def _stage_warnings(points: KeyPoints, ratings: Ratings) -> Iterator[Notice]:
    if ratings.charger is None:
        return
    battery_v = ratings.charger.absorption_v
    peak = f"The panel's peak, at {points.v_mp:.3g} V, is"
    if ratings.stage.endswith("buck") and points.v_mp < BUCK_HEADROOM * battery_v:
        message = f"{peak} too low for a buck stage once the battery nears {battery_v:g} V."
        yield Notice(f"{message} Use a panel of higher voltage, or a boost.", "panel-low")
    if ratings.stage == "boost" and points.v_oc > battery_v:
        yield Notice(
            f"The panel reaches {points.v_oc:.3g} V, and a boost's diode lets it charge the "
            f"battery past {battery_v:g} V even with the output off. Use a buck.",
            "panel-high",
        )

"""What a board's sensors, stage and battery can take, as its profile says."""

from dataclasses import dataclass

from pvpeak.device.client import Board, understood
from pvpeak.device.profiles.batteries import CHEMISTRIES, Chemistry
from pvpeak.device.profiles.profile import Sensor

BUCK_HEADROOM = 1.05  # the panel over the battery: a buck's duty stops short of 1


@dataclass(frozen=True)
class ChargerRatings:
    """The set points are the profile's own. A profile of an earlier release gives no more."""

    sensor: Sensor
    absorption_v: float
    float_v: float
    charge_a: float
    chemistry: Chemistry | None
    capacity_ah: float
    stage_a: float | None


@dataclass(frozen=True)
class Ratings:
    stage: str
    sensor: Sensor
    panel_v: float
    panel_a: float
    charger: ChargerRatings | None


def read_ratings(board: Board) -> Ratings:
    greeting, fields = board.hello(), board.ask_if_known("profile")
    with understood():
        sensor = Sensor(greeting.sensor, shunt_ohm=greeting.shunt_ohm)
        return Ratings(
            greeting.stage,
            sensor,
            int(fields["panel_mv"]) / 1e3 if fields else sensor.max_v,
            int(fields["panel_ua"]) / 1e6 if fields else sensor.max_a,
            _charger(fields) if "chip" in fields else None,
        )


def _charger(fields: dict[str, str]) -> ChargerRatings:
    return ChargerRatings(
        Sensor(fields["chip"], shunt_ohm=int(fields["shunt_uohm"]) / 1e6),
        int(fields["absorption_mv"]) / 1e3,
        int(fields["float_mv"]) / 1e3,
        int(fields["charge_ma"]) / 1e3,
        CHEMISTRIES.get(fields.get("chemistry", "")),
        int(fields.get("mah", 0)) / 1e3,
        int(fields.get("stage_ma", 0)) / 1e3 or None,
    )

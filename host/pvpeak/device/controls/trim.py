"""Correcting a sensor's gain from one reading of a meter."""

from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from pvpeak.device.client import Board, understood
from pvpeak.device.status import Status
from pvpeak.errors import DeviceError, InputError, Notice, check_between

_READINGS = 20
_INTERVAL_S = 0.1
_LEAST_VOLTS = 0.4  # a hundred of an INA219's steps
_LEAST_CURRENT_COUNTS = 500  # below this, the sensor's offset outweighs its gain's error
_USUAL_BATTERY_TRIM = 0.02  # twice the worst error in an INA219's datasheet
_MOST_SPREAD = 0.03  # of the readings, over their mean: more, and the meter saw another moment


@dataclass(frozen=True)
class _Quantity:
    title: str
    unit: str
    status_field: str
    most: float  # the largest correction that is a part's tolerance; the board refuses more too


_QUANTITIES = {
    "battery_v": _Quantity("battery's voltage", "V", "battery_v", 0.04),
    "panel_v": _Quantity("panel's voltage", "V", "voltage_v", 0.04),
    "panel_a": _Quantity("panel's current", "A", "current_a", 0.07),
}


@dataclass(frozen=True)
class Trim:
    """The factor by which the board multiplies each of its readings."""

    battery_v: float
    panel_v: float
    panel_a: float

    @property
    def warnings(self) -> list[Notice]:
        if abs(self.battery_v - 1) <= _USUAL_BATTERY_TRIM:
            return []
        message = (
            "The battery's correction is more than a sound sensor needs, and a wrong one can "
            "overcharge it. Check with a second meter, or undo it: pvpeak trim --reset"
        )
        return [Notice(message, "unusual-trim")]

    def to_dict(self) -> dict[str, Any]:
        return {"gains": asdict(self), "warnings": self.warnings}

    def __str__(self) -> str:
        return "\n".join(
            f"The {_QUANTITIES[name].title} is "
            + ("not corrected." if gain == 1 else f"corrected by {100 * (gain - 1):+.2f} %.")
            for name, gain in asdict(self).items()
        )


def trim(board: Board, meter: dict[str, float | None], reset: bool = False) -> Trim:
    """Make the board's present readings agree with the meter's. All are stored, or none."""
    given = {name: value for name, value in meter.items() if value is not None}
    for name, value in given.items():
        check_between(name, value, 1e-9, 1000)
    if reset and given:
        raise InputError("Give a meter's reading, or reset the trim, but not both at once.")
    gains = dict.fromkeys(_QUANTITIES, 1.0) if reset else {}
    if given:
        old, readings = asdict(_stored(board)), _readings(board)
        least = {"V": _LEAST_VOLTS, "A": _LEAST_CURRENT_COUNTS * board.hello().amps_per_count}
        for name, true in given.items():
            quantity = _QUANTITIES[name]
            untrimmed = _mean(quantity, readings, least[quantity.unit]) / old[name]
            gains[name] = _gain(quantity, true, untrimmed)
    if gains:
        fields = (f"{name}={round(1e6 * (gain - 1))}" for name, gain in gains.items())
        board.link.ask(f"trim {' '.join(fields)}")
    return _stored(board)


def _stored(board: Board) -> Trim:
    fields = board.link.ask("trims")
    with understood():
        return Trim(**{name: (1e6 + int(fields[name])) / 1e6 for name in _QUANTITIES})


def _readings(board: Board) -> list[Status]:
    readings = []
    for _ in range(_READINGS):
        board.wait(_INTERVAL_S)
        readings.append(board.status())
        if not readings[-1].measured:
            raise DeviceError(f"The board cannot be trimmed: {readings[-1].reason}.", code="sensor")
    return readings


def _mean(quantity: _Quantity, readings: list[Status], least: float) -> float:
    values = [getattr(reading, quantity.status_field) for reading in readings]
    if None in values:
        message = "The board's profile has no [output_sensor], so it does not measure a battery."
        raise InputError(message, code="no-battery")
    # The outer quarters are left out: a tracker opens the panel for a step now and then.
    values = sorted(values)[_READINGS // 4 : -_READINGS // 4]
    mean = fmean(values)
    if mean < least:
        raise InputError(
            f"The board reads the {quantity.title} as {mean:.3g} {quantity.unit}, too little to "
            f"trim by. Try again when it is above {least:.3g} {quantity.unit}.",
            code="trim-too-low",
        )
    if values[-1] - values[0] > _MOST_SPREAD * mean:
        raise DeviceError(
            f"The {quantity.title} moved from {values[0]:.4g} to {values[-1]:.4g} "
            f"{quantity.unit} during the trim, so nothing was stored. Try again in steady light. "
            "A voltage is steadiest after pvpeak stop.",
            code="trim-unsteady",
        )
    return mean


def _gain(quantity: _Quantity, true: float, untrimmed: float) -> float:
    gain = true / untrimmed
    if abs(gain - 1) > quantity.most:
        suspect = "the profile's shunt_ohm" if quantity.unit == "A" else "the wiring"
        raise InputError(
            f"The sensor reads the {quantity.title} as {untrimmed:.4g} {quantity.unit}, and the "
            f"meter as {true:g} {quantity.unit}. That is {100 * abs(gain - 1):.1f} %, and a part's "
            f"tolerance is at most {100 * quantity.most:g} %, so nothing was stored. Check the "
            f"meter's reading, and {suspect}.",
            code="trim-too-large",
        )
    return gain

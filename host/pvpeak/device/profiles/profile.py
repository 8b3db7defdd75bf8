"""A board profile: what is wired to which pin, and the limits that the board must keep."""

import re
from dataclasses import asdict, dataclass, field
from typing import Any

from pvpeak.device.profiles.batteries import Battery
from pvpeak.errors import InputError, check_between

PROFILE_FORMAT = 1
STAGES = ("buck", "sync-buck", "boost", "load")


@dataclass(frozen=True)
class SensorChip:
    max_v: float  # the most that its inputs bear
    shunt_span_v: float
    shunt_step_v: float


SENSOR_CHIPS = {
    "ina219": SensorChip(max_v=26.0, shunt_span_v=0.32, shunt_step_v=10e-6),
    "ina226": SensorChip(max_v=36.0, shunt_span_v=0.0819175, shunt_step_v=2.5e-6),
}


@dataclass(frozen=True)
class Bus:
    bus: int
    sda: int
    scl: int


@dataclass(frozen=True)
class Sensor:
    chip: str = "ina219"
    address: int = 0x40
    shunt_ohm: float = 0.1

    def __post_init__(self) -> None:
        if self.chip not in SENSOR_CHIPS:
            raise InputError(f"The sensor {self.chip!r} is not one of {', '.join(SENSOR_CHIPS)}.")
        if not 0x40 <= self.address <= 0x4F:
            raise InputError(f"A sensor's address is 0x40 to 0x4F, not {self.address:#x}.")
        check_between("shunt_ohm", self.shunt_ohm, 0.001, 1000)

    @property
    def max_v(self) -> float:
        return SENSOR_CHIPS[self.chip].max_v

    @property
    def max_a(self) -> float:
        return SENSOR_CHIPS[self.chip].shunt_span_v / self.shunt_ohm

    def to_board(self) -> dict[str, Any]:
        shunt_uohm = round(self.shunt_ohm * 1e6)
        return {"chip": self.chip, "address": self.address, "shunt_uohm": shunt_uohm}


@dataclass(frozen=True)
class Stage:
    kind: str
    pwm_pin: int
    enable_pin: int | None = None  # high while the stage may switch
    pwm_hz: int = 50_000
    inverted: bool = False  # the switch conducts while the PWM pin is low

    def __post_init__(self) -> None:
        if self.kind not in STAGES:
            raise InputError(f"The stage {self.kind!r} is not one of {', '.join(STAGES)}.")
        if self.kind == "sync-buck" and self.enable_pin is None:
            raise InputError("A sync-buck needs an enable_pin: at duty 0 it shorts the battery.")
        if not 1_000 <= self.pwm_hz <= 300_000:
            raise InputError(f"pwm_hz must be from 1000 to 300000, not {self.pwm_hz}.")


@dataclass(frozen=True)
class Panel:
    """The panel's bypass diodes, and its limits. None takes the sensor's own limit."""

    substrings: int = 3
    min_v: float = 0.0
    max_v: float | None = None
    max_a: float | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.substrings <= 12:
            raise InputError(f"substrings must be from 1 to 12, not {self.substrings}.")


@dataclass(frozen=True)
class Profile:
    name: str
    chip: str
    i2c: Bus
    stage: Stage
    sensor: Sensor = field(default_factory=Sensor)
    panel: Panel = field(default_factory=Panel)
    output_sensor: Sensor | None = None
    battery: Battery | None = None

    def __post_init__(self) -> None:
        _check_spanned("The panel's max_v", self.panel.max_v, self.sensor.max_v, "V")
        _check_spanned("The panel's max_a", self.panel.max_a, self.sensor.max_a, "A")
        if not 0 <= self.panel.min_v < (self.panel.max_v or self.sensor.max_v):
            raise InputError("The panel's min_v must be from 0 up to its max_v.")
        output = self.output_sensor
        if output is None:
            if self.battery or self.stage.kind == "sync-buck":
                what = "A battery" if self.battery else "A sync-buck"
                raise InputError(f"{what} needs an [output_sensor] to measure the output.")
            return
        if output.address == self.sensor.address:
            raise InputError(f"Both sensors have the address {output.address:#x}. Change one.")
        if self.battery:
            if self.stage.kind == "load":
                raise InputError("A load stage cannot charge a battery. Use a buck or a boost.")
            max_v = self.battery.to_board()["max_mv"] / 1000
            _check_spanned("The battery's highest voltage", max_v, output.max_v, "V")
            _check_spanned("The battery's charge_a", self.battery.charge_a, output.max_a, "A")

    def to_board(self) -> dict[str, Any]:
        """Return what the board keeps as profile.json: whole numbers in its own units."""
        return {
            "format": PROFILE_FORMAT,
            "name": re.sub(r"[^\w.-]", "_", self.name, flags=re.ASCII)[:24],  # one word on the link
            "i2c": asdict(self.i2c),
            "stage": asdict(self.stage),
            "sensor": self.sensor.to_board(),
            "panel": {
                "substrings": self.panel.substrings,
                "min_mv": round(1000 * self.panel.min_v),
                "max_mv": round(1000 * (self.panel.max_v or self.sensor.max_v)),
                "max_ua": round(1e6 * (self.panel.max_a or self.sensor.max_a)),
            },
            "output_sensor": self.output_sensor.to_board() if self.output_sensor else None,
            "battery": self.battery.to_board() if self.battery else None,
        }


def _check_spanned(what: str, value: float | None, span: float, unit: str) -> None:
    if value is None:
        return
    if value <= 0:
        raise InputError(f"{what} must be above 0.")
    if value > span * (1 + 1e-9):
        remedy = "a smaller shunt" if unit == "A" else "an INA226, which bears 36 V"
        raise InputError(
            f"{what} is {value:g} {unit}, but its sensor spans only {span:.3g} {unit}. "
            f"Lower it, or use {remedy}."
        )

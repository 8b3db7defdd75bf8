"""A board profile: what is wired to which pin, and the limits that the board must keep."""

import re
from dataclasses import asdict, dataclass, field
from typing import Any

from pvpeak.device.profiles.accessories import LoadOutput, Probe
from pvpeak.device.profiles.batteries import BatteryPack
from pvpeak.device.profiles.chips import CHIPS
from pvpeak.device.profiles.drivers import SENSOR_CHIPS as SENSOR_CHIPS
from pvpeak.device.profiles.drivers import STAGES, sensor_for
from pvpeak.errors import InputError, check_between

PROFILE_FORMAT = 1
_LONGEST_NAME = 24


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
class StageWiring:
    kind: str
    pwm_pin: int
    enable_pin: int | None = None  # high while the stage may switch
    pwm_hz: int = 50_000
    inverted: bool = False  # the switch conducts while the PWM pin is low
    max_a: float | None = None  # the most that its parts can give the battery

    def __post_init__(self) -> None:
        if self.kind not in STAGES:
            raise InputError(f"The stage {self.kind!r} is not one of {', '.join(STAGES)}.")
        if self.kind == "sync-buck" and self.enable_pin is None:
            raise InputError("A sync-buck needs an enable_pin: at duty 0 it shorts the battery.")
        if not 1_000 <= self.pwm_hz <= 300_000:
            raise InputError(f"pwm_hz must be from 1000 to 300000, not {self.pwm_hz}.")
        if self.max_a is not None:
            check_between("max_a", self.max_a, 0.001, 1000)

    def to_board(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "max_a"}


@dataclass(frozen=True)
class PanelLimits:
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
    stage: StageWiring
    sensor: Sensor = field(default_factory=Sensor)
    panel: PanelLimits = field(default_factory=PanelLimits)
    output_sensor: Sensor | None = None
    battery: BatteryPack | None = None
    probe: Probe | None = None
    load: LoadOutput | None = None

    def __post_init__(self) -> None:
        _check_spanned("The panel's max_v", self.panel.max_v, self.sensor.max_v, "V")
        _check_spanned("The panel's max_a", self.panel.max_a, self.sensor.max_a, "A")
        if not 0 <= self.panel.min_v < (self.panel.max_v or self.sensor.max_v):
            raise InputError("The panel's min_v must be from 0 up to its max_v.")
        output = self.output_sensor
        if output is None and (self.battery or self.stage.kind == "sync-buck"):
            what = "A battery" if self.battery else "A sync-buck"
            raise InputError(f"{what} needs an [output_sensor] to measure the output.")
        if output is not None and output.address == self.sensor.address:
            raise InputError(f"Both sensors have the address {output.address:#x}. Change one.")
        if self.battery and output:
            self._check_charger(self.battery, output)
        elif self.probe or self.load:
            table = "probe" if self.probe else "load"
            raise InputError(f"A [{table}] guards a battery, and there is no [battery]. Add one.")

    def _check_charger(self, battery: BatteryPack, output: Sensor) -> None:
        if self.stage.kind == "load":
            raise InputError("A load stage cannot charge a battery. Use a buck or a boost.")
        if self.stage.kind == "boost" and battery.wake:
            raise InputError(
                "A boost cannot wake a pack: its diode passes all of the panel's current into a "
                "pack at 0 V. Leave out wake."
            )
        points = battery.to_board()
        _check_spanned("The battery's highest voltage", points["max_mv"] / 1000, output.max_v, "V")
        _check_spanned("The battery's charge_a", battery.charge_a, output.max_a, "A")
        if self.stage.max_a is not None and points["charge_ma"] > round(1000 * self.stage.max_a):
            raise InputError(
                f"The battery would be charged at {points['charge_ma'] / 1000:g} A, but the "
                f"stage's max_a is {self.stage.max_a:g} A. Set charge_a under [battery] to no more."
            )
        if self.load:
            self.load.check(battery)

    def to_board(self) -> dict[str, Any]:
        """Return what the board keeps as profile.json: whole numbers in its own units."""
        word = re.sub(r"[^\w.-]", "_", self.name, flags=re.ASCII)  # as the link can carry it
        return {
            "format": PROFILE_FORMAT,
            "name": word[:_LONGEST_NAME],
            "i2c": asdict(self.i2c),
            "stage": self.stage.to_board(),
            "sensor": self.sensor.to_board(),
            "panel": {
                "substrings": self.panel.substrings,
                "min_mv": round(1000 * self.panel.min_v),
                "max_mv": round(1000 * (self.panel.max_v or self.sensor.max_v)),
                "max_ua": round(1e6 * (self.panel.max_a or self.sensor.max_a)),
            },
            "output_sensor": self.output_sensor.to_board() if self.output_sensor else None,
            "battery": self.battery.to_board() if self.battery else None,
            **(self._charger_tables(self.battery) if self.battery else {}),
        }

    def _charger_tables(self, battery: BatteryPack) -> dict[str, Any]:
        tables: dict[str, Any] = {"charging": battery.charging()}
        # The board only hands these back, for the host to judge a new set point by.
        tables["ratings"] = {
            "chemistry": battery.chemistry,
            "capacity_mah": round(1000 * battery.capacity_ah),
            "stage_ma": round(1000 * (self.stage.max_a or 0)),
        }
        if self.probe:
            tables["probe"] = self.probe.to_board(CHIPS[self.chip].ntc_series_ratio)
        if self.load:
            tables["load"] = self.load.to_board(battery)
        return tables


def _check_spanned(what: str, value: float | None, span: float, unit: str) -> None:
    if value is None:
        return
    if value <= 0:
        raise InputError(f"{what} must be above 0.")
    if value > span * (1 + 1e-9):
        remedy = "a smaller shunt" if unit == "A" else sensor_for(value)
        raise InputError(
            f"{what} is {value:g} {unit}, but its sensor spans only {span:.3g} {unit}. "
            f"Lower it, or use {remedy}.",
            code="beyond-sensor",
        )

"""What a profile can add to a charger: a temperature probe on the battery, and a load output."""

from dataclasses import dataclass
from typing import Any

from pvpeak.device.profiles.batteries import BatteryPack
from pvpeak.errors import InputError, check_between

PROBES = ("ds18b20", "ntc")


@dataclass(frozen=True)
class Probe:
    """A profile's [probe]. An NTC goes from the pin to ground, and its series resistor to 3.3 V."""

    kind: str
    pin: int
    ohm: float = 10_000  # the NTC's, at 25 °C
    beta: float = 3950
    series_ohm: float | None = None  # None takes the one that suits the chip's ADC

    def __post_init__(self) -> None:
        if self.kind not in PROBES:
            raise InputError(f"The probe {self.kind!r} is not one of {', '.join(PROBES)}.")
        check_between("ohm", self.ohm, 1000, 200_000)
        check_between("beta", self.beta, 2000, 6000)
        if self.series_ohm is not None:
            check_between("series_ohm", self.series_ohm, self.ohm / 2, 10 * self.ohm)

    def to_board(self, series_ratio: float) -> dict[str, Any]:
        """`series_ratio` is the default series resistor, over the NTC's own resistance."""
        return {
            "kind": self.kind,
            "pin": self.pin,
            "ohm": round(self.ohm),
            "beta": round(self.beta),
            "series_ohm": round(self.series_ohm or series_ratio * self.ohm),
        }


@dataclass(frozen=True)
class LoadOutput:
    """A profile's [load]: a pin that switches a load off before the battery is flat."""

    pin: int
    inverted: bool = False  # the load is on while the pin is low
    off_v: float | None = None  # None takes the chemistry's
    on_v: float | None = None

    def to_board(self, battery: BatteryPack) -> dict[str, Any]:
        return {
            "pin": self.pin,
            "inverted": self.inverted,
            "off_mv": battery.millivolts(self.off_v, battery.cell.load_off_v),
            "on_mv": battery.millivolts(self.on_v, battery.cell.load_on_v),
        }

    def check(self, battery: BatteryPack) -> None:
        for name, volts in (("off_v", self.off_v), ("on_v", self.on_v)):
            check_between(f"The load's {name}", volts or 0, 0, 100)
        load, points = self.to_board(battery), battery.to_board()
        order = (points["min_mv"], load["off_mv"], load["on_mv"], points["absorption_mv"])
        if not order[0] < order[1] < order[2] < order[3]:
            lowest, off, on, absorption = (f"{mv / 1000:g} V" for mv in order)
            raise InputError(
                f"The load's off_v ({off}) must be below its on_v ({on}), and both between the "
                f"battery's lowest voltage ({lowest}) and its absorption voltage ({absorption})."
            )

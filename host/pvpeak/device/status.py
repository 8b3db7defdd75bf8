"""A board's telemetry, in SI units."""

from dataclasses import asdict, dataclass
from typing import Any

from pvpeak.device.fixed_model import FixedModel
from pvpeak.prefixes import PrefixedUnit
from pvpeak.text import printable

SENSOR_FAULTS = ("sensor", "wrong-sensor")
_MODELS: dict[tuple[str | None, str | None], str] = {
    ("pushed", None): "the pushed one",
    ("own", "uncalibrated"): "the board's own, since none has been pushed",
    ("own", "mismatch"): "the board's own, since the pushed one does not fit this panel",
    ("none", "uncalibrated"): "none yet: the board is about to build its own",
    ("none", "mismatch"): "none: the pushed one does not fit, so the board will build its own",
}


@dataclass(frozen=True)
class Status:
    """`light` and `warming_k` are relative to the calibration; None is not known."""

    time_s: float
    voltage_v: float
    current_a: float
    power_w: float
    duty: float
    state: str
    limit: str
    last_stop: str
    mode: str
    energy_j: float
    battery_v: float | None = None
    battery_a: float | None = None
    light: float | None = None
    warming_k: float | None = None
    irradiance_w_m2: float | None = None
    temp_cell_c: float | None = None
    held: bool = False  # by `pvpeak stop`
    battery_temp_c: float | None = None
    load_on: bool | None = None
    model: str | None = None  # the one in use: "pushed", "own" or "none"
    model_reason: str | None = None  # why not the pushed one: "uncalibrated", "mismatch", "tracker"
    flicker: bool | None = None  # True under a lamp, whose ripple the board then cancels

    @property
    def reason(self) -> str:
        """Why the output is off or held back, in words. Empty if it is neither."""
        if self.held:
            return REASONS["stopped"]
        name = self.last_stop if self.limit == "retrying" else self.limit
        return "" if name == "none" else REASONS.get(name, name)

    @property
    def measured(self) -> bool:
        """False while a sensor is lost, when the panel's values are given as 0."""
        return self.limit not in SENSOR_FAULTS

    def to_dict(self) -> dict[str, float | str]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def __str__(self) -> str:
        energy = _with_unit(self.energy_j / 3600, "Wh")
        rows = {
            "State": f"{self.state}: {self.reason}" if self.reason else self.state,
            "Panel": self._panel_text() if self.measured else "not measured",
            "Battery": _joined(
                (self.battery_v, "V"), (self.battery_a, "A"), (self.battery_temp_c, "°C")
            ),
            "Load": {None: "", True: "on", False: "off: the battery is low"}[self.load_on],
            "Mode": self.mode,
            "Model": _MODELS.get((self.model, self.model_reason), ""),
            "Estimated": _joined((self.irradiance_w_m2, "W/m²"), (self.temp_cell_c, "°C")),
            "Energy": f"{energy} in {self.time_s:,.0f} s since it started",
        }
        return "\n".join(f"{name:<11}{printable(text)}" for name, text in rows.items() if text)

    def _panel_text(self) -> str:
        readings = _joined((self.voltage_v, "V"), (self.current_a, "A"), (self.power_w, "W"))
        return f"{readings}, duty {self.duty:.1%}"


def _joined(*quantities: tuple[float | None, str]) -> str:
    return ", ".join(_with_unit(value, unit) for value, unit in quantities if value is not None)


def _with_unit(value: float, unit: str) -> str:
    if unit in ("°C", "W/m²"):
        return f"{value:z.4g} {unit}"
    return PrefixedUnit.suiting(value, unit).text(value)


def parse_status(fields: dict[str, str], model: FixedModel | None) -> Status:
    volts, amps = int(fields["mv"]) / 1e3, int(fields["ua"]) / 1e6
    extra: dict[str, Any] = {"held": fields.get("held") == "1"}
    extra |= {"model": fields.get("model"), "model_reason": fields.get("why")}
    if fields.get("btemp"):
        extra["battery_temp_c"] = int(fields["btemp"]) / 10
    if "flicker" in fields:
        extra["flicker"] = True
    if "load" in fields:
        extra["load_on"] = fields["load"] == "1"
    if fields["limit"] in SENSOR_FAULTS:
        volts = amps = 0.0  # the board repeats its last good reading, though its output is off
    elif "bmv" in fields:
        extra |= {"battery_v": int(fields["bmv"]) / 1e3, "battery_a": int(fields["bma"]) / 1e3}
    if "light" in fields and extra["model"] == "own":
        # Both are relative to the moment at which the board built its model.
        extra |= {"light": int(fields["light"]) / 1e3, "warming_k": int(fields["rise"]) / 10}
    elif "light" in fields and model is not None:
        warming = int(fields["rise"]) / 10
        light = model.irradiance_share(int(fields["light"]) / 1e3, warming)
        extra |= {"light": round(light, 4), "warming_k": warming}
        if model.sun:
            extra["irradiance_w_m2"] = round(light * model.sun, 1)
        if model.temp_cell is not None:
            extra["temp_cell_c"] = round(model.temp_cell + warming, 1)
    return Status(
        int(fields["t"]) / 1e3,
        volts,
        amps,
        round(volts * amps, 9),
        int(fields["duty"]) / 1e4,
        fields["state"],
        fields["limit"],
        fields["stop"],
        fields["mode"],
        int(fields["mj"]) / 1e3,
        **extra,
    )


# What each reason for not running means, and what to do about it.
REASONS = {
    "dark": "the panel is dark or not connected",
    "no-power": "the panel gives no current: check the light, the wiring and the stage",
    "panel-low": "the panel's voltage is too close to the battery's for a buck stage",
    "panel-high": "the panel's voltage is above the battery's, which a boost stage cannot control",
    "panel-voltage": "the panel's voltage is outside the profile's limits",
    "panel-current": "the panel's current is at its limit, or beyond what the shunt spans",
    "battery-voltage": "the battery is at its charge voltage",
    "battery-current": "the battery is at its charge current",
    "over-voltage": "the output is above the battery's maximum: is the battery connected?",
    "no-battery": "the battery is missing, or too flat to charge safely",
    "full": "the battery is full",
    "reverse-current": "current flows into the panel: it is dark, or IN+ and IN- are swapped",
    "sensor": "a current sensor does not answer: run pvpeak doctor",
    "wrong-sensor": "a current sensor is not the chip that the profile names",
    "settings": "the stored set points were damaged: give them again with pvpeak set",
    "stopped": "the output is stopped until you run pvpeak start",
    "too-cold": "the battery is too cold to charge",
    "too-hot": "the battery is too hot to charge",
    "probe-missing": "the battery's temperature probe does not answer: check its wires",
    "probe-shorted": "the battery's temperature probe is shorted: check its wires",
    "probe-implausible": "the battery's temperature probe gives an impossible reading: check it",
    "wake-ended": "the battery did not wake: check that it is connected, and its protection",
    "command": "it was told to stop",
    "retrying": "it waits before it tries again",
    "soft-start": "it takes up power slowly, so as not to overshoot a limit",
    "starting": "it is starting",
}

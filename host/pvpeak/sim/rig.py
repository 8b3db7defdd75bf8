"""A simulated rig: its panel, stage, battery and sensor, built in or from a TOML file."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pvpeak.device.profiles import profile
from pvpeak.device.profiles.batteries import CHEMISTRIES, Battery
from pvpeak.documents import build, read_toml, reject_unknown_keys
from pvpeak.errors import InputError, check_between
from pvpeak.text import quoted

RIG_FORMAT = 1
_BUCK_HEADROOM = 1.05  # the duty stops short of 1
_LEAST_SIGNAL = 30  # times the noise, below which a sweep shows no knee


def _check_range(spec: object, low: float, high: float, *keys: str) -> None:
    for key in keys:
        value = getattr(spec, key)
        if value is not None:
            check_between(key, value, low, high)


@dataclass(frozen=True)
class PanelSpec:
    """A De Soto panel under pvlib's names, or the measured curve in the file `curve`."""

    I_L_ref: float = 2.45
    I_o_ref: float = 5.5e-10
    a_ref: float = 0.98
    R_s: float = 0.55
    R_sh_ref: float = 300.0
    alpha_sc: float = 0.0015
    cells_in_series: int = 36
    substrings: int = 2
    curve: str | None = None
    heating_k_per_w_m2: float = 0.03
    thermal_lag_s: float = 300.0

    def __post_init__(self) -> None:
        _check_range(self, 1e-6, 100, "I_L_ref")
        _check_range(self, 1e-30, self.I_L_ref / 10, "I_o_ref")
        _check_range(self, 0.005, 20, "a_ref")
        _check_range(self, 0, 1e4, "R_s")
        _check_range(self, 0.01, 1e15, "R_sh_ref")
        _check_range(self, -1, 1, "alpha_sc")
        _check_range(self, 1, 1000, "cells_in_series")
        _check_range(self, 1, 12, "substrings")
        _check_range(self, 0, 0.1, "heating_k_per_w_m2")
        _check_range(self, 1, 1e5, "thermal_lag_s")


@dataclass(frozen=True)
class StageSpec:
    kind: str = "buck"
    duty_steps: int = 1024
    settling_s: float = 0.002
    load_ohm: float = 2.0
    capacitor_f: float = 220e-6

    def __post_init__(self) -> None:
        _check_range(self, 16, 65536, "duty_steps")
        _check_range(self, 1e-6, 1, "settling_s")
        _check_range(self, 1e-3, 1e6, "load_ohm")
        _check_range(self, 1e-9, 1, "capacitor_f")


@dataclass(frozen=True)
class BatterySpec:
    """Stiff and never full, unless it has a chemistry and a capacity."""

    voltage: float = 12.6
    chemistry: str | None = None
    capacity_ah: float | None = None
    cells: int | None = None  # by default, as many as come nearest to `voltage`
    state_of_charge: float = 0.5
    load_a: float = 0.0

    def __post_init__(self) -> None:
        _check_range(self, 0.1, 100, "voltage")
        _check_range(self, 0, 1, "state_of_charge")
        _check_range(self, 0, 100, "load_a")
        if (self.chemistry is None) != (self.capacity_ah is None):
            raise InputError("A battery needs both a chemistry and a capacity_ah, or neither.")

    def charged(self) -> Battery | None:
        """Return the battery as the board's profile describes it."""
        if self.chemistry is None or self.capacity_ah is None:
            return None
        cell = CHEMISTRIES.get(self.chemistry)
        usual = max(1, round(self.voltage / (0.97 * cell.recharge_v))) if cell else 1
        return Battery(
            self.chemistry, usual if self.cells is None else self.cells, self.capacity_ah
        )


@dataclass(frozen=True)
class SensorSpec:
    """The panel's sensor. The output's, where there is one, differs only in its shunt."""

    chip: str = "ina219"
    shunt_ohm: float = 0.1
    output_shunt_ohm: float = 0.02
    voltage_noise: float = 0.008
    current_noise: float = 0.002
    voltage_gain: float = 1.005
    current_gain: float = 0.995
    current_offset: float = 0.001

    def __post_init__(self) -> None:
        _check_range(self, 0, 10, "voltage_noise", "current_noise")
        _check_range(self, 0.5, 2, "voltage_gain", "current_gain")
        _check_range(self, -1, 1, "current_offset")


@dataclass(frozen=True)
class Rig:
    panel: PanelSpec = field(default_factory=PanelSpec)
    stage: StageSpec = field(default_factory=StageSpec)
    battery: BatterySpec = field(default_factory=BatterySpec)
    sensor: SensorSpec = field(default_factory=SensorSpec)

    def profile(self) -> profile.Profile:
        """Return the profile that a user would write for this rig."""
        battery = self.battery.charged()
        synchronous = self.stage.kind == "sync-buck"
        output = profile.Sensor(self.sensor.chip, 0x41, self.sensor.output_shunt_ohm)
        return profile.Profile(
            name="simulator",
            chip="rp2040",
            i2c=profile.Bus(bus=0, sda=4, scl=5),
            stage=profile.Stage(
                self.stage.kind, pwm_pin=15, enable_pin=14 if synchronous else None
            ),
            sensor=profile.Sensor(self.sensor.chip, 0x40, self.sensor.shunt_ohm),
            panel=profile.Panel(self.panel.substrings),
            output_sensor=output if battery or synchronous else None,
            battery=battery,
        )

    def obstacles(self, v_oc: float, v_mp: float, i_mp: float) -> dict[str, str]:
        """Return what keeps this rig from a panel's peak, by name, each with the key to change."""
        stage, sensor, battery_v = self.stage, self.sensor, self.battery.voltage
        key = "voltage"
        if battery := self.battery.charged():
            battery_v, key = 0.97 * battery.to_board()["recharge_mv"] / 1000, "cells"
        chip = profile.Sensor(sensor.chip, shunt_ohm=sensor.shunt_ohm)
        step_a = profile.SENSOR_CHIPS[sensor.chip].shunt_step_v / sensor.shunt_ohm
        bus_v = v_mp - i_mp * sensor.shunt_ohm
        peak = f"The panel's peak, {i_mp:.3g} A at {v_mp:.3g} V,"
        found = {}
        if v_oc > chip.max_v:
            found["voltage"] = (
                f"The panel reaches {v_oc:.3g} V, and an {sensor.chip} bears {chip.max_v:g} V. "
                'Use a panel of lower voltage, or up to 36 V set chip = "ina226" under [sensor].'
            )
        if i_mp > 0.9 * chip.max_a:
            found["current"] = (
                f"{peak} needs more than the sensor's span of {chip.max_a:.3g} A. "
                f"Set shunt_ohm under [sensor] to {0.6 * sensor.shunt_ohm * chip.max_a / i_mp:.2g}."
            )
        if i_mp < _LEAST_SIGNAL * max(sensor.current_noise, step_a):
            found["noise"] = (
                f"{peak} is lost in the sensor's noise and steps. "
                "Under [sensor], raise shunt_ohm, and lower current_noise and current_offset."
            )
        if stage.kind.endswith("buck") and bus_v < _BUCK_HEADROOM * battery_v:
            found["stage"] = (
                f"{peak} is too low for a buck stage into {battery_v:g} V. "
                f"Lower {key} under [battery], or choose another kind under [stage]."
            )
        if stage.kind == "boost" and bus_v > battery_v:
            found["stage"] = (
                f"{peak} is too high for a boost stage into {battery_v:g} V. "
                f"Raise {key} under [battery], to above {v_oc:.3g} V."
            )
        if stage.kind == "load" and bus_v < i_mp * stage.load_ohm:
            found["stage"] = (
                f"{peak} needs a load of {v_mp / i_mp:.3g} Ω, shunt included. "
                "Lower load_ohm under [stage], or shunt_ohm under [sensor]."
            )
        return found

    def unusual_keys(self) -> list[str]:
        """Return the keys whose values are not the reference rig's."""
        return [
            key
            for name, table in vars(self).items()
            for key, value in vars(table).items()
            if value != getattr(getattr(REFERENCE, name), key)
        ]

    def changed(self, **tables: dict[str, Any]) -> "Rig":
        """Return the rig with other values, as in `changed(stage={"kind": "boost"})`."""
        parts = {name: replace(getattr(self, name), **keys) for name, keys in tables.items()}
        return replace(self, **parts)


REFERENCE = Rig()

# The RTC France cell's best single-diode fit (33 °C, 1000 W/m²), carried to 25 °C by De Soto's law.
_RTC_FRANCE = PanelSpec(
    I_L_ref=0.757748,
    I_o_ref=8.3739e-8,
    a_ref=0.037955,
    R_s=0.036547,
    R_sh_ref=52.8898,
    alpha_sc=0.00038,
    cells_in_series=1,
    substrings=1,
)

RIGS = {
    "reference": REFERENCE,
    "shading": REFERENCE.changed(panel={"substrings": 3}, battery={"voltage": 3.7}),
    "cell": replace(REFERENCE, panel=_RTC_FRANCE).changed(
        stage={"kind": "load", "load_ohm": 0.1, "capacitor_f": 2200e-6},
        sensor={"voltage_noise": 0.001, "current_noise": 0.0005},
    ),
    "starter": REFERENCE.changed(stage={"kind": "load"}),
    "boost": REFERENCE.changed(stage={"kind": "boost"}, battery={"voltage": 25.2}),
    "charger": REFERENCE.changed(
        stage={"kind": "sync-buck"}, battery={"chemistry": "agm", "capacity_ah": 7.0}
    ),
}


def load_rig(name: str) -> Rig:
    """Return the built-in rig of that name, or the one in that file."""
    if name in RIGS:
        return RIGS[name]
    path = Path(name)
    if not path.exists() and not path.suffix:
        raise InputError(f"The rig {quoted(name)} is no file, nor one of {', '.join(RIGS)}.")
    document = read_toml(path)
    tables = {name: type(part) for name, part in vars(REFERENCE).items()}
    reject_unknown_keys(document, ["format", *tables], name)
    if document.pop("format", RIG_FORMAT) != RIG_FORMAT:
        raise InputError(f"{name} is not in rig format {RIG_FORMAT}. Upgrade pvpeak to read it.")
    try:
        rig = Rig(**{key: build(tables[key], table, f"[{key}]") for key, table in document.items()})
        rig.profile()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if rig.panel.curve is None:
        return rig
    curve = _beside(path, rig.panel.curve)
    if not Path(curve).is_file():
        raise InputError(
            f"{name}: the curve {quoted(rig.panel.curve)} is no file beside it, nor in the working "
            "folder. Check its name."
        )
    return rig.changed(panel={"curve": curve})


def _beside(rig_path: Path, name: str) -> str:
    """A relative name is looked for beside the rig's file first, then in the working folder."""
    near = rig_path.parent / name
    return str(near if near.exists() else name)

"""Putting a user's panel on a rig, with a stage and a sensor that suit it."""

from dataclasses import dataclass, replace
from math import floor, log10

from pvpeak.device.profiles.drivers import SENSOR_CHIPS
from pvpeak.errors import InputError
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.rig.built_in import REFERENCE
from pvpeak.sim.rig.obstacles import BUCK_HEADROOM
from pvpeak.sim.rig.panel import PanelSpec
from pvpeak.sim.rig.parts import SensorSpec, StageSpec
from pvpeak.sim.rig.rig import Rig

_SUN_W_M2 = 1000.0
_INDOORS_W_M2 = 20.0  # weather that never passes this is a room's, and the parts are sized for it
_CLOUD_EDGE = 1.3  # the brightest light, over the sun's
_DULL = 0.1  # the least light in which the peak must be in reach, over the sun's
_COLD_C, _MILD_C, _HOT_C = 0.0, 40.0, 70.0

_BATTERIES_V = (25.2, 12.6, 3.7)
_FINE_CHIP, _FINE_BELOW_V = "ina226", 10.0  # an INA219's 4 mV steps are coarse for a small panel
_LARGEST_DROP = 0.1  # across the shunt, over the voltage at the peak
_LOAD_SHARE = 0.25  # of the panel's resistance at its peak
_LOAD_HZ, _LOAD_RIPPLE = 20_000, 0.03


@dataclass(frozen=True)
class _Points:
    v_oc: float
    i_sc: float
    v_mp: float
    i_mp: float


def rig_to_suit(panel: PanelSpec, brightest: float) -> Rig:
    """Return the reference rig, scaled to this panel in weather of at most this many W/m²."""
    light = brightest if 0 < brightest < _INDOORS_W_M2 else _SUN_W_M2
    usual = _points(panel, light, 25.0)
    cold, hot = (_points(panel, _CLOUD_EDGE * light, temp_c) for temp_c in (_COLD_C, _HOT_C))
    sensor = _sensor(usual, cold.v_oc, max(cold.i_sc, hot.i_sc))
    lowest_v = min(hot.v_mp, _points(panel, _DULL * light, _MILD_C).v_mp)
    lowest_v -= hot.i_mp * sensor.shunt_ohm
    rig = replace(REFERENCE, panel=panel, sensor=sensor)
    for battery_v in _BATTERIES_V:
        if lowest_v > BUCK_HEADROOM * battery_v:
            return rig.changed(battery={"voltage": battery_v})
    load_ohm = _round_down(_LOAD_SHARE * usual.v_mp / usual.i_mp)
    farads = _round_down(usual.i_mp / (_LOAD_HZ * _LOAD_RIPPLE * usual.v_mp))
    stage = StageSpec(
        "load", pwm_hz=_LOAD_HZ, load_ohm=min(load_ohm, 1e6), capacitor_f=max(farads, 1e-9)
    )
    return replace(rig, stage=stage)


def describe_parts(rig: Rig) -> str:
    """Return "a buck into 12.6 V, and an INA219 with a shunt of 0.1 Ω"."""
    stage = f"a {rig.stage.kind} into {rig.battery.voltage:g} V"
    if rig.stage.kind == "load":
        stage = f"a switched load of {rig.stage.load_ohm:g} Ω"
    return f"{stage}, and an {rig.sensor.chip.upper()} with a shunt of {rig.sensor.shunt_ohm:g} Ω"


def _sensor(usual: _Points, highest_v: float, highest_a: float) -> SensorSpec:
    enough = [(chip.max_v, name) for name, chip in SENSOR_CHIPS.items() if chip.max_v > highest_v]
    if not enough:
        raise InputError(
            f"The panel reaches {highest_v:.3g} V in the cold, and no sensor here measures more "
            f"than {max(chip.max_v for chip in SENSOR_CHIPS.values()):g} V. Simulate one module "
            "of the string, or a part of the module.",
            code="voltage-too-high",
        )
    chip = _FINE_CHIP if highest_v < _FINE_BELOW_V else min(enough)[1]
    largest_v = min(SENSOR_CHIPS[chip].shunt_span_v, _LARGEST_DROP * usual.v_mp)
    # The noise stands for the converter's ripple, so it keeps its share of the signal.
    reference, like = REFERENCE.sensor, _points(REFERENCE.panel, _SUN_W_M2, 25.0)
    volts, amps = usual.v_oc / like.v_oc, usual.i_sc / like.i_sc
    return replace(
        reference,
        chip=chip,
        shunt_ohm=min(max(_round_down(largest_v / highest_a), 0.001), 1000.0),
        voltage_noise=reference.voltage_noise * volts,
        current_noise=reference.current_noise * amps,
        current_offset=reference.current_offset * amps,
    )


def _points(spec: PanelSpec, light: float, temp_c: float) -> _Points:
    panel = build_panel(spec)
    panel.expose([light], [temp_c])
    i_mp = panel.peak_w / panel.peak_v if panel.peak_v else 0.0
    return _Points(panel.open_v(), panel.current(0.0, 1e-6), panel.peak_v, i_mp)


def _round_down(value: float) -> float:
    """Return the next value below that can be bought: 1, 2 or 5 times a power of ten."""
    exponent = floor(log10(value))
    return float(f"{max(digit for digit in (1, 2, 5) if digit <= value / 10**exponent)}e{exponent}")

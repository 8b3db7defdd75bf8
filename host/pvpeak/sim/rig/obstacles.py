"""What keeps a rig from its panel's peak."""

from pvpeak.device.profiles import profile
from pvpeak.sim.rig.built_in import REFERENCE
from pvpeak.sim.rig.rig import Rig

_BUCK_HEADROOM = 1.05  # the duty stops short of 1
_LEAST_SIGNAL = 30  # times the noise, below which a sweep shows no knee


def obstacles_at(rig: Rig, v_oc: float, v_mp: float, i_mp: float) -> dict[str, str]:
    """Return what keeps this rig from a panel's peak, by name, each with the key to change."""
    stage, sensor, battery_v = rig.stage, rig.sensor, rig.battery.voltage
    key = "voltage"
    if battery := rig.battery.charged():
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


def unusual_keys(rig: Rig) -> list[str]:
    """Return the keys whose values are not the reference rig's."""
    return [
        key
        for name, table in vars(rig).items()
        for key, value in vars(table).items()
        if value != getattr(getattr(REFERENCE, name), key)
    ]

"""What keeps a rig from its panel's peak, each with the key to change."""

from collections import defaultdict
from collections.abc import Iterator

from pvpeak.device.profiles.drivers import SENSOR_CHIPS, sensor_for
from pvpeak.errors import Notice
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.heat import rise_k
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.rig.built_in import REFERENCE
from pvpeak.sim.rig.rig import Rig

BUCK_HEADROOM = 1.05  # the duty stops short of 1
_USABLE_SPAN = 0.9  # of the sensor's
_LEAST_SIGNAL = 30  # times the noise, below which a sweep shows no knee
_NOTABLE_SHARE = 0.02  # of a run's energy


class ObstacleCount:
    """Adds up, from moments spread evenly over a run, the power that each obstacle stood before."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._total_w = 0.0
        self._blocked_w: defaultdict[str, float] = defaultdict(float)
        self._brightest: dict[str, tuple[float, Notice]] = {}

    def add(self, panel: Panel, missed_the_peak: bool) -> None:
        self._total_w += panel.peak_w
        for obstacle in _obstacles_to(self._rig, panel) if missed_the_peak else ():
            self._blocked_w[obstacle.code] += panel.peak_w
            found = panel.peak_w, obstacle
            self._brightest[obstacle.code] = max(found, self._brightest.get(obstacle.code, found))

    def notable(self) -> list[Notice]:
        least_w = _NOTABLE_SHARE * self._total_w
        return [self._brightest[code][1] for code, w in self._blocked_w.items() if w > least_w]


def obstacles_under(rig: Rig, lights: list[float], air_c: float) -> list[Notice]:
    """Return the obstacles in steady weather."""
    panel = build_panel(rig.panel)
    panel.expose(lights, [air_c + rise_k(rig.panel, light) for light in lights])
    return _obstacles_to(rig, panel)


def obstacles_at(rig: Rig, v_oc: float, v_mp: float, i_mp: float) -> list[Notice]:
    peak = f"The panel's peak, {i_mp:.3g} A at {v_mp:.3g} V,"
    return [*_in_the_sensor(rig, peak, v_oc, i_mp), *_in_the_stage(rig, peak, v_mp, i_mp)]


def unusual_keys(rig: Rig) -> list[str]:
    """Return the keys whose values are not the reference rig's."""
    return [
        key
        for name, table in vars(rig).items()
        for key, value in vars(table).items()
        if value != getattr(getattr(REFERENCE, name), key)
    ]


def _obstacles_to(rig: Rig, panel: Panel) -> list[Notice]:
    if panel.peak_w <= 0 or panel.peak_v <= 0:
        return []
    return obstacles_at(rig, panel.open_v(), panel.peak_v, panel.peak_w / panel.peak_v)


def _in_the_sensor(rig: Rig, peak: str, v_oc: float, i_mp: float) -> Iterator[Notice]:
    sensor = rig.sensor
    chip = SENSOR_CHIPS[sensor.chip]
    if v_oc > chip.max_v:
        yield Notice(
            f"The panel reaches {v_oc:.3g} V, and an {sensor.chip.upper()} measures "
            f"{chip.max_v:g} V. Use {sensor_for(v_oc)}: set chip under [sensor].",
            "voltage-too-high",
        )
    span_a = chip.shunt_span_v / sensor.shunt_ohm
    if i_mp > _USABLE_SPAN * span_a:
        yield Notice(
            f"{peak} needs more than the sensor's span of {span_a:.3g} A. "
            f"Set shunt_ohm under [sensor] to {0.6 * chip.shunt_span_v / i_mp:.2g}.",
            "current-too-high",
        )
    if i_mp < _LEAST_SIGNAL * max(sensor.current_noise, chip.shunt_step_v / sensor.shunt_ohm):
        yield Notice(
            f"{peak} is lost in the sensor's noise and steps. "
            "Under [sensor], raise shunt_ohm, and lower current_noise and current_offset.",
            "current-too-low",
        )


def _in_the_stage(rig: Rig, peak: str, v_mp: float, i_mp: float) -> Iterator[Notice]:
    stage, battery_v = rig.stage, rig.battery.voltage
    key = "voltage"
    if battery := rig.battery.charged():
        battery_v, key = 0.97 * battery.to_board()["recharge_mv"] / 1000, "cells"
    output_v = battery_v + (0.0 if stage.inductor_h is None else stage.diode_v)
    bus_v = v_mp - i_mp * rig.sensor.shunt_ohm
    if stage.kind.endswith("buck") and bus_v < BUCK_HEADROOM * output_v:
        yield Notice(
            f"{peak} is too low for a buck stage into a battery of {battery_v:.3g} V. "
            f"Lower {key} under [battery], or choose a boost under [stage].",
            "panel-low",
        )
    if stage.kind == "boost" and bus_v > output_v:
        yield Notice(
            f"{peak} is too high for a boost stage into a battery of {battery_v:.3g} V. "
            f"Raise {key} under [battery], or choose a buck under [stage].",
            "panel-high",
        )
    if stage.kind == "load" and bus_v < i_mp * stage.load_ohm:
        yield Notice(
            f"{peak} needs a load of {v_mp / i_mp:.3g} Ω, shunt included. "
            "Lower load_ohm under [stage], or shunt_ohm under [sensor].",
            "load-too-light",
        )

"""The starter load in ngspice: its part values, and the simulator's averaged model of it."""

from dataclasses import asdict

import pytest

from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS
from pvpeak.weather.weather import steady
from tests.boards.spice import needs_ngspice, ngspice

pytestmark = needs_ngspice

PWM_HZ = load_profile("pico").stage.pwm_hz
SETTLED_S = 0.005
PEAK_DUTY = 0.265
# Assumed for real parts. `ideal` divides the MOSFET's resistance and capacitances.
REAL = {"esr_ohm": 0.02, "winding_h": 1e-6, "ideal": 1}
IDEAL = {"esr_ohm": 1e-4, "winding_h": 1e-9, "ideal": 100}


def averaged(name, duty, seconds):
    """Return the simulator's plant this long after a step from open circuit, at 25 °C."""
    rig = RIGS[name].changed(panel={"heating_k_per_w_m2": 0.0}, stage={"duty_steps": 65536})
    plant = Plant(rig, steady(1000, air_c=25))
    plant.drive(0, duty)
    plant.advance(seconds * 1e6)
    return plant


def switched(name, duty, seconds, parts):
    """Return ngspice's measurements over the last cycle before that time."""
    rig = RIGS[name]
    values = asdict(rig.panel) | asdict(rig.stage) | parts | {"shunt_ohm": rig.sensor.shunt_ohm}
    values |= {"duty": duty, "pwm_hz": PWM_HZ, "end_s": seconds}
    values["start_v"] = averaged(name, 0, 0).bus_v
    result = ngspice("starter_load.cir", values)
    print(name, f"duty {duty}:", ", ".join(f"{key} {value:.4g}" for key, value in result.items()))
    return result


@pytest.mark.parametrize("name", ["starter", "cell"])
@pytest.mark.parametrize(
    ("duty", "seconds"), [(0.1, SETTLED_S), (0.25, SETTLED_S), (0.9, SETTLED_S), (0.5, 0.0005)]
)
def test_with_ideal_parts_the_averaged_model_is_the_circuit(name, duty, seconds):
    circuit = switched(name, duty, seconds, IDEAL)
    plant = averaged(name, duty, seconds - 0.5 / PWM_HZ)
    print(f"averaged: panel_v {plant.panel_v:.4g}, panel_a {plant.amps:.4g}")
    tolerance = 0.005 if seconds == SETTLED_S else 0.02
    assert plant.panel_v == pytest.approx(circuit["panel_v"], rel=tolerance)
    assert plant.amps == pytest.approx(circuit["panel_a"], rel=tolerance)


def test_with_real_parts_the_peak_is_where_the_averaged_model_has_it():
    circuit = switched("starter", PEAK_DUTY, SETTLED_S, REAL)
    plant = averaged("starter", PEAK_DUTY, SETTLED_S)
    print(f"averaged: panel_v {plant.panel_v:.4g}, peak_w {plant.panel.peak_w:.4g}")
    assert plant.panel_v == pytest.approx(circuit["panel_v"], rel=0.02)
    assert circuit["panel_w"] > 0.998 * plant.panel.peak_w  # ripple costs next to nothing


@pytest.mark.parametrize("duty", [0.05, PEAK_DUTY, 0.5, 0.95])
def test_the_parts_stay_within_the_ratings_in_the_guide(duty):
    circuit = switched("starter", duty, SETTLED_S, REAL)
    assert circuit["capacitor_a"] < 4
    assert circuit["resistor_w"] < 100 / 2
    assert circuit["mosfet_w"] < 1.5
    assert circuit["drain_v"] < 0.8 * 30
    assert circuit["pin_a"] < 0.015

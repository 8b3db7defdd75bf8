"""The stages of real parts, against physics. tests/boards compares them with ngspice."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import steady


def at_25_c(rig, light):
    rig = rig.changed(panel={"heating_k_per_w_m2": 0.0}, stage={"duty_steps": 60000})
    return Plant(rig, steady(light, air_c=25))


@pytest.mark.parametrize(("duty", "volts"), [(0.10, 18.07), (0.15, 15.52)])
def test_the_boost_in_light_load_rests_where_another_ngspice_model_has_it(duty, volts):
    plant = at_25_c(RIGS["real-boost"], 80)
    plant.drive(0, duty)
    plant.advance(1e6)
    assert plant.panel_v == pytest.approx(volts, rel=0.005)


def test_a_burst_into_the_empty_output_gains_volts_times_time_over_the_inductance():
    plant = at_25_c(RIGS["real-charger"].changed(stage={"dead_time_s": 0.0}), 800)
    open_v = plant.panel_v
    plant.drive(0, 0.6, enabled=False)
    plant.drive(1000, 0.6, enabled=True)
    plant.drive(1020, 0.6, enabled=False)
    plant.advance(2000)
    assert plant.stage.peak_inductor_a == pytest.approx(open_v * 0.6 * 20e-6 / 100e-6, rel=0.03)
    assert plant.stage.inductor_a == 0


def test_enabling_before_the_duty_is_set_shorts_a_full_output():
    def peak_a(*writes):
        plant = at_25_c(RIGS["real-charger"], 800)
        plant.stage.output_v = 13.0
        for time_us, duty, enabled in writes:
            plant.drive(time_us, duty, enabled)
        plant.advance(5000)
        return plant.stage.peak_inductor_a

    assert peak_a((0, 0.6, False), (100, 0.6, True)) < 1
    assert peak_a((0, 0.0, True), (100, 0.6, True)) > 10


def test_the_battery_gets_what_the_shunt_the_winding_and_the_diodes_leave():
    plant = at_25_c(RIGS["real-buck"], 800)
    plant.drive(0, 0.8)
    plant.advance(1e5)
    harvested_j, delivered_j = plant.harvested_j, plant.delivered_j
    plant.advance(11e5)
    inductor_a = plant.amps / 0.8
    lost_w = 0.1 * plant.amps**2 + 0.06 * inductor_a**2 + 0.45 * inductor_a * (0.2 + 1)
    assert plant.delivered_j - delivered_j == pytest.approx(
        plant.harvested_j - harvested_j - lost_w, rel=1e-4
    )
    assert plant.battery.volts == pytest.approx(12.6 + 0.1 * inductor_a)


def test_the_blocking_diode_keeps_the_battery_out_of_a_dark_panel():
    plant = at_25_c(RIGS["real-charger"], 0)
    plant.drive(0, 0.55)
    plant.advance(1e6)
    assert plant.delivered_j == 0
    assert plant.panel_v < 0.01


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


STAGES = st.fixed_dictionaries(
    {
        "kind": st.sampled_from(["buck", "sync-buck", "boost"]),
        "inductor_h": between(10e-6, 220e-6),
        "input_capacitor_f": between(100e-6, 1500e-6),
        "output_capacitor_f": between(100e-6, 1500e-6),
        "pwm_hz": st.integers(30_000, 100_000),
        "dead_time_s": st.sampled_from([0.0, 520e-9]),
    }
)
# How long each lasts in µs, the duty, and whether the stage is enabled and the battery plugged in.
MOVES = st.lists(st.tuples(between(20, 5e4), st.floats(0, 1), st.booleans(), st.booleans()))


@settings(max_examples=30)
@given(STAGES, st.floats(3.7, 25), between(5, 1000), MOVES)
def test_no_circuit_delivers_more_than_it_took_and_held(stage, battery_v, light, moves):
    plant = at_25_c(REFERENCE.changed(stage=stage, battery={"voltage": battery_v}), light)
    held_j = stage["input_capacitor_f"] * plant.bus_v**2 / 2
    if stage["kind"] == "boost":
        held_j += stage["output_capacitor_f"] * battery_v**2 / 2
    now_us = 0.0
    for span_us, duty, enabled, plugged in moves[:10]:
        plant.drive(now_us, duty, enabled)
        plant.battery.plugged = plugged or not now_us
        now_us += span_us
        plant.advance(now_us)
        assert plant.harvested_j <= plant.available_j * (1 + 1e-9)
        assert plant.delivered_j <= 1.01 * (plant.harvested_j + held_j)

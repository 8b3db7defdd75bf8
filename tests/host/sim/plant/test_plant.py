"""The ideal stages, the heat, the light and the energy, against the equations integrated finely."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather, steady


@pytest.mark.parametrize(("rig", "volts"), [("reference", 12.6 / 0.75), ("boost", 25.2 * 0.25)])
def test_a_converter_holds_its_ratio(rig, volts):
    plant = Plant(RIGS[rig], steady(800))
    plant.drive(0, 0.75)
    plant.advance(1e5)
    assert plant.bus_v == pytest.approx(volts)
    assert plant.panel_v == pytest.approx(volts + 0.1 * plant.amps)


@pytest.mark.parametrize(
    ("rig", "light", "duty"), [("reference", 800, 0.875), ("starter", 50, 1 / 64)]
)
def test_the_way_from_open_circuit_and_its_energy_match_a_fine_integration(rig, light, duty):
    plant = Plant(RIGS[rig], steady(light))

    def change(_, state):
        amps = plant.panel.current(state[0], 0.1)
        if rig == "starter":
            slope = (amps - duty * state[0] / 2.0) / 220e-6
        else:
            slope = (12.6 / duty - state[0]) / 0.002
        return [slope, (state[0] + 0.1 * amps) * amps]

    volts, joules = solve_ivp(change, (0, 0.03), [plant.bus_v, 0], rtol=1e-9, atol=1e-12).y[:, -1]
    plant.drive(0, duty)
    plant.advance(30_000)
    assert plant.bus_v == pytest.approx(volts, rel=5e-3)
    assert plant.harvested_j == pytest.approx(joules, rel=5e-3)
    assert plant.harvested_j < plant.available_j


def test_a_synchronous_buck_drives_current_into_a_dark_panel():
    plant = Plant(RIGS["charger"], steady(0))
    plant.drive(0, 0.55)
    plant.advance(1e5)
    assert plant.amps < -0.5


def test_the_cells_heat_with_a_time_constant_of_five_minutes():
    plant = Plant(REFERENCE, Weather.through([(0, 0), (0.001, 1000), (999, 1000)]))
    assert plant.temps_c == [20]
    plant.advance(300e6)
    assert plant.temps_c[0] == pytest.approx(20 + 30 * (1 - 1 / math.e), abs=0.02)


def test_a_lamp_makes_the_current_ripple_as_its_light_does():
    plant = Plant(RIGS["starter"].changed(lamp={"flicker": 0.3, "flicker_hz": 120}), steady(500))
    plant.drive(0, 1.0)  # near short circuit, where the current is in proportion to the light
    plant.advance(49_900)
    times_s, amps = np.arange(0.05, 0.1, 1e-4), []
    for time_s in times_s:
        plant.advance(time_s * 1e6)
        amps.append(plant.amps)
    light = 1 + 0.3 * np.sin(math.tau * 120 * times_s)
    assert amps == pytest.approx(list(np.mean(amps) * light), rel=0.02)


def test_a_jump_in_the_light_comes_when_the_weather_has_it():
    plant = Plant(REFERENCE, Weather.through([(0, 100), (0.47, 100), (0.4701, 1000), (9, 1000)]))
    dim_w = plant.panel.peak_w
    plant.advance(0.5e6)
    assert plant.available_j == pytest.approx(0.47 * dim_w + 0.03 * plant.panel.peak_w, rel=0.015)

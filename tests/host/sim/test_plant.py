"""The simulated stages, heating, sensors and energy, against the equations integrated finely."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.plant.sensors import MASK
from pvpeak.sim.plant.sensors.monitor import BUS, CALIBRATION, CONFIG, CURRENT, POWER, SHUNT
from pvpeak.sim.rig import REFERENCE, RIGS, SensorSpec
from pvpeak.weather.weather import Weather, steady

EXACT = REFERENCE.changed(sensor=vars(SensorSpec("ina219", 0.1, 0.02, 0, 0, 1, 1, 0)))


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


def loaded(rig=EXACT):
    plant = Plant(rig, steady(800))
    plant.drive(0, 0.75)
    plant.advance(1e5)
    return plant, plant.sensor


def test_an_ina219_converts_when_asked_in_the_datasheets_time():
    plant, chip = loaded()
    assert chip.read(CONFIG) == 0x399F
    chip.write(CALIBRATION, 4097, 1e5)
    chip.write(CONFIG, 0x3DDB, 1e5)
    plant.run_sensors(1e5 + 8500)
    assert not chip.read(BUS) & 2
    plant.run_sensors(1e5 + 8530)
    assert chip.read(BUS) == 16800 // 4 << 3 | 2
    assert chip.read(SHUNT) == chip.read(CURRENT) == round(plant.amps * 1e4)
    assert chip.read(POWER) == pytest.approx(16.8 * plant.amps / 2e-3, abs=1)
    assert not chip.read(BUS) & 2


@pytest.mark.parametrize(("config", "shunt", "bus"), [(0x019F, 4000, 4000), (0x299F, 8000, 4200)])
def test_an_ina219_clips_at_its_ranges(config, shunt, bus):
    plant, chip = loaded()
    chip.write(CONFIG, config, 1e5)
    plant.run_sensors(2e5)
    assert (chip.read(SHUNT), chip.read(BUS) >> 3) == (shunt, bus)


def test_an_ina226_has_its_own_steps_and_flag():
    _, chip = loaded(EXACT.changed(sensor={"chip": "ina226"}))
    assert (chip.read(CONFIG), chip.read(0xFE)) == (0x4127, 0x5449)
    assert (chip.read(BUS), chip.read(SHUNT)) == (round(16.8 / 1.25e-3), 32767)
    assert (chip.read(MASK), chip.read(MASK)) == (8, 0)


def test_readings_have_the_rigs_gains_offset_and_noise():
    plant, chip = loaded(REFERENCE)
    readings = []
    for step in range(2, 4000):
        plant.run_sensors(step * 1e5)
        readings.append(((chip.read(BUS) >> 3) * 4e-3, chip.read(SHUNT) * 1e-4))
    means = [16.8 * 1.005, plant.amps * 0.995 + 0.001]
    assert np.mean(readings, axis=0) == pytest.approx(means, abs=4e-4)
    assert np.std(readings, axis=0) == pytest.approx([0.008, 0.002], rel=0.05)

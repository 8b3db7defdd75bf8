"""The simulated sensors, against their datasheets."""

import numpy as np
import pytest

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.plant.sensors import MASK
from pvpeak.sim.plant.sensors import ina228 as registers
from pvpeak.sim.plant.sensors.monitor import BUS, CALIBRATION, CONFIG, CURRENT, POWER, SHUNT
from pvpeak.sim.rig import REFERENCE, RIGS, SensorSpec
from pvpeak.weather.weather import steady

NO_ERRORS = vars(SensorSpec("ina219", 0.1, 0.02, 0, 0, 1, 1, 0))
EXACT = REFERENCE.changed(sensor=NO_ERRORS)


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


@pytest.mark.parametrize(("code", "window_s"), [(11, 4.26e-3), (12, 8.51e-3), (15, 68.1e-3)])
@pytest.mark.parametrize("mode", [3, 7], ids=["triggered", "continuous"])
def test_an_ina219_gives_the_mean_of_a_flicker_over_its_window(code, window_s, mode):
    rig = RIGS["starter"].changed(sensor=NO_ERRORS, lamp={"flicker": 0.3})
    plant = Plant(rig, steady(500))
    plant.drive(0, 1.0)
    plant.advance(1e5)
    plant.sensor.write(CONFIG, 0x3800 | code << 7 | code << 3 | mode, 1e5)
    plant.run_sensors(1e5 + 7e6 * window_s)
    start_s = 0.1 + (4 * window_s if mode == 7 else 0)  # of the third conversion, or the only one
    light = 1 + 0.3 * np.sin(2 * np.pi * 100 * (start_s + np.linspace(0, window_s, 5001)))
    assert plant.sensor.read(SHUNT) * 1e-4 == pytest.approx(2.47 / 2 * light.mean(), rel=0.01)


def test_an_ina228_converts_when_asked_into_the_top_20_of_24_bits():
    plant, chip = loaded(EXACT.changed(sensor={"chip": "ina228", "shunt_ohm": 0.015}))
    assert (chip.read(registers.ADC_CONFIG), chip.read(0x3F) >> 4) == (0xFB68, 0x228)
    chip.write(registers.ADC_CONFIG, 0x3B41, 1e5)  # both once: 4 samples of each, of 1052 µs
    plant.run_sensors(1e5 + 8400)
    assert not chip.read(registers.DIAG_ALRT) & 2
    plant.run_sensors(1e5 + 8420)
    assert [chip.read(registers.DIAG_ALRT) & 2 for _ in range(2)] == [2, 0]
    chip.pointer, data = registers.VBUS, bytearray(3)
    chip.send(data)
    assert int.from_bytes(data) == round(16.8 / 195.3125e-6) << 4
    assert (chip.read(registers.VSHUNT) >> 4) * 312.5e-9 == pytest.approx(0.015 * plant.amps, 1e-4)
    current_step_a = 0x1000 / (13107.2e6 * 0.015)  # from its calibration at power-on
    watts = 3.2 * current_step_a * chip.read(registers.POWER)
    assert watts == pytest.approx(16.8 * plant.amps, rel=1e-4)


def test_an_ina228_in_its_narrow_range_clips_a_reversed_current_at_41_mv():
    plant, chip = loaded(EXACT.changed(sensor={"chip": "ina228"}))
    chip.polarity = -1
    chip.write(registers.CONFIG, 0x0010, 1e5)
    plant.run_sensors(2e5)
    assert chip.read(registers.VSHUNT) == 0x800000

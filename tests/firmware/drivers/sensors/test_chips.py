"""Every sensor's driver, against the simulated chip."""

import pytest

from pvpeak.device.profiles.drivers import SENSOR_CHIPS
from pvpeak.sim.rig import REFERENCE
from pvpeak.weather.weather import steady
from tests.firmware.drivers.fakes import OUTPUT, PANEL, Chip, ina219, sensors_on

EXACT = {"voltage_gain": 1.0, "current_gain": 1.0, "current_offset": 0.0}
QUIET = {"voltage_noise": 0.0, "current_noise": 0.0}
EVERY_CHIP = pytest.mark.parametrize("chip", SENSOR_CHIPS)


def rig_with(chip, **tables):
    return REFERENCE.changed(sensor={"chip": chip, "shunt_ohm": 0.02, **EXACT, **QUIET}, **tables)


@EVERY_CHIP
def test_reads_the_true_voltage_and_current(bench, chip):
    board = bench(rig_with(chip), files={})
    board.host.change({"tracker": "voc"})
    board.run(5)
    status = board.host.status()
    assert status.voltage_v == pytest.approx(board.plant.panel_v, abs=0.03)
    assert status.current_a == pytest.approx(board.plant.amps, abs=0.005)
    assert board.plant.amps > 1


@EVERY_CHIP
def test_a_watched_battery_is_read_within_two_milliseconds_of_a_change(bench, chip):
    battery = {"chemistry": "agm", "capacity_ah": 7.0, "state_of_charge": 0.99}
    board = bench(rig_with(chip, stage={"kind": "sync-buck"}, battery=battery), files={})
    board.run(0.2)
    seen_mv = []
    check_battery = board.controller.check_battery
    board.controller.check_battery = lambda mv: (seen_mv.append(mv), check_battery(mv))
    for _ in range(100):
        if len(seen_mv) < 100:
            board.run(0.1)
    assert seen_mv[-1] == pytest.approx(1000 * board.plant.battery.volts, rel=0.005)
    assert board.controller.sensors.misses == 0


@pytest.mark.parametrize("v_oc", [45.0, 62.0])
def test_an_ina228_calibrates_and_tracks_a_panel_above_36_volts(bench, v_oc):
    rig = REFERENCE.changed(
        panel={"v_oc": v_oc, "i_sc": 5.0},
        sensor={"chip": "ina228", "shunt_ohm": 0.015},
        battery={"voltage": 25.2},
    )
    board = bench(rig)
    board.run(10)
    assert board.efficiency(10) > 0.999
    assert board.host.status().mode == "model"


def test_an_ina228_leaves_a_panel_above_65_volts_open(bench):
    rig = rig_with("ina228", panel={"v_oc": 80.0, "i_sc": 2.0})
    board = bench(rig, steady(1000, air_c=0), files={})
    assert not any(plant.switching for plant in board.each_step(3))
    assert board.host.status().limit == "panel-voltage"


@pytest.mark.parametrize(("ppm", "gain"), [(15_000, 1.015), (-50_000, 0.95)])
def test_a_trim_corrects_every_reading(ppm, gain):
    sensors = sensors_on(Chip())
    sensors.panel.set_trim(0, ppm)
    sensors.output.set_trim(ppm, 0)
    sensors.trigger()
    sensors.read()
    assert sensors.counts == pytest.approx(15_000 * gain, abs=1)
    assert (sensors.panel.bus_mv, sensors.output.counts) == (17_000, 4000)
    assert sensors.output.bus_mv == sensors.latest_output_mv() == round(12_600 * gain)


@pytest.mark.parametrize(("ppm", "counts"), [(-50_000, 32_000), (50_000, 31_000)])
def test_a_trim_does_not_hide_saturation(ppm, counts):
    chip = Chip()
    chip.devices[PANEL] = ina219(17_000, counts)
    sensors = sensors_on(chip)
    sensors.panel.set_trim(0, ppm)
    sensors.trigger()
    sensors.read()
    assert sensors.panel.excess(sensors.panel.limit_counts(10**7)) == 256


def test_a_ready_flag_that_the_batterys_check_cleared_still_counts():
    chip = Chip()
    sensors = sensors_on(chip)
    sensors.trigger()
    sensors.latest_output_mv()
    chip.devices[OUTPUT] = ina219(12_600, 0, ready=False)
    assert sensors.read()


@pytest.mark.parametrize("shunt_uohm", [1000, 15_000, 100_000, 4_700_000, 1_000_000_000])
def test_counts_convert_to_the_nearest_microampere(shunt_uohm):
    sensor = Chip().load("mppt.drivers").SENSORS["ina219"](PANEL, shunt_uohm)
    for counts in (-32_000, -1, 0, 7, 12_345, 32_000):
        assert sensor.to_microamps(counts) == pytest.approx(counts * 1e7 / shunt_uohm, abs=0.51)

"""One reading of a meter corrects a sensor. The meter here is the simulator's true value."""

import pytest

from pvpeak.device.connection import Connection
from pvpeak.errors import DeviceError, InputError
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather

READS_LOW = RIGS["real-charger"].changed(
    battery={"chemistry": "li-ion", "cells": 3, "capacity_ah": 5.0, "state_of_charge": 0.97},
    sensor={"chip": "ina226", "shunt_ohm": 0.02, "output_shunt_ohm": 0.02, "voltage_gain": 0.985},
)


def test_after_one_reading_a_sensor_that_read_low_charges_to_the_true_voltage(bench):
    board = bench(READS_LOW, files={})
    connection = Connection(board.host)
    connection.stop()
    board.run(2)
    trim = connection.trim(battery_v=round(board.plant.battery.volts, 2))
    assert trim.battery_v == pytest.approx(1 / 0.985, rel=0.001)
    board.host.reboot()
    connection.start()
    board.run(15)
    assert connection.status().battery_v == pytest.approx(board.plant.battery.volts, rel=0.003)
    assert board.plant.battery.highest_v == pytest.approx(3 * 4.2, rel=0.003)


def test_a_current_is_trimmed_while_tracking_and_a_second_trim_does_not_double_it(bench):
    board = bench(REFERENCE.changed(sensor={"current_gain": 1.05}))
    connection = Connection(board.host)
    board.run(15)
    true_a = connection.status().current_a / 1.05
    gains = [connection.trim(panel_a=true_a).panel_a for _ in range(2)]
    assert gains == pytest.approx([1 / 1.05] * 2, rel=0.01)
    assert connection.trim(reset=True).to_dict()["gains"]["panel_a"] == 1


def test_small_trims_cannot_add_up_to_a_large_one_and_a_refusal_stores_nothing(bench):
    board = bench(RIGS["charger"], files={})
    connection = Connection(board.host)
    status = connection.stop()
    first = connection.trim(battery_v=1.03 * status.battery_v)
    assert [warning.code for warning in first.warnings] == ["unusual-trim"]
    with pytest.raises(InputError, match="at most 4 %") as refusal:
        connection.trim(panel_v=1.01 * status.voltage_v, battery_v=1.06 * status.battery_v)
    assert (refusal.value.code, connection.trim()) == ("trim-too-large", first)


@pytest.mark.parametrize(
    ("meter", "faults", "code"),
    [
        ({"battery_v": 12.6}, (), "no-battery"),
        ({"panel_v": -17}, (), "out-of-range"),
        ({"panel_a": 0.01}, ("dark",), "trim-too-low"),
        ({"panel_v": 17}, ("no-sensor",), "sensor"),
    ],
)
def test_what_cannot_be_trimmed_is_named(bench, meter, faults, code):
    with pytest.raises((InputError, DeviceError)) as refusal:
        Connection(bench(REFERENCE, None, *faults).host).trim(**meter)
    assert refusal.value.code == code


def test_a_reading_that_moves_is_not_trimmed(bench):
    board = bench(REFERENCE, Weather.through([(0, 900), (2, 900), (6, 300)]))
    with pytest.raises(DeviceError, match="moved from"):
        Connection(board.host).trim(panel_a=1.6)

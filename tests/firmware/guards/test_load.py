"""The load output."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import Firmware, Sensors

OFF_MV, ON_MV = 11700, 12600


class Load:
    def __init__(self, inverted=False):
        self.firmware, self.sensors = Firmware(), Sensors(battery_mv=0)
        self.charger = SimpleNamespace(sensor=self.sensors.output, state=0)
        config = {"pin": 21, "inverted": inverted, "off_mv": OFF_MV, "on_mv": ON_MV}
        output = self.firmware.load("mppt.guards.load").LoadOutput
        self.output = output(config, self.sensors, self.charger)
        self.levels = self.firmware.levels[21]

    def after(self, milliseconds, battery_mv):
        """Return the pin's level when the battery has been at this voltage for so long."""
        self.firmware.now_ms += milliseconds
        self.sensors.show(battery_mv=battery_mv)
        assert self.output.poll() is False
        return self.levels[-1]


@pytest.mark.parametrize("inverted", [False, True])
def test_is_off_until_the_first_reading_and_then_on_above_the_off_voltage(inverted):
    load = Load(inverted)
    load.after(10, 0)
    assert set(load.levels) == {inverted}
    assert not load.output.on
    assert load.after(10, OFF_MV) != inverted
    assert load.output.on


def test_a_battery_that_is_low_at_the_start_must_reach_the_on_voltage():
    load = Load()
    load.after(5000, OFF_MV - 1)
    assert load.after(60_000, ON_MV - 1) == 0


def test_goes_off_after_five_seconds_below_the_off_voltage():
    load = Load()
    load.after(60_000, OFF_MV)
    assert load.after(4999, OFF_MV - 1) == 1
    assert load.after(1, OFF_MV - 1) == 0


def test_short_dips_do_not_add_up():
    load = Load()
    for _ in range(5):
        load.after(1, OFF_MV)
        assert load.after(4000, 9000) == 1


def test_returns_after_ten_seconds_at_the_on_voltage():
    load = Load()
    load.output.off()
    assert load.after(60_000, ON_MV - 1) == 0
    assert load.after(9999, ON_MV) == 0
    assert load.after(1, ON_MV) == 1


def test_goes_off_when_the_battery_cannot_be_read():
    load = Load()
    load.after(1, ON_MV)
    load.sensors.misses = 1
    assert load.after(5000, ON_MV) == 0


def test_does_not_take_the_waking_voltage_for_a_charged_battery():
    load = Load()
    load.output.off()
    load.charger.state = load.firmware.load("mppt.guards.charger").WAKING
    assert load.after(60_000, ON_MV) == 0

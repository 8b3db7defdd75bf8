"""The DS18B20's driver, against the table and the commands in its datasheet."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import Firmware

REST = bytes.fromhex("4b467fff0c10")


class Wire:
    """Its checksum is the last byte of the scratchpad: 0 is right."""

    def __init__(self, reading=0x0191, checksum=0, present=True):
        self.scratchpad = reading.to_bytes(2, "little") + REST + bytes([checksum])
        self.present, self.log = present, []
        self.firmware = Firmware(onewire=SimpleNamespace(OneWire=self._on_pin))
        self.probe = self.firmware.load("mppt.drivers.probes.ds18b20").Ds18b20({"pin": 22})

    def _on_pin(self, pin):
        assert pin.number == 22
        return self

    def reset(self):
        self.log.append("reset")
        self._unread = list(self.scratchpad)
        return self.present

    def writebyte(self, byte):
        self.log.append(byte)

    def readbyte(self):
        self.log.append("read")
        return self._unread.pop(0)

    def crc8(self, data):
        return data[8]

    def call(self, after_ms=0):
        """Call the driver once, and return what it did on the wire."""
        self.firmware.now_ms += after_ms
        self.log = []
        self.result = self.probe.read()
        return self.log

    def readings(self):
        """Return the readings from two conversions' worth of calls."""
        results = [(self.call(after_ms=1000), self.result)[1] for _ in range(32)]
        return [result for result in results if result is not None]


def test_does_one_thing_on_the_wire_in_each_call_and_nothing_during_the_conversion():
    wire = Wire()
    assert [wire.call(after_ms=50) for _ in range(3)] == [["reset"], [0xCC], [0x44]]
    assert [wire.call(after_ms) for after_ms in (750, 0, 1)] == [[], [], []]
    assert [wire.call() for _ in range(12)] == [["reset"], [0xCC], [0xBE]] + [["read"]] * 9
    assert wire.result == 250
    assert wire.call() == ["reset"]


@pytest.mark.parametrize(
    ("reading", "tenths_c"),
    [(0x07D0, 1250), (0x00A2, 101), (0, 0), (0xFFF8, -5), (0xFE6F, -251), (0xFC90, -550)],
)
def test_reads_the_datasheets_table(reading, tenths_c):
    assert Wire(reading).readings() == [tenths_c, tenths_c]


@pytest.mark.parametrize(
    "fault", [{"reading": 0x0550}, {"reading": 0x07D1}, {"reading": 0xFC8F}, {"checksum": 1}]
)
def test_the_power_up_value_an_impossible_one_and_a_bad_checksum_are_implausible(fault):
    wire = Wire(**fault)
    assert (wire.readings(), wire.probe.fault) == ([], "probe-implausible")


def test_a_wire_held_low_is_shorted_and_not_zero_degrees():
    wire = Wire()
    wire.scratchpad = bytes(9)
    assert (wire.readings(), wire.probe.fault) == ([], "probe-shorted")


def test_a_probe_that_does_not_answer_is_missing_and_is_looked_for_again():
    wire = Wire(checksum=1)
    assert wire.probe.fault == "probe-missing"
    wire.readings()
    wire.present = False
    assert [wire.call() for _ in range(3)] == [["reset"]] * 3
    assert wire.probe.fault == "probe-missing"


def test_zero_degrees_is_not_a_short_whatever_the_chips_other_bytes_hold():
    wire = Wire()
    wire.scratchpad = bytes.fromhex("000000007f00000000")
    assert wire.readings() == [0, 0]

"""The thermistor's driver, against the beta equation in double precision."""

from math import log
from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import Firmware

PORTS = pytest.mark.parametrize("platform", ["rp2", "esp32"])


class Divider:
    ATTN_11DB = 3

    def __init__(self, platform="rp2", series_ohm=10_000):
        firmware = Firmware(sys=SimpleNamespace(platform=platform))
        firmware.machine.ADC, self.platform = self, platform
        config = {"pin": 26, "ohm": 10_000, "beta": 3950, "series_ohm": series_ohm}
        self.probe = firmware.load("mppt.drivers.probes.ntc").Ntc(config)

    def __call__(self, pin, **options):
        assert pin.number == 26
        if self.platform == "esp32":
            assert options == {"atten": 3}
            return SimpleNamespace(read_uv=lambda: 1000 * self.mv)
        assert not options
        return SimpleNamespace(read_u16=lambda: -(-self.mv * 65535 // 3300))

    def read(self, mv, calls=16):
        self.mv = mv
        *before, last = [self.probe.read() for _ in range(calls)]
        assert set(before) <= {None}
        return last


def celsius(mv, series_ohm):
    ohms = series_ohm * mv / (3300 - mv)
    return 1 / (1 / 298.15 + log(ohms / 10_000) / 3950) - 273.15


@pytest.mark.parametrize(
    ("platform", "series_ohm", "lowest_mv", "highest_mv"),
    [("rp2", 10_000, 216, 3220), ("esp32", 47_000, 100, 2450)],
)
def test_is_within_a_third_of_a_degree_over_its_range(platform, series_ohm, lowest_mv, highest_mv):
    divider = Divider(platform, series_ohm)
    for mv in [*range(lowest_mv, highest_mv, 37), highest_mv]:
        assert divider.read(mv) / 10 == pytest.approx(celsius(mv, series_ohm), abs=0.33)


@PORTS
def test_reads_25_degrees_at_half_the_supply(platform):
    assert Divider(platform).read(1650) == 250


def test_averages_sixteen_samples_and_leaves_out_the_impossible():
    divider = Divider()
    assert divider.read(1550, calls=8) is None
    assert divider.read(3300, calls=8) is None
    assert divider.read(1750, calls=8) == 250


@pytest.mark.parametrize(("platform", "mv"), [("rp2", 3221), ("esp32", 2451)])
def test_an_open_probe_or_one_beyond_the_adcs_range_is_missing(platform, mv):
    divider = Divider(platform)
    assert divider.probe.fault == "probe-missing"
    assert (divider.read(215), divider.probe.fault) == (None, "probe-shorted")
    assert (divider.read(mv), divider.probe.fault) == (None, "probe-missing")

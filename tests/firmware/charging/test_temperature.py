"""The battery's temperature, through each probe."""

from itertools import pairwise

import pytest

from pvpeak.weather.weather import Weather, steady
from tests.firmware.charging.packs import charger

PROBES = pytest.mark.parametrize("probe", ["ds18b20", "ntc"])


def air_through(*rows):
    times, air_c = zip(*rows, strict=True)
    return Weather(times, [[800] * len(rows)], air_c)


@PROBES
@pytest.mark.parametrize("chip", ["rp2040", "esp32"])
def test_lithium_is_not_charged_at_minus_fifteen(bench, probe, chip):
    rig = charger("li-ion", 5, 0.5, probe=probe).changed(board={"chip": chip})
    board = bench(rig, steady(800, air_c=-15), files={})
    assert not any(plant.switching for plant in board.each_step(8))
    status = board.host.status()
    assert status.limit == "too-cold"
    assert status.battery_temp_c == pytest.approx(-15, abs=1)


@PROBES
def test_lithium_stops_before_it_freezes_and_waits_until_it_is_warmer(bench, probe):
    sky = air_through((0, 3), (5, 3), (25, -1), (55, 5))
    board = bench(charger("lifepo4", 6, 0.5, probe=probe), sky, files={})
    rows = [(board.now_s, plant.air_c) for plant in board.each_step(55) if plant.switching]
    assert 0 < min(air_c for time_s, air_c in rows if time_s < 25) < 1
    assert 2 < min(air_c for time_s, air_c in rows if time_s > 25) < 4


@pytest.mark.parametrize(("chemistry", "probe"), [("agm", "ntc"), ("li-ion", "ds18b20")])
def test_no_chemistry_is_charged_when_too_hot(bench, chemistry, probe):
    sky = air_through((0, 47), (5, 47), (25, 51), (55, 45))
    board = bench(charger(chemistry, 7, 0.3, probe=probe), sky, files={})
    rows = [(board.now_s, plant.air_c) for plant in board.each_step(55) if plant.switching]
    assert 48 < max(air_c for time_s, air_c in rows if time_s < 25) < 50
    assert 45 < max(air_c for time_s, air_c in rows if time_s > 25) < 47.5
    assert board.controller.last_stop == "too-hot"


@pytest.mark.parametrize(("air_c", "volts"), [(40, 14.13), (20, 14.49), (-10, 14.59)])
def test_lead_acid_follows_the_temperature_as_far_as_its_maximum_allows(bench, air_c, volts):
    board = bench(charger("agm", 7, 0.96, probe="ntc"), steady(1000, air_c=air_c), files={})
    board.run(12)
    assert board.host.status().state == "absorption"
    assert board.plant.battery.volts == pytest.approx(volts * 0.996, abs=0.04)


@pytest.mark.parametrize(
    ("probe", "fault", "name"),
    [
        ("ds18b20", "probe-unplugged", "probe-missing"),
        ("ds18b20", "probe-shorted", "probe-shorted"),
        ("ds18b20", "probe-brown-out", "probe-implausible"),
        ("ntc", "probe-unplugged", "probe-missing"),
        ("ntc", "probe-shorted", "probe-shorted"),
    ],
)
def test_a_failed_probe_is_named_and_stops_charging_until_it_works(bench, probe, fault, name):
    board = bench(charger("agm", 7, 0.5, probe=probe), steady(800), f"{fault}@4-12", files={})
    board.run(4)
    assert board.plant.switching
    board.run(5.1)
    assert not any(plant.switching for plant in board.each_step(2.5))
    assert board.host.status().limit == name
    board.run_until(17)
    assert board.plant.battery.amps > 1


def test_a_ds18b20_does_not_delay_a_step(bench):
    board = bench(charger("agm", 7, 0.5, probe="ds18b20"), files={})
    board.run(5)
    times, step = [], board.controller.step
    board.controller.step = lambda: (times.append(board.clock.now_us), step())
    board.run(4)
    assert max(later - earlier for earlier, later in pairwise(times)) < 51_000

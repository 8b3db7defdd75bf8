"""The history on a whole simulated board."""

import json
import random
from binascii import crc32
from pathlib import Path

import pytest

from pvpeak.device.history import read_history
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import steady

SENSOR_ERROR = 0.005  # the INA219's, at 25 °C
RELEASED = Path(__file__).parents[2] / "releases" / "3cb096e"


def test_it_saves_by_itself_with_the_output_off_and_a_cut_loses_under_15_minutes(bench):
    board, output_was_on = bench(REFERENCE, clouds(0, 1200)), []
    board.flash.before_step = lambda: output_was_on.append(board.controller.stage.on)
    board.run(60)
    early_j = board.energy_j()[0]
    board.run(900)
    board.inject("power-cut@0-1")
    board.run(2)
    history = read_history(board.host)
    assert early_j < history.energy_j < board.energy_j()[0]
    assert history.days[0].restarts == 1
    assert set(output_was_on) == {False}


def test_a_save_costs_under_three_thousandths_of_a_percent_of_a_quarter_hour(bench):
    harvests = []
    for save in (False, True):
        board = bench()
        board.run(20)
        read_history(board.host, save=save)
        board.run_until(30)
        harvests.append(board.energy_j()[0])
    quarter_hour_j = 900 * board.host.status().power_w
    assert (harvests[0] - harvests[1]) / quarter_hour_j < 3e-5


def test_what_was_reported_survives_a_cut_and_status_still_counts_from_boot(bench):
    board = bench(RIGS["charger"])
    board.run(20)
    before = read_history(board.host)
    assert before.energy_j == pytest.approx(board.energy_j()[0], rel=2 * SENSOR_ERROR)
    assert before.days[0].highest_battery_v == pytest.approx(board.plant.battery.volts, rel=0.01)
    assert before.days[0].faults == 0
    board.inject("power-cut@0-1")
    board.run(3)
    assert read_history(board.host, save=False).energy_j == before.energy_j
    assert board.host.status().energy_j < before.energy_j / 5


@pytest.mark.parametrize("chip", ["rp2040", "esp32"])
@pytest.mark.parametrize("how", ["reboot", "ctrl-c"])
def test_an_orderly_restart_loses_nothing(bench, how, chip):
    board = bench(REFERENCE.changed(board={"chip": chip}), files={})
    board.run(10)
    harvested_j = board.energy_j()[0]
    if how == "reboot":
        board.host.reboot()
    else:
        board.type(b"\x03")
        board.type(b"\x04")
    stored_j = read_history(board.host, save=False).energy_j
    assert stored_j == pytest.approx(harvested_j, rel=2 * SENSOR_ERROR)


def test_a_host_that_asks_during_a_sweep_does_not_spoil_it(bench):
    board = bench()
    board.run(10)
    board.host.link.ask("sweep")
    assert [warning.code for warning in read_history(board.host).warnings] == ["history-behind"]
    board.run(15)
    assert board.controller.sweep.outcome == "done"


def test_a_fault_is_counted_once_and_the_dark_is_no_fault(bench):
    board = bench(REFERENCE, None, "no-sensor@3-6", "dark@10-25")
    board.run(30)
    (day,) = read_history(board.host).days
    assert (day.faults, day.fault_names) == (1, ("sensor",))


def test_an_unplugged_battery_is_not_taken_for_a_flat_one(bench):
    board = bench(RIGS["charger"], None, "battery-unplugged@5")
    board.run(20)
    (day,) = read_history(board.host).days
    assert day.lowest_battery_v > 12
    assert "no-battery" in day.fault_names


def test_a_board_from_the_first_release_keeps_its_settings_and_starts_at_zero(bench):
    stored = (RELEASED / "settings.dat").read_bytes()
    board = bench(RIGS["charger"], steady(0), files={"settings.dat": stored})
    board.run(3)
    history = read_history(board.host)
    assert (history.energy_j, len(history.days), history.warnings) == (0, 1, ())
    assert board.host.model().fields() == json.loads(stored.splitlines()[1])["model"]
    assert board.flash.files["settings.dat"] == stored


def checksummed(name, body, version=1):
    return f"pvpeak-{name} {version} {crc32(body):08x}\n".encode() + body


@pytest.mark.parametrize("name", ["today", "days"])
@pytest.mark.parametrize(
    "content",
    [
        lambda name: b"",
        lambda name: random.Random(0).randbytes(20_000),
        lambda name: checksummed(name, b"1 2\n3", version=2),
        lambda name: checksummed(name, b"\xff\xfe"),
        lambda name: checksummed(name, b"7"),
        lambda name: checksummed(name, b"1 2 3 4 5 6\n1,2"),
    ],
)
def test_damage_never_stops_charging(bench, name, content):
    board = bench(RIGS["charger"], files={f"{name}.dat": content(name)})
    board.run(5)
    assert board.host.status().power_w > 20
    assert [warning.code for warning in read_history(board.host).warnings] == ["history-damaged"]

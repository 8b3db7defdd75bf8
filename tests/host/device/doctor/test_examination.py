import errno
import json
import re

import pytest
import serial

from pvpeak.device.client import Board
from pvpeak.device.doctor import examination as doctor
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.scenario import load_scenario

SIM = "sim://?speed=0&weather=steady"


def problem(outcome):
    """Return the one check that failed."""
    report = json.loads(outcome.out)
    assert (outcome.status, report["healthy"]) == (1, False)
    (check,) = [check for check in report["checks"] if check["result"] == "problem"]
    return check["name"], check["message"]


@pytest.fixture
def bench(monkeypatch):
    """A simulated board that outlives the command, behind any port name."""
    with load_scenario("charger", "steady", None, [], 0).endless_board() as board:
        monkeypatch.setattr(doctor, "open_port", lambda _: Serial.attached(board))
        yield board


@pytest.mark.parametrize("rig", ["starter", "reference", "cell", "boost", "charger"])
def test_a_sound_rig_passes_every_check(cli, rig):
    report = cli("doctor", "--port", f"{SIM}&rig={rig}", "--json").json
    assert report["healthy"]
    assert [check["result"] for check in report["checks"]] == ["ok"] * 6


@pytest.mark.parametrize("rig", ["starter", "reference", "charger"])
@pytest.mark.parametrize(
    ("fault", "check", "words"),
    [
        ("no-sensor", "sensor", "No sensor answers at 0x40"),
        ("wrong-address", "sensor", "address = 0x44 under [sensor]"),
        ("reversed-shunt", "stage", "shunt is reversed"),
        ("panel-unplugged", "panel", "No panel"),
        ("dark", "panel", "No panel"),
        ("dead-stage", "stage", "stage does not respond"),
        ("sensor-saturated", "panel", "flows with the output off"),
    ],
)
def test_each_usual_mistake_is_named(cli, rig, fault, check, words):
    name, message = problem(cli("doctor", "--port", f"{SIM}&rig={rig}&fault={fault}", "--json"))
    assert name == check
    assert words in message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("rig=charger&fault=battery-unplugged", "battery is missing"),
        ("rig=charger&fault=low-panel&fault=cloud", "too close to the battery"),
        ("fault=ctrl-c@0.2", "pvpeak flash"),
    ],
)
def test_what_stops_the_firmware_is_passed_on(cli, options, words):
    assert words in problem(cli("doctor", "--port", f"{SIM}&{options}", "--json"))[1]


def examined(cli, tmp_path, rig, weather="steady"):
    (tmp_path / "rig.toml").write_text(rig)
    return cli("doctor", "--port", f"sim://?speed=0&weather={weather}&rig={tmp_path}/rig.toml")


def test_a_panel_whose_peak_is_below_the_battery_is_named(cli):
    outcome = cli("doctor", "--port", f"{SIM}&rig=charger&fault=low-panel", "--json")
    assert "The panel's voltage is too low" in problem(outcome)[1]


def test_a_load_resistor_too_large_for_the_panel_is_named(cli, tmp_path):
    outcome = examined(cli, tmp_path, '[stage]\nkind = "load"\nload_ohm = 20')
    assert (outcome.status, "smaller load resistor" in outcome.out) == (1, True)


def test_a_shunt_too_small_for_the_light_is_named(cli, tmp_path):
    (tmp_path / "dim.csv").write_text("time_s,irradiance_w_m2\n0,40\n100,40\n")
    outcome = examined(cli, tmp_path, "[sensor]\nshunt_ohm = 0.01", tmp_path / "dim.csv")
    assert "0.01 Ω shunt is too small" in outcome.out


@pytest.mark.parametrize(("cells", "status"), [(6, 0), (3, 1)])
def test_a_boosts_diode_is_not_taken_for_a_shorted_mosfet(cli, tmp_path, cells, status):
    battery = f'chemistry = "li-ion"\ncells = {cells}\ncapacity_ah = 20\nstate_of_charge = 0.02'
    outcome = examined(cli, tmp_path, f'[stage]\nkind = "boost"\n[battery]\n{battery}')
    assert (outcome.status, "MOSFET" in outcome.out) == (status, False)
    assert "through the boost's diode" in outcome.out
    assert ("voltage is too high" in outcome.out) == bool(status)


@pytest.mark.parametrize(
    ("keys", "unguarded"),
    [
        ("", ["[probe]", "[load]"]),
        ('probe = "ntc"', ["[load]"]),
        ("load_output = true", ["[probe]"]),
    ],
)
def test_what_is_not_guarded_is_said(cli, tmp_path, keys, unguarded):
    battery = f'chemistry = "agm"\ncapacity_ah = 7\n{keys}'
    outcome = examined(cli, tmp_path, f'[stage]\nkind = "sync-buck"\n[battery]\n{battery}')
    assert (outcome.status, re.findall(r"has no (\[\w+\])", outcome.out)) == (0, unguarded)


def test_no_permission_on_the_port_is_named_and_the_rest_skipped(cli, monkeypatch):
    def deny(*_, **__):
        raise serial.SerialException(errno.EACCES, "Permission denied")

    monkeypatch.setattr(serial, "serial_for_url", deny)
    outcome = cli("doctor", "--port", "board")
    first, *rest = outcome.out.splitlines()
    assert (outcome.status, first.split()[:2]) == (1, ["problem", "port"])
    assert "dialout" in first
    assert [line.split()[0] for line in rest] == ["skipped"] * 5


def test_firmware_of_another_version_is_named(cli, monkeypatch):
    monkeypatch.setattr(doctor, "__version__", "99.0.0")
    name, message = problem(cli("doctor", "--port", SIM, "--json"))
    assert name == "firmware"
    assert "this is pvpeak 99.0.0" in message


def test_a_missing_output_sensor_is_told_from_the_panels(cli, bench):
    del bench.plant.sensors[0x41]
    assert "No output sensor answers at 0x41" in problem(cli("doctor", "--port", "b", "--json"))[1]


def test_a_chip_other_than_the_profiles_is_named(cli, bench):
    profile = bench.flash.files["profile.json"]
    bench.flash.files["profile.json"] = profile.replace(b"ina219", b"ina226")
    assert "not the chip" in problem(cli("doctor", "--port", "b", "--json"))[1]


@pytest.mark.parametrize("stopped", [False, True])
def test_the_board_is_left_as_it_was_found(cli, bench, stopped):
    board = Board(Serial.attached(bench))
    if stopped:
        board.stop()
    files = dict(bench.flash.files)
    assert cli("doctor", "--port", "b").status == 0
    board.wait(5)
    assert (bench.plant.switching, bench.flash.files) == (not stopped, files)

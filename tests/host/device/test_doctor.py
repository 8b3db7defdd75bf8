import errno
import json

import pytest
import serial

from pvpeak.device.client import Board
from pvpeak.device.doctor import examination as doctor
from pvpeak.sim.protocol_sim import Serial, build_board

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
    with build_board("charger", "steady", 0, []) as board:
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

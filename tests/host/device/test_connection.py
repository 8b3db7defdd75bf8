"""`pvpeak.connect`, and the owner's commands that are a thin layer over it."""

import json

import pytest

import pvpeak
from pvpeak.device import client
from pvpeak.device.doctor import examination
from pvpeak.device.link import Link
from pvpeak.errors import InputError
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import RIGS

SIM = "sim://?speed=0&weather=steady&rig=charger"


@pytest.fixture
def board(bench, monkeypatch):
    """A simulated board that outlives each command, on the port "b"."""
    board = bench(RIGS["charger"])
    for module in (client, examination):
        monkeypatch.setattr(module, "open_port", lambda _: Serial.attached(board))
    return board


def test_a_script_sweeps_calibrates_pushes_and_reads_the_peaks_power():
    with pvpeak.connect("sim://?speed=0&weather=steady") as board:
        curve = board.sweep()
        fit = board.calibrate()
        board.push(fit.panel_model)
        power_w = board.status().power_w
    assert power_w == pytest.approx((curve.voltage * curve.current).max(), rel=0.02)


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("status", lambda board: board.status()),
        ("stop", lambda board: board.stop()),
        ("start", lambda board: board.start()),
        ("sweep --direction reverse", lambda board: board.sweep("reverse")),
        ("calibrate --cells 36", lambda board: board.calibrate(cells_in_series=36)),
        ("set --charge-a 5", lambda board: board.set(charge_a=5)),
        ("trim --battery-v 12.5", lambda board: board.trim(battery_v=12.5)),
    ],
)
def test_a_result_is_the_commands_json_and_prints_as_text(cli, command, call):
    printed = cli(*command.split(), "--port", SIM, "--json").json
    with pvpeak.connect(SIM) as board:
        result = call(board)
    returned = json.loads(json.dumps(result.to_dict()))
    if command.startswith("sweep"):  # the command first asks the board's name, and so other noise
        assert returned.pop("current") == pytest.approx(printed.pop("current"), abs=0.05)
        returned |= {name: printed[name] for name in ("voltage", "sweeps")}
    assert returned == printed
    assert type(result).__name__ not in str(result)


def test_a_fit_is_not_taken_for_its_model():
    with pvpeak.connect(SIM) as board, pytest.raises(InputError, match="panel_model"):
        board.push({"photocurrent": 1})


@pytest.mark.parametrize("outage", ["power-cut@0-1", "port-reset@0"])
def test_a_stop_lasts_through_a_reset_until_start(cli, board, outage):
    assert cli("stop", "--port", "b", "--json").json["state"] == "stopped"
    boots = board.boots
    board.inject(outage)
    assert not any(plant.switching for plant in board.each_step(4))
    assert board.boots == boots + 1
    assert "pvpeak start" in cli("status", "--port", "b").out
    assert cli("start", "--port", "b", "--json").json["power_w"] > 20


@pytest.mark.parametrize(
    ("command", "status"),
    [("track --duration 2", 0), ("doctor", 0), ("calibrate", 1), ("sweep", 1), ("health", 1)],
)
def test_other_commands_say_that_it_is_stopped_and_leave_it_so(cli, board, command, status):
    cli("stop", "--port", "b")
    before_j = board.energy_j()[0]
    result = cli(*command.split(), "--port", "b")
    board.run(2)
    assert (result.status, "pvpeak start" in result.out + result.err) == (status, True)
    assert board.energy_j()[0] - before_j < 0.1


def test_firmware_that_lacks_the_later_commands_still_gives_its_readings(cli, board, monkeypatch):
    def to_older_firmware(link, command, send=Link.send):
        later = command in ("details", "stored", "profile", "hold")
        send(link, "unheard-of" if later else command)

    monkeypatch.setattr(Link, "send", to_older_firmware)
    assert cli("status", "--port", "b", "--json").json["state"] == "bulk"
    settings = cli("set", "--port", "b", "--charge-a", 1, "--json").json
    assert (settings["charge_a"], "pvpeak flash" in settings["warnings"][0]) == (1, True)
    assert "pvpeak flash" in cli("stop", "--port", "b").err

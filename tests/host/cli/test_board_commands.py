"""The commands that use a board or the simulator."""

import json
import os
import signal
import subprocess
import sys
from functools import partial
from unittest.mock import Mock

import pytest

from pvpeak import read_curve
from pvpeak.cli.app import GROUPS
from pvpeak.device import ports
from pvpeak.device.monitoring.log import read_log

FAST = ("--port", "sim://?speed=0&weather=steady")
PVPEAK = [sys.executable, "-m", "pvpeak"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=[[], ["--tcp", "0"]], ids=["terminal", "tcp"])
def served(request):
    command = [*PVPEAK, "serve", "--rig=charger", "--weather=steady", "--speed=20", *request.param]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield "--port", server.stdout.readline().decode().strip()
        server.kill()


@pytest.mark.parametrize("name", [name for group in GROUPS.values() for name in group.COMMANDS])
def test_every_command_has_an_example_and_json(cli, name):
    shown = cli(name, "--help").out
    assert f"pvpeak {name}" in shown.split("Example", 1)[1]
    assert "--json" in shown


def test_sweep_fit_and_push_by_hand(cli, tmp_path):
    swept = cli("sweep", *FAST, "-o", "sweep.csv", "--plot", "sweep.png", "--json").json
    assert read_curve("sweep.csv").voltage.size == swept["points"]
    fitted = cli("fit", "sweep.csv", "-o", "model.json", "--json").json["key_points"]
    pushed = cli("push", "model.json", *FAST, "--json").json["key_points"]
    assert pushed["p_mp"] == pytest.approx(fitted["p_mp"], rel=1e-3)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_served_board_keeps_what_each_command_did(cli, served):
    assert "pvpeak calibrate" in cli("health", *served).err
    cli("calibrate", *served, "--irradiance", 800, "--temperature", 44, "--cells", 36)
    assert cli("set", *served, "--absorption-v", 14.2, "--json").json["has_model"]
    assert cli("set", *served, "--json").json["absorption_v"] == 14.2
    last = cli("track", *served, "--duration", 8, "--json").json["last"]
    assert last["irradiance_w_m2"] == pytest.approx(800, rel=0.03)
    assert last["temp_cell_c"] == pytest.approx(44, abs=3)
    assert cli("health", *served, "--irradiance", 800, "--json").json["findings"] == []
    assert not cli("set", *served, "--forget-model", "--json").json["has_model"]


def test_track_prints_plain_lines_when_piped_and_repeats_itself(cli):
    first, second = (cli("track", "--calibrate", *FAST, "--duration", 10) for _ in range(2))
    assert (first.status, first.out) == (0, second.out)
    assert "\x1b" not in first.out
    assert "state tracking (model)" in first.out.splitlines()[-2]
    assert "in 10 s" in first.out.splitlines()[-1]


def test_track_says_why_the_output_is_off(cli):
    result = cli("track", "--port", "sim://?speed=0&fault=dark", "--duration", 3, "--json")
    assert "dark" in result.json["warnings"][0]


def test_a_log_is_continued_past_a_cut_row_and_plotted(cli, tmp_path):
    cli("track", *FAST, "--duration", 5, "--log", "day.csv")
    log = tmp_path / "day.csv"
    log.write_bytes(log.read_bytes() + b"5.3,1")
    cli("track", *FAST, "--duration", 5, "--log", "day.csv")
    columns = read_log(log)
    assert list(columns["time_s"]) == sorted(columns["time_s"])
    assert columns["voltage_v"][2:].min() > 10
    assert cli("plot", "day.csv", "-o", "day.svg", "--json").json["duration_s"] > 10


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_log_keeps_every_line_when_track_is_stopped(tmp_path, stop):
    command = [*PVPEAK, "track", "--port", "sim://?speed=10", "--log", "day.csv"]
    # A shell's background job, as a test run may be, passes SIGINT on as ignored.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, preexec_fn=heed_ctrl_c, **pipes) as track:
        shown_s = [float(track.stdout.readline().split()[0]) for _ in range(6)][-1]
        track.send_signal(getattr(signal, stop))
        out, err = track.communicate(timeout=30)
    assert read_log(tmp_path / "day.csv")["time_s"][-1] >= shown_s - 0.05
    assert b"Traceback" not in err
    assert (b"Harvested" in out) == (stop == "SIGINT")


def test_a_command_that_stores_says_that_sim_forgets(cli):
    assert "pvpeak serve" in cli("set", *FAST, "--tracker", "po").err
    assert "pvpeak serve" in cli("health", *FAST).err
    assert cli("set", *FAST).err == ""


def test_track_says_that_the_board_went_away(cli):
    result = cli("track", "--port", "sim://?speed=0&fault=power-cut@3", "--duration", 8, "--json")
    assert (result.status, result.out, "stopped answering" in result.err) == (1, "", True)


def test_a_silent_sensor_is_not_shown_as_power(cli):
    port = "sim://?speed=0&fault=no-sensor@3"
    last = cli("track", "--port", port, "--duration", 6, "--json").json["last"]
    assert (last["limit"], last["power_w"]) == ("sensor", 0)


@pytest.mark.parametrize(
    "arguments",
    [
        "sweep --port sim://?weather=sky.svg -o sky.svg",
        "sweep --port sim://?rig=rig.svg --plot curve.svg",
        "sweep --port sim:// -o new.svg --plot ./new.svg",
        "calibrate --port sim://?rig=rig.svg -o rig.svg",
        "track --port sim:// --log new.svg --plot new.svg",
        "track --port sim://?weather=sky.svg --plot sky.svg",
        "simulate --weather sky.svg --plot sky.svg",
        "simulate --rig rig.svg --plot rig.svg",
        "simulate --rig rig.svg --plot curve.svg",
        "simulate --model model.svg --plot model.svg",
        "fit curve.svg -o new.svg --plot new.svg",
        "predict model.svg -o new.svg --plot new.svg",
        "compare curve.svg --plot curve.svg",
    ],
)
def test_an_output_overwrites_no_input_and_no_other_output(cli, tmp_path, arguments):
    files = {
        "rig.svg": '[panel]\ncurve = "curve.svg"',
        "sky.svg": "1",
        "curve.svg": "2",
        "model.svg": "3",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    result = cli(*arguments.split())
    assert (result.status, "overwrit" in result.err) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_a_read_only_folder_is_refused_before_tracking_begins(cli, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    result = cli("track", *FAST, "--duration", 1, "--plot", "day.png")
    assert (result.status, result.out, "read-only" in result.err) == (2, "", True)


@pytest.mark.parametrize(
    ("failure", "message"), [(KeyboardInterrupt, "Ctrl-C"), (ZeroDivisionError, "bug in pvpeak")]
)
def test_an_interruption_or_a_bug_gets_one_message(cli, monkeypatch, failure, message):
    monkeypatch.setattr(ports.list_ports, "comports", Mock(side_effect=failure))
    result = cli("sweep", "--json")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert message in result.err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
def test_a_closed_pipe_ends_a_command_quietly(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*PVPEAK, "set", *FAST], stdout=writer, stderr=subprocess.PIPE, check=False
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("sweep -o kept.csv", 1, "No board is plugged in"),
        ("sweep -o kept.csv --port /dev/no-such-port", 1, "no port"),
        ("sweep -o kept.csv --port sim://?speed=0&fault=dark", 1, "dark"),
        ("sweep --port what://x", 2, "pyserial URL"),
        ("track --port sim:// --log kept.csv", 2, "not a log"),
        ("track --port sim:// --duration -1", 2, "above 0"),
        ("push missing.json --port sim://", 2, "does not exist"),
        ("calibrate --port sim:// --irradiance -5", 2, "irradiance"),
        ("set --port sim://?speed=0 --absorption-v 14", 2, "no [battery]"),
        ("set --port sim://?speed=0&rig=charger --absorption-v 15", 2, "below its max"),
        ("set --port sim://?speed=0 --tracker voc --step 3", 2, "share of Voc"),
        ("set --port sim://?speed=0 --tracker po --step 80", 2, "at most 20"),
        ("calibrate --port sim://?speed=0 --alpha-sc 5 -o kept.csv", 2, "Check those values"),
        ("simulate --duration 1e-9", 2, "one control step"),
        ("simulate --tracker po --model kept.csv", 2, "only for the direct"),
        ("simulate --tracker best", 2, "inc-cond"),
        ("simulate --weather fog", 2, "clouds"),
        ("simulate --fault gremlins", 2, "no-sensor"),
        ("plot kept.csv -o out.png", 2, "kept.csv"),
    ],
)
def test_bad_input_gets_one_message_and_overwrites_nothing(
    cli, tmp_path, monkeypatch, arguments, status, message
):
    monkeypatch.setattr(ports.list_ports, "comports", list)
    (tmp_path / "kept.csv").write_text(json.dumps("mine"))
    result = cli(*arguments.split())
    assert (result.status, result.out, result.err.count("Error:")) == (status, "", 1)
    assert message in result.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ['"mine"']

"""pvpeak wifi, on a simulated board and a real broker."""

import io
import json
import subprocess
import sys

import pytest

from pvpeak.sim.scenario import Scenario
from tests.broker import PASSWORD, USER, Broker

SSID, WIFI_PASSWORD = 'Al\'s "shed" ☀=*', " 密碼 with spaces "


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running


@pytest.fixture
def board(bench, monkeypatch):
    """The board behind sim://, which here remembers from one command to the next."""
    board = bench(files={})
    board.lan.ssid, board.lan.password = SSID, WIFI_PASSWORD
    board.sent_by_board = bytearray()
    write = board.console.write
    board.console.write = lambda data: board.sent_by_board.extend(data) or write(data)
    board.close = lambda: None
    monkeypatch.setattr(Scenario, "endless_board", lambda _: board)
    yield board
    del board.close


@pytest.fixture
def wifi(cli, monkeypatch):
    def run(*arguments, typed=""):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        return cli("wifi", "--port", "sim://?speed=0", *arguments)

    return run


def flags(broker):
    return "--ssid", SSID, "--broker", f"127.0.0.1:{broker.port}", "--user", USER


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_any_text_is_stored_and_no_password_comes_back(wifi, board, broker, line_end):
    stored = wifi(*flags(broker), "--json", typed=WIFI_PASSWORD + line_end + PASSWORD + line_end)
    board.inject("power-cut@0-1")
    board.run(10)
    shown, as_json = wifi(), wifi("--json")
    assert as_json.json == stored.json
    assert [stored.json[key] for key in ("state", "ssid", "user")] == ["online", SSID, USER]
    assert SSID in shown.out
    said = "".join(each.out + each.err for each in (stored, shown, as_json))
    said += board.sent_by_board.decode()
    for secret in (WIFI_PASSWORD, PASSWORD):
        escaped = json.dumps(secret)[1:-1]
        for form in (secret, escaped, secret.encode().hex()[:16], escaped.encode().hex()[:16]):
            assert form not in said


@pytest.mark.parametrize(
    ("passwords", "named"),
    [
        ((WIFI_PASSWORD, "hunter2"), "the broker refuses the user name or the password"),
        (("hunter2", PASSWORD), "the Wi-Fi password is wrong"),
    ],
)
def test_a_wrong_password_is_named(wifi, board, broker, passwords, named):
    failed = wifi(*flags(broker), typed="\n".join(passwords))
    assert (failed.status, failed.out) == (1, "")
    assert named in failed.err
    assert "hunter2" not in failed.err
    assert named in wifi().out


def test_forget_erases_the_passwords_and_goes_offline(wifi, board, broker):
    wifi(*flags(broker), typed=f"{WIFI_PASSWORD}\n{PASSWORD}\n")
    listener = broker.subscriber()
    assert wifi("--forget", "--json").json == {"state": "off"}
    assert listener.next().payload == b"offline"
    assert not [name for name in board.flash.files if name.startswith("wifi")]


def test_a_power_cut_while_storing_leaves_the_old_network(wifi, board, broker):
    wifi(*flags(broker), typed=f"{WIFI_PASSWORD}\n{PASSWORD}\n")
    board.inject("power-cut-in-save")
    assert wifi("--ssid", "Other", "--broker", "other.lan", typed="\n").status == 1
    board.run(10)
    assert [wifi("--json").json[key] for key in ("state", "ssid")] == ["online", SSID]


@pytest.mark.parametrize(
    ("arguments", "typed"),
    [
        (["--ssid", "Shed"], ""),
        (["--user", "me"], ""),
        (["--ssid", "", "--broker", "ha.lan"], "\n"),
        (["--ssid", "é" * 17, "--broker", "ha.lan"], "\n"),
        (["--ssid", "Shed", "--broker", "mqtt://me:hunter2@ha.lan"], "\n"),
        (["--ssid", "Shed", "--broker", "mqtts://ha.lan"], "\n"),
        (["--ssid", "Shed", "--broker", "ha.lan:70000"], "\n"),
        (["--ssid", "Shed", "--broker", "192.0.2.300"], "\n"),
        (["--ssid", "Shed", "--broker", "two words"], "\n"),
        (["--ssid", "Shed", "--broker", "[2001:db8::1]"], "\n"),
        (["--ssid", "Shed", "--broker", "ha.lan"], ""),
        (["--ssid", "Shed", "--broker", "ha.lan"], "hunter2" * 10),
        (["--ssid", "Shed", "--broker", "ha.lan"], "hunter2\0"),
        (["--ssid", "Shed", "--broker", "ha.lan", "--user", "me"], "hunter2\n"),
        (["--ssid", "Shed", "--broker", "ha.lan", "--forget"], "\n"),
    ],
)
def test_bad_input_is_refused_and_stores_nothing(wifi, board, arguments, typed):
    refused = wifi(*arguments, typed=typed)
    assert refused.status == 2
    assert "hunter2" not in refused.out + refused.err
    assert "wifi.dat" not in board.flash.files


def test_a_board_with_no_radio_says_so_before_it_asks_for_a_password(wifi, board):
    board.extensions.append(lambda: {"network": object()})
    refused = wifi("--ssid", "Shed", "--broker", "ha.lan")
    assert refused.status == 1
    assert "has no Wi-Fi" in refused.err


def test_serve_and_wifi_put_a_simulated_board_on_a_real_broker(cli, broker, monkeypatch):
    listener = broker.subscriber()
    command = [sys.executable, "-m", "pvpeak", "serve", "--tcp", "0", "--speed", "10"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as served:
        try:
            monkeypatch.setattr(sys, "stdin", io.StringIO(f"\n{PASSWORD}\n"))
            port = served.stdout.readline().strip()
            assert cli("wifi", "--port", port, *flags(broker), "--json").json["state"] == "online"
            topics = [listener.next().topic.rpartition("/")[2] for _ in range(3)]
        finally:
            served.kill()
    assert topics == ["config", "availability", "state"]
    while (message := listener.next()).topic.endswith("state"):
        pass
    assert message.payload == b"offline"

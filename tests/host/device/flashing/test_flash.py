"""The flash command where there is no MicroPython. hil/ runs it where there is."""

import os
import sys
from contextlib import nullcontext
from unittest.mock import Mock

import pytest
from serial.tools import list_ports

from pvpeak.device.flashing import flash
from pvpeak.device.flashing import repl as flash_repl
from pvpeak.device.flashing.bundle import Runtime


@pytest.fixture
def silent_port(monkeypatch):
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    monkeypatch.setattr(flash_repl, "_PATIENCE_S", (0.05, 0.05))
    ends = os.openpty()
    yield os.ttyname(ends[1])
    for end in ends:
        os.close(end)


def test_a_board_without_micropython_gets_the_steps_for_its_chip(cli, silent_port):
    outcome = cli("flash", "--port", silent_port, "--board", "esp32", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "micropython.org/download/ESP32_GENERIC/" in outcome.err
    assert "write-flash 0x1000" in outcome.err
    assert "BOOTSEL" not in outcome.err


def test_a_board_is_not_left_stopped_by_a_refusal(cli, monkeypatch):
    repl = Mock(flash_repl.Repl)
    repl.runtime.return_value = Runtime("Raspberry Pi Pico with RP2040", (1, 23, 0), 4870)
    monkeypatch.setattr(flash, "open_repl", lambda _: nullcontext(repl))
    assert cli("flash", "--port", "loop://", "--board", "esp32").status == 2
    assert [call[0] for call in repl.method_calls] == ["runtime", "reset"]


def test_no_port_at_all_may_be_a_new_pico(cli, monkeypatch):
    monkeypatch.setattr(list_ports, "comports", list)
    outcome = cli("flash")
    assert outcome.status == 1
    assert "BOOTSEL" in outcome.err


def test_a_missing_port_is_named(cli, tmp_path):
    assert "There is no port" in cli("flash", "--port", tmp_path / "ttyACM0").err


def test_the_simulator_is_not_flashed(cli):
    outcome = cli("flash", "--port", "sim://")
    assert outcome.status == 2
    assert "needs no flashing" in outcome.err


def test_a_bad_profile_is_refused_before_the_port_is_opened(cli, tmp_path):
    (tmp_path / "mine.toml").write_text('chip = "rp2040"\nshunt = 0.1\n')
    outcome = cli("flash", "--port", tmp_path / "absent", "--board", tmp_path / "mine.toml")
    assert outcome.status == 2
    assert 'unknown key, "shunt"' in outcome.err


def test_check_prints_the_profile_as_the_board_stores_it(cli):
    stored = cli("flash", "--board", "esp32-c3", "--check", "--json").json
    assert (stored["format"], stored["i2c"]) == (1, {"bus": 0, "sda": 6, "scl": 7})
    assert cli("flash", "--check").status == 2

"""The sim:// port and its options."""

from pathlib import Path

import pytest
import serial

import pvpeak
from pvpeak import InputError
from pvpeak.sim.protocol_sim import files_in_url


def test_the_port_is_a_pyserial_url():
    with serial.serial_for_url("sim://?speed=0&rig=cell", timeout=1) as port:
        assert port.read(1) == b""
        port.write(b"hello\n")
        assert b"stage=load" in port.read_until(b"\r\n")


def test_a_file_in_the_url_keeps_its_name():
    assert files_in_url("sim://?speed=0&weather=a+b #2%26.csv") == [Path("a+b #2&.csv")]


def test_the_panel_can_be_a_model_of_the_users(tmp_path):
    fit = pvpeak.fit_datasheet(v_oc=7.2, i_sc=0.33, v_mp=6.0, i_mp=0.30)
    pvpeak.save_model(fit.panel_model, tmp_path / "small.json")
    with pvpeak.connect(f"sim://?speed=0&weather=steady&panel={tmp_path}/small.json") as board:
        curve = board.sweep()
    assert curve.current.max() == pytest.approx(0.8 * 0.33, rel=0.05)  # at 800 W/m²
    assert 6.3 < curve.voltage.max() < 7.2


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("speed=fast", "out-of-range"),
        ("days=many", "out-of-range"),
        ("fault=dark@9-2", "bad-fault"),
        ("rig=x", "unknown-rig"),
        ("panel=x", "unknown-panel"),
        ("rig=starter&fault=battery-unplugged", "fault-never-happened"),
    ],
)
def test_a_bad_option_in_the_url_is_refused(query, code):
    with pytest.raises(InputError) as refusal:
        pvpeak.connect(f"sim://?{query}")
    assert refusal.value.code == code


def test_a_misspelt_option_is_named():
    with pytest.raises(InputError, match="weather"):
        pvpeak.connect("sim://?wether=x")

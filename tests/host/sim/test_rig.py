"""Rig files, skies and the sim:// port's options."""

from pathlib import Path

import pytest
import serial

from pvpeak import InputError
from pvpeak.device.client import connect
from pvpeak.sim.protocol_sim import files_in_url
from pvpeak.sim.rig import REFERENCE, load_rig
from pvpeak.weather.skies import clouds, load_sky


def rig_from(tmp_path, text, encoding="utf-8"):
    (tmp_path / "rig.toml").write_bytes(text.encode(encoding))
    return load_rig(str(tmp_path / "rig.toml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_key_left_out_keeps_the_reference_rigs_value(tmp_path, encoding):
    rig = rig_from(tmp_path, "format = 1\r\n[panel]\r\nR_s = 1\r\n", encoding)
    assert rig == REFERENCE.changed(panel={"R_s": 1.0})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[panel]\nRs = 1", 'Did you mean "R_s"'),
        ("[pannel]", 'Did you mean "panel"'),
        ("[panel]\nR_s = -1", "R_s must be from 0"),
        ('[stage]\nkind = "cuk"', "buck, sync-buck"),
        ('[battery]\nchemistry = "agm"', "capacity_ah"),
        ('[battery]\nchemistry = "nicd"\ncapacity_ah = 2', "lifepo4"),
        ("[sensor]\nshunt_ohm = 0", "shunt_ohm"),
        ('[panel]\ncurve = "lost.csv"', 'rig.toml: the curve "lost.csv"'),
        ("format = 2", "Upgrade"),
    ],
)
def test_a_bad_rig_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        rig_from(tmp_path, text)


def test_a_measured_curve_is_found_beside_its_rig(tmp_path):
    (tmp_path / "mine.csv").touch()
    assert rig_from(tmp_path, '[panel]\ncurve = "mine.csv"').panel.curve == str(
        tmp_path / "mine.csv"
    )


def test_weather_from_a_file_is_interpolated_and_held(tmp_path):
    path = tmp_path / "sky.csv"
    path.write_text("time_s,irradiance_w_m2,air_temp_c\n0,100,10\n10,300,20\n30,0,20\n")
    weather = load_sky(str(path), 0, 2).stretches[0].weather
    expected = [([150], 20), ([200], 15), ([100], 10), ([0], 20)]
    assert [weather.at(time_s) for time_s in (20, 5, -1, 99)] == expected


def test_shade_must_match_the_rigs_substrings(tmp_path):
    path = tmp_path / "sky.csv"
    path.write_text(
        "time_s,irradiance_1_w_m2,irradiance_2_w_m2,irradiance_3_w_m2\n0,1,2,3\n9,1,2,3\n"
    )
    with pytest.raises(InputError, match="3 substrings"):
        load_sky(str(path), 0, 2)


def test_clouds_follow_their_seed():
    assert clouds(1).at(100) == clouds(1).at(100) != clouds(2).at(100)


def test_the_port_is_a_pyserial_url():
    with serial.serial_for_url("sim://?speed=0&rig=cell", timeout=1) as port:
        assert port.read(1) == b""
        port.write(b"hello\n")
        assert b"stage=load" in port.read_until(b"\r\n")


def test_a_file_in_the_url_keeps_its_name():
    assert files_in_url("sim://?speed=0&weather=a+b #2%26.csv") == [Path("a+b #2&.csv")]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("wether=x", "weather"),
        ("speed=fast", "speed"),
        ("fault=dark@9-2", "end"),
        ("rig=x", "cell"),
    ],
)
def test_a_bad_option_in_the_url_is_named(query, message):
    with pytest.raises(InputError, match=message), connect(f"sim://?{query}"):
        pass

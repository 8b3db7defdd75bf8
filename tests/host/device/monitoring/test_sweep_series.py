"""track --sweep-every"""

import csv

import pvlib
import pytest

import pvpeak

PORT = "sim://?speed=0&weather=steady&rig=starter"


def fits(folder):
    return list(csv.DictReader((folder / "fits.csv").read_text().splitlines()[1:]))


def track(cli, folder, seconds, port=PORT):
    options = ("--sweep-every", 20, "--sweeps", folder, "--duration", seconds)
    return cli("track", "--port", port, *options)


def test_each_sweep_is_saved_and_fitted_and_a_second_run_adds_to_them(cli, tmp_path):
    assert track(cli, tmp_path / "study", 50).status == 0
    rows = fits(tmp_path / "study")
    assert [round(float(row["time_s"])) for row in rows] == [0, 20, 40]
    for row in rows:
        curve = pvpeak.read_curve(tmp_path / "study" / row["file"])
        assert float(row["p_mp"]) == pytest.approx(max(curve.voltage * curve.current), rel=0.01)
        names = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt")
        points = pvlib.pvsystem.singlediode(*(float(row[name]) for name in (*names, "nNsVth")))
        assert float(row["v_mp"]) == pytest.approx(points["v_mp"], rel=1e-4)
    track(cli, tmp_path / "study", 10)
    assert len({row["file"] for row in fits(tmp_path / "study")}) == 4


def test_the_dark_gives_one_warning_and_the_series_goes_on(cli, tmp_path):
    result = track(cli, tmp_path, 70, f"{PORT}&fault=dark@0-35")
    assert result.err.count("No fit at") == 1
    assert [bool(row["p_mp"]) for row in fits(tmp_path)] == [False, False, True, True]


def test_a_sweep_under_a_passing_cloud_is_marked(cli, tmp_path):
    (tmp_path / "sky.csv").write_text("time_s,irradiance_w_m2\n0,800\n19,800\n30,300\n")
    track(cli, tmp_path, 21, f"sim://?speed=0&rig=starter&weather={tmp_path / 'sky.csv'}")
    assert ["light-changed" in row["warnings"] for row in fits(tmp_path)] == [False, True]


def test_a_table_that_is_not_a_series_is_left_alone(cli, tmp_path):
    (tmp_path / "fits.csv").write_text("mine\n")
    assert track(cli, tmp_path, 5).status == 2
    assert (tmp_path / "fits.csv").read_text() == "mine\n"


@pytest.mark.parametrize("options", [["--sweep-every=5"], ["--sweep-every=0", "--sweeps=study"]])
def test_a_series_needs_a_folder_and_an_interval(cli, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("track", "--port", PORT, *options).status == 2
    assert list(tmp_path.iterdir()) == []

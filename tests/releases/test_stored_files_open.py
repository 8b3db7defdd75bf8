"""The second promise: what a release stored opens whole, and means what it meant."""

import csv
import json
from pathlib import Path

import numpy as np
import pvlib
import pytest

import pvpeak
from pvpeak.device.monitoring.log import read_log
from pvpeak.sim.rig import REFERENCE, load_rig


def stored_json(name):
    return json.loads(Path(name).read_text())


def stored_rows(name):
    lines = Path(name).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def holds(whole, part):
    """Return whether `whole` has every key of `part` at every depth, with the same value."""
    if isinstance(part, dict):
        return all(name in whole and holds(whole[name], part[name]) for name in part)
    return whole == part


@pytest.mark.parametrize("name", ["model-single.json", "model-double.json"])
def test_a_model_loses_nothing_when_loaded_and_saved(release, name):
    stored = stored_json(name)
    pvpeak.save_model(pvpeak.load_model(name), "again.json")
    del stored["version"]
    assert holds(stored_json("again.json"), stored)


def test_a_single_diode_model_has_the_peak_that_pvlib_finds(release, cli):
    expected = pvlib.pvsystem.singlediode(**stored_json("model-single.json")["parameters"])
    arguments = ("model-single.json", "--irradiance=1000", "--temperature=33", "--json")
    points = cli("predict", *arguments).json["key_points"]
    assert points == pytest.approx({name: expected[name] for name in points}, rel=1e-6)


def test_a_double_diode_model_satisfies_its_equation(release):
    stored = stored_json("model-double.json")["parameters"]
    voltage = np.linspace(0, 21, 8)
    current = pvpeak.load_model("model-double.json").current(voltage)
    junction = voltage + current * stored["resistance_series"]
    first = stored["saturation_current"] * np.expm1(junction / stored["nNsVth"])
    second = stored["saturation_current_2"] * np.expm1(junction / stored["nNsVth_2"])
    shunt = junction / stored["resistance_shunt"]
    assert current == pytest.approx(stored["photocurrent"] - first - second - shunt, abs=1e-8)


def test_a_models_conditions_keep_their_units(release, cli):
    def points(temperature):
        arguments = ("--irradiance=1000", f"--temperature={temperature}", "--json")
        return cli("predict", "model-double.json", *arguments).json["key_points"]

    cool, warm = points(25), points(35)
    assert warm["i_sc"] - cool["i_sc"] == pytest.approx(10 * 0.0015, rel=0.02)
    assert warm["v_oc"] - cool["v_oc"] == pytest.approx(10 * -0.08, rel=0.02)


def test_a_sweep_keeps_every_point(release):
    curve = pvpeak.read_curve("sweep.csv")
    stored = [
        (float(row["voltage_v"]), float(row["current_a"])) for row in stored_rows("sweep.csv")
    ]
    assert sorted(zip(curve.voltage, curve.current, strict=True)) == sorted(stored)


def test_a_log_keeps_every_cell(release):
    rows, log = stored_rows("log.csv"), read_log(Path("log.csv"))
    for name in rows[0]:
        cells = [row[name] for row in rows]
        if name in ("state", "limit", "last_stop", "mode"):
            assert list(log[name]) == cells
        else:
            assert log[name] == pytest.approx([float(c or "nan") for c in cells], nan_ok=True)


def test_a_log_is_plotted_and_continued(release, cli):
    before = stored_rows("log.csv")
    assert cli("plot", "log.csv", "-o", "log.png", "--json").json["rows"] == len(before)
    assert cli("track", "--port=sim://?speed=0", "--duration=2", "--log=log.csv").status == 0
    after = stored_rows("log.csv")
    assert all(holds(new, old) for new, old in zip(after, before, strict=False))
    assert float(after[-1]["time_s"]) > float(before[-1]["time_s"]) + 2
    assert float(after[-1]["energy_j"]) > float(before[-1]["energy_j"])


def test_a_profile_gives_the_board_what_it_gave(release, cli):
    today = cli("flash", "--board", "profile.toml", "--check", "--json").json
    stored = stored_json("profile.json")
    del stored["name"], stored["format"]  # the name is the file's
    assert holds(today, stored)


def test_the_stored_rig_is_still_the_reference_rig(release):
    assert load_rig("rig.toml") == REFERENCE


@pytest.mark.parametrize("flashed", [False, True], ids=["old profile", "profile flashed again"])
def test_an_upgraded_board_keeps_its_model_and_set_points(upgraded, cli, flashed):
    profile = cli("flash", "--board", "profile.toml", "--check", "--json").json
    board = upgraded(profile if flashed else None)
    ask = board.host.link.ask
    stored = json.loads(Path("settings.dat").read_text().partition("\n")[2])
    assert ask("hello")["storage"] == "ok"
    assert holds(ask("model"), {name: str(value) for name, value in stored["model"].items()})
    assert holds(ask("settings"), {"absorption_mv": "14200", "charge_ma": "3000"})
    assert board.controller.charger.target_mv == pytest.approx(14200, rel=0.005)
    assert holds(ask("status"), {"state": "bulk", "mode": "model"})
    # The model was fitted to this panel at 800 W/m², which is the light here.
    assert int(ask("status")["light"]) == pytest.approx(1000, abs=30)
    assert board.efficiency(10) > 0.995

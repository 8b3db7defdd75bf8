"""pvpeak simulate, on the rigs and the weather that users write."""

from pathlib import Path

import pytest

from pvpeak.sim.rig import RIGS
from pvpeak.sim.rig.obstacles import obstacles_at
from pvpeak.sim.scoring import obstacles
from pvpeak.weather.weather import steady


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_simulate_scores_trackers_on_one_sky(cli, tmp_path):
    arguments = ("simulate", "--tracker", "direct,voc", "--duration", 60, "--json")
    direct, voc = cli(*arguments, "--plot", "run.png").json["runs"]
    assert list(direct) == [
        *("tracker", "efficiency", "energy_available_j", "energy_harvested_j"),
        *("simulated_s", "wall_s"),
    ]
    assert direct["energy_available_j"] == pytest.approx(voc["energy_available_j"], rel=1e-4)
    assert 0.9 < voc["efficiency"] < direct["efficiency"] < 1
    assert (
        cli(*arguments[:2], "direct", *arguments[3:]).json["runs"][0]["efficiency"]
        == direct["efficiency"]
    )
    assert (tmp_path / "run.png").stat().st_size > 10_000


def test_simulate_injects_a_fault(cli):
    result = cli(
        "simulate", "--weather=steady", "--duration=40", "--fault=no-sensor@0-20", "--json"
    )
    assert 0.4 < result.json["runs"][0]["efficiency"] < 0.5


@pytest.mark.parametrize(
    ("text", "status", "advice"),
    [
        ("[panel]\na_ref = 1.6", 2, "ina226"),
        ("[panel]\nI_L_ref = 8.5\nR_s = 0.2", 2, "Set shunt_ohm"),
        ("[panel]\na_ref = 0.3\nR_s = 0.1", 2, "Lower voltage under [battery]"),
        ("[panel]\nI_L_ref = 0.002\nR_sh_ref = 3e5\nalpha_sc = 0", 2, "current_noise"),
        ("[battery]\nvoltage = 18", 2, "Lower voltage under [battery]"),
        ("[stage]\nduty_steps = 16", 2, "Check duty_steps"),
        ('[panel]\ncurve = "rig.toml"', 2, "pvpeak read rig.toml"),
        ('[stage]\nkind = "boost"', 0, "Raise voltage under [battery]"),
        ('[stage]\nkind = "load"\nload_ohm = 50', 0, "Lower load_ohm"),
    ],
)
def test_a_rig_that_cannot_reach_its_peak_names_the_key(cli, text, status, advice):
    Path("rig.toml").write_text(text)
    result = cli("simulate", "--rig", "rig.toml", "--duration", 2)
    assert (result.status, advice in result.err) == (status, True), result.err


def test_a_batterys_voltage_follows_from_its_cells():
    one_cell = RIGS["charger"].changed(battery={"chemistry": "li-ion", "cells": 1})
    assert obstacles_at(one_cell, v_oc=7, v_mp=6, i_mp=1) == {}


@pytest.mark.parametrize("name", RIGS)
def test_nothing_keeps_a_built_in_rig_from_its_peak(name):
    assert obstacles(RIGS[name], [steady(800)]) == []


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("irradiance_w_m2\n0,0\n9000000,-2", 2, "no light"),
        ("irradiance_w_m2\n0,500\n0.0001,600", 2, "one control step"),
        ("irradiance_w_m2\n0,500", 2, "two rows"),
        ("irradiance_1_w_m2,irradiance_2_w_m2\n0,900,0\n2,900,0", 0, "too low for a buck"),
    ],
)
def test_weather_that_gives_no_fair_score_says_why(cli, text, status, message):
    Path("sky.csv").write_text(f"time_s,{text}\n")
    result = cli("simulate", "--weather", "sky.csv", "--tracker", "po")
    assert (result.status, message in result.err) == (status, True), result.err

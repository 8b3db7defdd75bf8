"""Real files, as their instruments saved them, against values that were computed elsewhere."""

import csv
import json

import numpy as np
import pytest

from pvpeak.curves import read_curve, read_curves
from pvpeak.weather import read_weather

# What each file's owner would have to say.
FLAGS = {
    "empa-cell-side-column-metadata.txt": ["--current-unit", "mA"],
    "german-lab-header-on-two-lines.dat": ["--current-unit", "mA"],
    "perovskite-bom-i-is-density.csv": ["--current-unit", "mA/cm2"],
    "organic-tabs-misleading-header.csv": ["--current-unit", "mA/cm2"],
    "dutch-arduino-headerless-noisy.csv": ["--columns", "1,2"],
    "oscilloscope-capacitor-sweep.CSV": ["--columns", "CH1,CH2", "--current-unit", "A"],
    "cubesat-perovskite-second-sheet.xlsx": ["--current-unit", "mA"],
}


@pytest.fixture(scope="module")
def instruments(shared_data):
    folder = shared_data / "instruments"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return [(folder / entry["file"], entry) for entry in entries]


def largest_power(outcome):
    return max(
        np.max(np.clip(s["voltage"], 0, None) * s["current"]) for s in outcome.json["sweeps"]
    )


def test_a_file_that_says_enough_is_read_with_no_flags(instruments, cli):
    enough = [(path, entry) for path, entry in instruments if not entry["user_must_supply"]]
    assert len(enough) == 16
    for path, entry in enough:
        power = largest_power(cli("read", path, "--json"))
        assert power == pytest.approx(entry["pmax_w"], rel=0.005), path.name


def test_any_other_is_read_rightly_or_names_its_flags_and_is_right_with_them(instruments, cli):
    others = [(path, entry) for path, entry in instruments if entry["user_must_supply"]]
    assert len(others) == 7
    for path, entry in others:
        expected, flags = pytest.approx(entry["pmax_w"], rel=0.005), FLAGS[path.name]
        bare = cli("read", path, "--json")
        if bare.status or largest_power(bare) != expected:
            said = bare.err if bare.status else " ".join(bare.json["warnings"])
            assert all(flag in said for flag in flags[::2]), path.name
        flagged = cli("read", path, "--json", *flags)
        assert largest_power(flagged) == expected, path.name
        assert flagged.json["sweeps"][0]["per_cm2"] == entry["per_cm2"], path.name


def test_forward_and_reverse_sweeps_are_told_apart(instruments):
    both = [(path, entry["sweeps"]) for path, entry in instruments if "sweeps" in entry]
    assert both
    for path, sweeps in both:
        found = {curve.direction: curve.power_max for curve in read_curves(path)}
        assert found == pytest.approx({way: one["pmax_w"] for way, one in sweeps.items()}, rel=1e-4)


def test_the_fit_of_the_same_points_is_as_good_as_the_best_known(instruments, cli):
    ratios = {}
    for path, entry in instruments:
        for way, known in entry.get("sweeps", {"1": entry}).items():
            if "best_rmse_a" in known:
                flags = [*FLAGS.get(path.name, []), "--sweep", way, "--power-quadrant", "--json"]
                errors = cli("fit", path, *flags).json["errors"]
                ratios[path.name, way] = errors["rmse_current"] / known["best_rmse_a"]
    assert len(ratios) == 20
    assert {key: ratio for key, ratio in ratios.items() if ratio > 1.01} == {}


def test_the_three_step_curve_draws_a_warning_about_its_steps(shared_data, cli):
    result = cli("fit", shared_data / "instruments" / "ddiv-step3-converted.csv", "--json").json
    assert any("steps" in warning for warning in result["warnings"])


def test_a_classic_curve_keeps_every_point_and_draws_no_warning_about_steps(shared_data, cli):
    paths = sorted((shared_data / "classic").glob("*.csv"))
    assert len(paths) == 12
    for path in paths:
        curve, written = read_curve(path), np.loadtxt(path, delimiter=",", skiprows=1)
        assert np.array_equal(np.column_stack([curve.voltage, curve.current]), written), path.name
        assert curve.warnings == ()
        assert not any("steps" in text for text in cli("fit", path, "--json").json["warnings"])


def test_the_zeros_before_an_oscilloscopes_trigger_do_not_pull_down_isc(instruments, cli):
    [(path, entry)] = [one for one in instruments if one[0].name.startswith("oscilloscope")]
    result = cli("fit", path, *FLAGS[path.name], "--json").json
    assert result["key_points"]["i_sc"] == pytest.approx(entry["isc_a"], rel=0.03)
    assert result["input"]["points_left_out"] > 200


def test_measured_weather_is_read_as_it_is_written(shared_data):
    paths = sorted((shared_data / "weather").glob("*.csv"))
    assert paths
    for path in paths:
        weather, written = read_weather(path), np.loadtxt(path, delimiter=",", skiprows=1)
        assert np.array_equal(weather.time_s, written[:, 0])
        assert np.array_equal(weather.irradiance, written[:, 1].clip(min=0))


@pytest.fixture(scope="module")
def hard_files(shared_data):
    folder = shared_data / "hard-files"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return [(folder / entry["file"], entry) for entry in entries]


def test_every_hard_curve_file_gives_its_peak_with_no_flags(hard_files):
    curve_files = [(path, entry) for path, entry in hard_files if "pmax_w" in entry]
    assert len(curve_files) == 9
    for path, entry in curve_files:
        curves = read_curves(path)
        best = max(curves, key=lambda curve: curve.power_max)
        assert best.power_max == pytest.approx(entry["pmax_w"], rel=1e-5), path.name
        assert best.per_cm2 == entry["per_cm2"], path.name
        assert "power-disagrees" not in [warning.code for warning in curves.warnings], path.name


def test_the_hard_curve_files_have_the_sweeps_that_their_notes_describe(shared_data, cli):
    def directions(name):
        sweeps = cli("read", shared_data / "hard-files" / name, "--json").json["sweeps"]
        return [sweep["direction"] for sweep in sweeps]

    assert directions("pixels-for-rev-columns.txt") == ["reverse", "forward"] * 3
    assert directions("results-table-above-curves.txt") == ["forward"] * 6
    assert len(directions("three-lights-with-power-columns.csv")) == 3


def test_the_station_gives_its_pyranometer_and_names_the_flag_for_the_others(shared_data):
    path = shared_data / "hard-files" / "station-with-many-sensors.csv"
    weather, written = read_weather(path), np.genfromtxt(path, delimiter=",", names=True)
    assert np.array_equal(weather.irradiance, written["Pyra1_Wm2_Avg"].clip(min=0))
    assert "--irradiance-column" in weather.warnings[0]


def test_every_hard_weather_file_gives_its_length_light_and_air(hard_files):
    weather_files = [(path, entry) for path, entry in hard_files if "duration_s" in entry]
    assert len(weather_files) == 6
    for path, entry in weather_files:
        weather = read_weather(path)
        found = {"peak_w_m2": weather.irradiance.max(), "mean_air_c": weather.temp_air.mean()}
        assert weather.duration_s == entry["duration_s"], path.name
        for key in found.keys() & entry.keys():
            assert found[key] == pytest.approx(entry[key], abs=0.006), path.name


def test_a_day_of_outdoor_curves_keeps_each_ones_points_and_conditions(shared_data):
    path = shared_data / "panels" / "curves_sandia_mitsubishi_cloudy.csv"
    with path.open() as file:
        written = list(csv.DictReader(file))
    for curve, row in zip(read_curves(path), written, strict=True):
        assert curve.current.tolist() == list(map(float, row["current"].split()))
        assert curve.irradiance == float(row["irradiance"])
        assert curve.temp_cell == float(row["temperature"])

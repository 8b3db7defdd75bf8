"""A short version of the tracking benchmarks, held to the same figures."""

from functools import cache

import pytest

from pvpeak.device.calibration import calibrate
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.scoring import Job, calibrated_flash, prepared_flash, run_job, with_tracker
from pvpeak.weather.skies import clouds, load_sky, ramp
from pvpeak.weather.weather import Weather, steady
from tests.bench import calibrated
from tests.benchmarks.hard_cases import estimate_errors, measured_rigs, wrong_models
from tests.benchmarks.suite import efficiencies, mean_loss, short_suite, with_noise

SHADING = RIGS["shading"]


def efficiency(rig, weather, files=None):
    return run_job(Job(rig, weather, calibrated(rig) if files is None else files)).efficiency


@pytest.mark.parametrize("noise", [1, 0.5, 2])
def test_direct_loses_a_third_of_the_best_rivals_loss_at_most(noise):
    rig = with_noise(REFERENCE, noise)
    direct = efficiencies(rig, calibrated(rig), short_suite())
    rival = efficiencies(rig, {}, short_suite(), "dp-po")
    assert min(direct) > 0.9995
    assert mean_loss(direct) < mean_loss(rival) / 3
    assert all(ours > theirs for ours, theirs in zip(direct, rival, strict=True))


@pytest.mark.parametrize(
    ("tracker", "least"), [("po", 0.998), ("dp-po", 0.998), ("inc-cond", 0.998), ("voc", 0.99)]
)
def test_every_rival_is_a_strong_baseline(tracker, least):
    assert efficiency(REFERENCE, clouds(0, 200), with_tracker(REFERENCE, {}, tracker)) > least


def test_a_board_with_no_model_tracks_with_the_best_rival(bench):
    assert bench(files={}).host.status().mode == "dp-po"


def test_tracks_with_two_diodes():
    rig = RIGS["starter"]
    files = prepared_flash(rig, 0, lambda board: calibrate(board, "double"), {})
    assert efficiency(rig, clouds(0, 200), files) > 0.999


@pytest.mark.parametrize("trace", ["0800", "0930"])
def test_harvests_under_measured_clouds(cli, shared_data, trace):
    path = shared_data / f"weather/livermore_20140518_{trace}_2s.csv"
    (run,) = cli("simulate", "--weather", path, "--json").json["runs"]
    assert run["simulated_s"] == 3600
    assert run["efficiency"] > 0.9995


def test_finds_the_global_peak_on_each_step():
    patterns = [(950, 950, 950), (950, 900, 250), (200, 950, 150), (900, 800, 700)]
    rows = [(300 * k + edge, *lights) for k, lights in enumerate(patterns) for edge in (k > 0, 300)]
    weather = Weather.through(rows)
    assert efficiency(SHADING, weather) > 0.98
    assert efficiency(SHADING, weather.first(900), with_tracker(SHADING, {}, "dp-po")) < 0.8


def test_returns_to_the_model_when_the_shade_has_gone(bench):
    rows = [(0, 900, 900, 200), (60, 900, 900, 200), (61, 900, 900, 900), (99, 900, 900, 900)]
    board = bench(SHADING, Weather.through(rows))
    board.run(59)
    assert board.host.status().mode == "shade"
    board.run(30)
    assert board.host.status().mode == "model"


def test_does_not_scan_where_no_lower_peak_could_win(bench):
    board = bench(SHADING, steady(1000))
    board.run(5)
    assert min(plant.panel_v for plant in board.each_step(320)) > 14


@pytest.mark.parametrize("weather", [clouds(2, 400), steady(150, 400)], ids=["clouds", "dull"])
def test_scans_cost_little_in_even_light(weather):
    assert efficiency(SHADING, weather) > 0.998


@cache
def best_rival():
    return max(
        efficiency(REFERENCE, clouds(1, 300), with_tracker(REFERENCE, {}, name))
        for name in ("po", "dp-po", "inc-cond")
    )


@pytest.mark.parametrize("name", wrong_models())
def test_a_wrong_model_costs_under_a_fifth_of_a_point(name):
    files = calibrated_flash(REFERENCE, 0, wrong_models()[name])
    assert efficiency(REFERENCE, clouds(1, 300), files) > best_rival() - 0.002


@pytest.mark.parametrize("name", ["a 60-cell 250 W panel's", "a single cell's", "an aged one's"])
def test_says_that_a_wrong_model_needs_calibrating(bench, name):
    board = bench(files=calibrated_flash(REFERENCE, 0, wrong_models()[name]))
    board.run(15)
    assert board.host.status().mode == "mismatch"


@pytest.mark.usefixtures("shared_data")
def test_tracks_panels_that_are_measured_curves():
    scores = [efficiency(rig, steady(800, 100)) for rig in measured_rigs().values()]
    assert len(scores) == 8
    assert min(scores) > 0.998


@pytest.mark.parametrize("weather", [clouds(0, 200), ramp(100, 500, 20, 3)], ids=["clouds", "ramp"])
def test_tracks_a_single_cell(weather):
    assert efficiency(RIGS["cell"], weather) > 0.995


def test_tracks_from_night_through_dawn_to_dusk():
    day = Weather([0, 60, 700, 1340, 1400], [[0, 0, 300, 0, 0]], [-5, -5, 0, 2, 2])
    assert efficiency(REFERENCE, day) > 0.998


@pytest.mark.parametrize(
    "weather",
    [load_sky("ramps", 0, 1).stretches[0].weather, Weather([0, 300], [[210, 1000]], [-5, -5])],
    ids=["ramps", "frost"],
)
def test_reports_light_within_3_percent_and_temperature_within_3_kelvin(weather):
    light, temperature, reported = estimate_errors(REFERENCE, calibrated(REFERENCE), weather)
    assert light < 0.03
    assert temperature < 3
    assert reported > 0.99

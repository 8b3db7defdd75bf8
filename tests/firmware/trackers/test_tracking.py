"""A short version of the tracking benchmarks."""

from functools import cache

import pytest

from pvpeak.device.calibration import Conditions, calibrate
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.scoring import Job, prepared_flash, run_job, with_tracker
from pvpeak.weather.skies import clouds, ramp
from pvpeak.weather.weather import Weather, steady
from tests.bench import calibrated
from tests.benchmarks import field_suite
from tests.benchmarks.hard_cases import estimate_errors, measured_rigs

STARTER = RIGS["starter"]


def loss_percent(rig, weather, files=None):
    files = calibrated(rig) if files is None else files
    return 100 * (1 - run_job(Job(rig, weather, files)).efficiency)


@cache
def rival_loss_percent(tracker):
    return loss_percent(REFERENCE, clouds(0, 150), with_tracker(REFERENCE, {}, tracker))


@pytest.mark.parametrize(
    ("tracker", "most"), [("po", 0.2), ("dp-po", 0.2), ("inc-cond", 0.2), ("voc", 1.0)]
)
def test_every_rival_is_a_strong_baseline(tracker, most):
    assert rival_loss_percent(tracker) < most


def test_direct_loses_a_third_of_the_best_rivals_loss_at_most():
    best_rival = min(map(rival_loss_percent, ("po", "dp-po", "inc-cond")))
    assert loss_percent(REFERENCE, clouds(0, 150)) < min(0.05, best_rival / 3)


@pytest.mark.parametrize(
    ("module", "least"),
    # The CIGS module's peak falls by a fifth between these two lights.
    [("silicon", 0.998), ("cdte", 0.998), ("cigs", 0.996), ("amorphous", 0.998)],
)
def test_a_measured_module_is_held_at_its_peak_in_weak_light_with_its_model(bench, module, least):
    board = bench(STARTER.changed(panel={"module": module}), ramp(70, 160, 3, 3))
    board.run(60)
    assert board.efficiency(150) > least
    status = board.host.status()
    assert (status.mode, status.model) == ("model", "pushed")


def test_what_the_probes_learned_of_the_knee_outlasts_a_stop(bench):
    board = bench(STARTER.changed(panel={"module": "cigs"}), steady(80))

    def first_error():
        board.run(2)  # the first probe needs longer
        volts = [plant.panel_v / plant.panel.peak_v for plant in board.each_step(0.5)]
        return abs(sum(volts) / len(volts) - 1)

    at_first = first_error()
    board.run(60)
    board.host.stop()
    board.host.start()
    assert first_error() < at_first / 2


@pytest.mark.usefixtures("shared_data")
def test_thin_film_under_measured_clouds_on_the_real_charger():
    panel = field_suite.nrel_modules()["CIGS1-001"]
    runs = field_suite.scores("clouds", panel, "direct", [0], duration_s=300)
    assert field_suite.loss_percent(runs) < 0.03


@pytest.mark.usefixtures("shared_data")
@pytest.mark.parametrize("name", ["pwp201", "stm6_40_36", "mitsubishi_ue125_g190_t31"])
def test_tracks_a_panel_that_is_a_measured_curve(name):
    assert loss_percent(measured_rigs()[name], steady(800, 60)) < 0.2


def test_tracks_with_two_diodes():
    files = prepared_flash(STARTER, 0, lambda board: calibrate(board, "double"), {})
    assert loss_percent(STARTER, clouds(0, 100), files) < 0.1


def test_tracks_a_single_cell():
    assert loss_percent(RIGS["cell"], clouds(0, 120)) < 0.15


def test_tracks_from_night_through_dawn_to_dusk():
    day = Weather([0, 10, 330, 650, 660], [[0, 0, 300, 0, 0]], [-5, -5, 0, 2, 2])
    assert loss_percent(REFERENCE, day) < 0.2


def test_a_slow_stage_is_given_time_to_finish_each_probe():
    assert loss_percent(STARTER.changed(stage={"capacitor_f": 2200e-6}), steady(150, 120)) < 0.2


@pytest.mark.parametrize("lag_s", [3, 6, 12])
def test_a_perovskite_cell_is_held_at_its_settled_peak(bench, lag_s):
    board = bench(RIGS["perovskite"].changed(panel={"hysteresis_s": lag_s}))
    board.run(60)
    assert board.efficiency(40 * lag_s) > 0.99
    assert board.host.status().mode == "model"


def test_a_perovskite_cell_is_found_after_its_lamp_is_switched_on(bench):
    board = bench(RIGS["perovskite"], Weather.through([(0, 0), (5, 0), (5.1, 800), (999, 800)]))
    board.run(90)
    assert board.efficiency(60) > 0.99


@pytest.mark.parametrize(
    ("panel", "light_error", "kelvin"), [({}, 0.03, 3), ({"module": "amorphous"}, 0.07, 6)]
)
def test_reports_the_light_and_the_temperature(panel, light_error, kelvin):
    rig = REFERENCE.changed(panel=panel)
    files = calibrated(rig, conditions=Conditions(rig.panel.cells(), 44, 800))
    light, temperature, reported = estimate_errors(rig, files, ramp(210, 1000, 20, 1))
    assert light < light_error
    assert temperature < kelvin
    assert reported > 0.99

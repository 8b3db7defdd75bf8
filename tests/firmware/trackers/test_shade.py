"""Finding the highest of a shaded panel's peaks, and not looking for one in even light."""

import pytest

from pvpeak.sim.rig import RIGS
from pvpeak.sim.scoring import with_tracker
from pvpeak.weather.weather import Weather, steady

SHADING = RIGS["shading"]


def patterns(seconds, *lights):
    """Return weather that holds each pattern this long, and changes in a second."""
    rows = [(seconds * k + t, *one) for k, one in enumerate(lights) for t in (k > 0, seconds)]
    return Weather.through(rows)


def test_finds_the_global_peak_on_each_step(bench):
    weather = patterns(50, (950, 950, 950), (950, 900, 250), (200, 950, 150), (850, 750, 700))
    board = bench(SHADING, weather)
    for start_s in (50, 100, 150):
        board.run_until(start_s + 5)
        assert board.efficiency(40) > 0.985


def test_a_climber_stays_on_the_wrong_peak(bench):
    weather = patterns(30, (950, 900, 250))
    board = bench(SHADING, weather, files=with_tracker(SHADING, {}, "dp-po"))
    board.run(10)
    assert board.efficiency(10) < 0.6


@pytest.mark.parametrize("module", [None, "cdte"])
def test_returns_to_the_model_when_the_shade_has_gone(bench, module):
    rig = SHADING.changed(panel={"module": module})
    board = bench(rig, patterns(30, (900, 900, 200), (900, 900, 900)))
    board.run(29)
    assert board.host.status().mode == "shade"
    board.run(40)
    status = board.host.status()
    assert (status.mode, status.model) == ("model", "pushed")


def test_shade_that_comes_slowly_is_found(bench):
    board = bench(SHADING, Weather.through([(0, 900, 900, 900), (240, 900, 900, 300)]))
    board.run(320)
    assert board.efficiency(30) > 0.98


def test_a_soft_knee_in_weak_light_is_not_taken_for_shade(bench):
    """This module's Isc is then 1.4 times its Imp, as a shaded panel's might be."""
    board = bench(SHADING.changed(panel={"module": "cigs"}), steady(70))
    board.run(20)
    board.controller.tracker._shade.hurry()
    volts = [plant.panel_v for plant in board.each_step(5)]
    assert min(volts) < 5  # it did scan
    assert board.host.status().mode == "model"


def test_does_not_scan_where_no_lower_peak_could_win(bench):
    board = bench(SHADING, steady(1000))
    board.run(5)
    board.controller.tracker._shade.hurry()
    assert min(plant.panel_v for plant in board.each_step(5)) > 14

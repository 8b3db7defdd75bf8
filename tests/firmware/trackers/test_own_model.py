"""A board that builds its own model, and one whose pushed model does not fit."""

import pytest

from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.scoring import calibrated_flash
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import Weather, steady
from tests.bench import Bench
from tests.benchmarks.hard_cases import wrong_models

RECORD = "own-model.dat"
# Its sensor and its battery suit any panel from 15 to 30 V.
ANY_PANEL = REFERENCE.changed(
    battery={"voltage": 7.4}, sensor={"chip": "ina226", "shunt_ohm": 0.025}
)


def in_use(board):
    status = board.host.status()
    return status.mode, status.model, status.model_reason


def swap(board, **panel):
    board.plant.panel = build_panel(board.plant.rig.changed(panel=panel).panel)
    board.plant.disturbed()


@pytest.fixture(scope="module")
def built():
    """The flash of a board that has built its model."""
    with Bench(files={}) as board:
        board.run(35)
    return {RECORD: board.flash.files[RECORD]}


@pytest.mark.parametrize(
    "rig",
    [REFERENCE.changed(panel={"module": "cdte"}), RIGS["starter"], RIGS["boost"], RIGS["cell"]],
    ids=["thin film on a buck", "load", "boost", "one cell"],
)
def test_a_new_board_climbs_and_then_follows_its_own_model(bench, rig):
    board = bench(rig, clouds(3), files={})
    board.run(10)
    assert in_use(board) == ("dp-po", "none", "uncalibrated")
    board.run(100)  # the first model is from under a cloud, and is built again in the sun
    assert board.efficiency(100) > (0.998 if rig is RIGS["cell"] else 0.9993)
    assert in_use(board) == ("model", "own", "uncalibrated")
    assert board.host.model() is None


def test_its_model_has_the_panels_peak_and_open_circuit_voltage(bench, built):
    board = bench(files=built)
    board.run(2)
    points, panel = board.host.model_in_use().parameters().key_points(), board.plant.panel
    assert points.v_oc == pytest.approx(panel.open_v(), rel=0.01)
    assert points.v_mp == pytest.approx(panel.peak_v, rel=0.015)
    assert points.p_mp == pytest.approx(panel.peak_w, rel=0.01)


def test_the_model_outlasts_a_reset_and_is_not_written_again(bench, built):
    board = bench(weather=steady(400), files=built)
    board.run(3)
    assert in_use(board) == ("model", "own", "uncalibrated")
    board.run(70)
    assert board.flash.files[RECORD] == built[RECORD]


def test_the_output_is_off_while_the_model_is_stored(bench, monkeypatch):
    board, switching = bench(files={}), []
    board.run(1)
    storage = board.controller.tracker.step.__globals__["__builtins__"]["__import__"](
        "mppt.host.storage", None, None, ("save",)
    )
    monkeypatch.setattr(storage, "save", lambda *_: switching.append(board.plant.switching))
    board.run(35)
    assert switching == [False]


@pytest.mark.parametrize("damage", [b"", b"pvpeak-own-model 1 00000000\n{}"])
def test_a_damaged_model_is_built_again(bench, damage):
    board = bench(files={RECORD: damage})
    board.run(35)
    assert in_use(board) == ("model", "own", "uncalibrated")


def test_forget_erases_it(bench, built):
    board = bench(files=built)
    board.host.forget()
    assert RECORD not in board.flash.files
    assert board.host.model_in_use() is None


@pytest.mark.parametrize("v_oc", [17.5, 30.0])
def test_another_panel_gets_another_model(bench, built, v_oc):
    board = bench(ANY_PANEL, files=built)
    board.run(10)
    swap(board, v_oc=v_oc)
    board.run(150)
    assert board.efficiency(60) > 0.9997
    points = board.host.model_in_use().parameters().key_points()
    assert points.v_oc == pytest.approx(board.plant.panel.open_v(), rel=0.02)
    assert board.flash.files[RECORD] != built[RECORD]


def test_a_model_from_weak_light_is_built_again_in_full_sun(bench):
    board = bench(weather=Weather.through([(0, 150), (40, 150), (50, 900), (999, 900)]), files={})
    board.run(100)
    assert board.host.model_in_use().ua / 1e6 == pytest.approx(0.9 * 2.45, rel=0.05)


def test_panels_that_keep_changing_do_not_wear_the_flash(bench):
    board, stored = bench(ANY_PANEL, files={}), set()
    for v_oc in (15, 30, 15, 30, 15):
        swap(board, v_oc=v_oc)
        board.host.stop()
        board.host.start()
        board.run(3)
        board.controller.tracker.models.climb_steps = 300
        board.run(18)
        assert board.host.model_in_use().parameters().key_points().v_oc / v_oc == pytest.approx(
            0.92, abs=0.03
        )
        stored.add(board.flash.files[RECORD])
    assert len(stored) == 3


@pytest.mark.parametrize("name", ["a 60-cell 250 W panel's", "a single cell's", "an aged one's"])
def test_a_pushed_model_that_does_not_fit_gives_way_and_stays_stored(bench, name):
    files = calibrated_flash(REFERENCE, 0, wrong_models()[name])
    board = bench(files=files)
    board.run(15)
    assert in_use(board) == ("mismatch", "none", "mismatch")
    board.run(45)
    assert board.efficiency(40) > 0.9997
    assert in_use(board) == ("model", "own", "mismatch")
    assert board.flash.files["settings.dat"] == files["settings.dat"]


@pytest.mark.parametrize("name", ["from a datasheet", "fitted 30 K colder", "fitted 30 K warmer"])
def test_a_pushed_model_that_is_a_little_wrong_is_corrected_and_kept(bench, name):
    board = bench(files=calibrated_flash(REFERENCE, 0, wrong_models()[name]))
    board.run(30)
    assert board.efficiency(40) > 0.9997
    assert in_use(board) == ("model", "pushed", None)


def test_the_pushed_model_comes_back_with_its_panel(bench):
    board = bench(ANY_PANEL)
    board.run(5)
    swap(board, v_oc=30.0)
    board.run(100)
    assert in_use(board) == ("model", "own", "mismatch")
    swap(board)
    board.run(30)
    assert in_use(board) == ("model", "pushed", None)

"""`pvpeak.simulate`, on the rigs, panels, trackers and weather that users bring."""

import csv
from pathlib import Path

import pytest

import pvpeak
from pvpeak import InputError, PvpeakError
from pvpeak.sim import board
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.rig.obstacles import obstacles_at, obstacles_under
from pvpeak.sim.runtime.machine import Pwm
from pvpeak.sim.scoring import running
from pvpeak.sim.simulation import simulate
from pvpeak.weather.weather import steady

TRACKER = """from mppt.trackers.tracker import Tracker
{}
class Mine(Tracker):
    def __init__(self, setup):
        super().__init__(setup)
        {}

    def step(self, *reading):
        {}
"""


@pytest.fixture(autouse=True)
def quick_and_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "LEAD_S", 8.0)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as raised:
        simulate(*arguments, **options)
    return raised.value


def test_a_real_stage_reports_its_inductor_its_battery_and_its_losses():
    (run,) = simulate("steady", "real-charger", duration=5).runs
    battery_a = run.energy_delivered_j / 5 / run.trace[-1].output_v
    assert 0.92 < run.energy_delivered_j / run.energy_harvested_j < 0.96
    assert battery_a < run.peak_inductor_a < 5
    assert 12.6 + 0.1 * battery_a <= run.highest_battery_v + 1e-3 < 13.1


def test_the_trace_adds_up_to_the_score_and_finds_the_peak_of_pvlib():
    from pvlib.pvsystem import calcparams_desoto, singlediode

    result = simulate("steady", trackers="po", duration=4, trace_step=0.25)
    result.save_trace("trace.csv")
    rows = list(csv.DictReader(Path("trace.csv").read_text().splitlines()))
    assert [float(row["time_s"]) for row in rows] == [0.25 * n for n in range(1, 17)]
    harvested_j = sum(0.25 * float(row["power_w"]) for row in rows)
    assert harvested_j == pytest.approx(result.runs[0].energy_harvested_j, rel=1e-3)
    peak = singlediode(*calcparams_desoto(800, 44, 0.0015, 0.98, 2.45, 5.5e-10, 300, 0.55))
    assert float(rows[-1]["v_mp"]) == pytest.approx(peak["v_mp"], rel=1e-3)


def test_a_step_tunes_the_climbers_and_leaves_voc_alone():
    usual, coarse = (
        simulate("steady", trackers=["po", "voc"], duration=5, **tuning).runs
        for tuning in ({}, {"step": 5, "period": 0.1})
    )
    assert coarse[0].efficiency < usual[0].efficiency - 0.003
    assert coarse[1].efficiency == usual[1].efficiency


def test_a_tracker_in_a_file_is_the_one_that_is_scored():
    Path("mine.py").write_text(TRACKER.format("", "pass", "return 14_000"))
    (run,) = simulate("steady", trackers=[Path("mine.py")], duration=2, calibrate=False).runs
    assert run.tracker == "mine.py"
    assert run.trace[-1].voltage_v == pytest.approx(14 / 1.005, rel=0.003)  # the sensor's gain


@pytest.mark.parametrize(
    ("parts", "line"),
    [
        (("import numpy", "pass", "return 1"), 2),
        (("", "self.a = {}[1]", "return 1"), 6),
        (("", "pass", "return 1 // 0"), 9),
        (("", "pass", "while abs(1): pass"), 9),
    ],
)
def test_a_tracker_that_fails_is_named_with_its_line(parts, line, monkeypatch):
    monkeypatch.setattr(board, "_PATIENCE_S", 1.0)
    Path("mine.py").write_text(TRACKER.format(*parts))
    error = refusal("steady", trackers="mine.py", duration=1, calibrate=False)
    assert error.code == "tracker-crashed"
    assert f"mine.py, line {line}:" in str(error)


def test_an_exception_in_the_firmware_is_a_failure_with_its_file_and_line(monkeypatch):
    write = Pwm.duty_u16
    monkeypatch.setattr(Pwm, "duty_u16", lambda pwm, duty: write(pwm, -duty))
    with pytest.raises(PvpeakError, match=r"mppt.*\.py, line \d+") as failure:
        simulate("steady", trackers="po", duration=1)
    assert failure.value.code == "firmware-crashed"


def test_a_crash_that_was_asked_for_is_scored():
    (run,) = simulate("steady", trackers="po", duration=12, faults="crash@1").runs
    assert 0.3 < run.efficiency < 0.7  # the watchdog takes 4 s


@pytest.mark.parametrize(
    ("v_oc", "i_sc", "cells"),
    [(0.64, 8.6, 1), (6.1, 0.04, 10), (21.6, 1.27, 36), (32.9, 8.21, 54), (49.5, 11.4, 72)],
)
def test_a_users_panel_gets_parts_on_which_its_label_power_is_harvested(v_oc, i_sc, cells):
    label = {"v_oc": v_oc, "i_sc": i_sc, "v_mp": 0.81 * v_oc, "i_mp": 0.92 * i_sc}
    model = pvpeak.fit_datasheet(**label, cells_in_series=cells).panel_model
    result = simulate(steady(1000, air_c=-5), panel=model, duration=5)  # the cells are at 25 °C
    assert result.warnings == []
    assert result.runs[0].energy_harvested_j / 5 == pytest.approx(0.81 * v_oc * 0.92 * i_sc, 0.005)


def test_a_panel_beyond_every_sensor_is_refused():
    model = pvpeak.fit_datasheet(v_oc=92, i_sc=1.2, v_mp=71, i_mp=1.05).panel_model
    assert refusal(panel=model).code == "voltage-too-high"


def test_an_indoor_cell_is_calibrated_in_its_own_light_and_shown_in_its_own_units():
    rig = REFERENCE.changed(
        panel={"v_oc": 4.8, "i_sc": 0.05, "substrings": 1},
        stage={"kind": "load", "load_ohm": 1000.0, "capacitor_f": 1e-5},
        sensor={
            "chip": "ina226",
            "shunt_ohm": 100.0,
            "voltage_noise": 0.001,
            "current_noise": 1e-7,
            "current_offset": 1e-7,
        },
    )
    result = simulate(steady(2), rig, duration=10)
    assert result.runs[0].efficiency > 0.99
    assert "µWh" in str(result)


@pytest.mark.parametrize(
    ("rig", "faults", "code"),
    [
        (RIGS["charger"], ["low-panel"], "panel-low"),
        (RIGS["real-boost"].changed(battery={"voltage": 12.6}), [], "panel-high"),
        (RIGS["starter"].changed(stage={"load_ohm": 50.0}), [], "load-too-light"),
    ],
)
def test_a_peak_that_is_out_of_reach_is_named(rig, faults, code):
    result = simulate("steady", rig, "po", duration=3, faults=faults)
    assert [warning.code for warning in result.warnings] == [code]


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"panel": {"a_ref": 1.6}}, "chip"),
        ({"panel": {"I_L_ref": 8.5, "R_s": 0.2}}, "shunt_ohm"),
        ({"panel": {"I_L_ref": 0.002, "R_sh_ref": 3e5, "alpha_sc": 0.0}}, "current_noise"),
        ({"battery": {"voltage": 20.0}}, "voltage under [battery]"),
    ],
)
def test_a_rig_that_cannot_be_calibrated_names_the_key_to_change(tables, key):
    error = refusal(rig=REFERENCE.changed(**tables), duration=2)
    assert (error.code, key in str(error)) == ("cannot-calibrate", True)


def test_a_batterys_voltage_follows_from_its_cells():
    one_cell = RIGS["charger"].changed(battery={"chemistry": "li-ion", "cells": 1})
    assert obstacles_at(one_cell, v_oc=7, v_mp=6, i_mp=1) == []


@pytest.mark.parametrize("name", RIGS)
def test_nothing_keeps_a_built_in_rig_from_its_peak(name):
    assert obstacles_under(RIGS[name], [800], 20) == []


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"duration": 10, "faults": ["dark@10-20"]}, "fault-never-happened"),
        ({"faults": ["dark@5000"]}, "fault-never-happened"),
        ({"faults": ["dead-broker"]}, "fault-never-happened"),
        ({"faults": "power-cut-in-save", "trackers": "po", "duration": 2}, "fault-never-happened"),
        ({"weather": steady(0)}, "no-light"),
        ({"trackers": ["direct", "pando"]}, "unknown-tracker"),
        ({"trackers": []}, "unknown-tracker"),
        ({"step": 1}, "nothing-to-tune"),
        ({"trackers": "po", "step": 80}, "out-of-range"),
        ({"trackers": "po", "model": "model.json"}, "model-unused"),
        ({"duration": float("nan")}, "out-of-range"),
        ({"trace_step": 1e-6}, "out-of-range"),
    ],
)
def test_what_cannot_be_scored_is_refused(options, code):
    assert refusal(**options).code == code

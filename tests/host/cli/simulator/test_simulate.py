"""pvpeak simulate"""

from pathlib import Path

import pytest

from pvpeak.sim.simulation import simulate


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_trackers_are_scored_on_one_sky_as_python_scores_them(cli):
    outputs = ("--json", "--plot=run.png", "--trace=run.csv")
    direct, voc = cli("simulate", "--tracker=direct,voc", "--duration=30", *outputs).json["runs"]
    assert direct["energy_available_j"] == pytest.approx(voc["energy_available_j"], rel=1e-3)
    assert 0.9 < voc["efficiency"] < direct["efficiency"] < 1
    (alone,) = simulate(duration=30).to_dict()["runs"]
    assert alone | {"wall_s": 0} == direct | {"wall_s": 0}
    assert Path("run.png").stat().st_size > 10_000
    assert len(Path("run.csv").read_text().splitlines()) == 1 + 2 * 60


def test_a_fault_costs_the_time_that_it_lasts(cli):
    options = ("--weather=steady", "--tracker=po", "--duration=40", "--fault=no-sensor@0-20")
    assert 0.4 < cli("simulate", *options, "--json").json["runs"][0]["efficiency"] < 0.5


def test_the_columns_and_the_days_of_a_file_can_be_chosen(cli):
    rows = (f"2024-06-{day} 12:00,{day * 20},{day * 30},-5,40" for day in range(10, 30))
    Path("site.csv").write_text("\n".join(["time,roof,wall,shade,shed", *rows]))
    choices = ("--irradiance-column=wall", "--air-column=4", "--start=06-20 12:00", "--days=1")
    options = ("--weather=site.csv", "--tracker=po", "--duration=1", "--trace=run.csv")
    assert cli("simulate", *options, *choices).status == 0
    *_, light, temp_cell, _, _ = Path("run.csv").read_text().splitlines()[1].split(",")
    assert (float(light), float(temp_cell)) == pytest.approx((600, -5 + 0.03 * 600), rel=1e-3)


@pytest.mark.parametrize("option", ["--tracker", "--panel", "--weather", "--model"])
def test_the_trace_never_overwrites_an_input(cli, option):
    Path("mine.py").write_text("precious")
    assert cli("simulate", option, "mine.py", "--trace", "mine.py").status == 2
    assert Path("mine.py").read_text() == "precious"

"""pvpeak history"""

import csv
import io

import pytest

from pvpeak.sim.scenario import Scenario
from tests.firmware.history.coarse_board import DAY_S, HOUR_S, CoarseBoard


@pytest.fixture(scope="module")
def three_days():
    """A flash that holds 160 Wh a day, and a fault on the first."""
    board = CoarseBoard(lambda time_s: 500 if 8 <= time_s / HOUR_S % 24 < 16 else 0)
    board.run(20 * HOUR_S)
    board.fault = "too-cold"
    board.run(60)
    board.fault = ""
    board.run(2 * DAY_S)
    return board.flash.files


@pytest.fixture
def history(cli, bench, three_days, monkeypatch):
    def dark_board(_):
        board = bench(files=dict(three_days))
        board.inject("dark")
        return board

    monkeypatch.setattr(Scenario, "endless_board", dark_board)
    return lambda *arguments: cli("history", "--port", "sim://?speed=0", *arguments)


def test_json_csv_and_the_table_give_the_same_days(history, tmp_path):
    found = history("--json", "-o", tmp_path / "days.csv").json
    assert found["energy_j"] == pytest.approx(3 * 160 * 3600, rel=1e-3)
    assert [day["highest_power_w"] for day in found["days"]] == pytest.approx([20] * 3, rel=1e-3)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "days.csv").read_text())))
    assert [float(row["energy_j"]) for row in rows] == [day["energy_j"] for day in found["days"]]
    assert [row["fault_names"] for row in rows] == ["too-cold", "", ""]
    assert history("--csv").out.splitlines()[0] == ",".join(rows[0])
    _, first, *_ = history().out.splitlines()
    date, watt_hours, *others = first.split()[:5]
    assert (date, others) == ("~" + rows[0]["date"], ["20.00", "12.80-12.80", "8:00"])
    assert float(watt_hours) == pytest.approx(160, rel=1e-3)


def test_the_plot_is_saved(history, tmp_path):
    assert history("--plot", tmp_path / "days.svg", "--title", "My shed").status == 0
    assert "My shed" in (tmp_path / "days.svg").read_text()


def test_a_board_in_its_first_second_has_one_empty_day(cli, tmp_path):
    found = cli("history", "--port", "sim://?speed=0", "--json", "--plot", tmp_path / "a.png").json
    assert len(found["days"]) == 1
    assert found["energy_j"] < 30


@pytest.mark.parametrize("arguments", [["--csv", "--json"], ["--plot", "a.bmp"], ["-o", "."]])
def test_bad_outputs_are_refused(history, arguments):
    assert history(*arguments).status == 2

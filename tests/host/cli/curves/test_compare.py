import pandas as pd
import pytest

from pvpeak.fitting import compare
from pvpeak.fitting.choices import METHODS
from tests.host.fitting.outside_data import RTC_CURRENT, RTC_FILE, RTC_OPTIMA, RTC_VOLTAGE

QUICK = ("compare", RTC_FILE, "--runs", 2, "--evaluations", 500)


def test_every_method_runs_both_ways_at_one_budget(cli):
    rows = cli(*QUICK, "--objective", "residual", "--json").json["results"]
    assert [(row["method"], row["plain"]) for row in rows] == [
        (method, plain) for plain in (False, True) for method in METHODS
    ]
    optimum = RTC_OPTIMA["single"]["residual"]
    for row in rows:
        assert row["evaluations"] == 500
        if row["plain"]:
            assert optimum < row["best"] < row["mean"] < row["worst"]
            assert row["deviation"] == pytest.approx((row["worst"] - row["best"]) / 2**0.5)
        else:
            assert row["worst"] == pytest.approx(optimum)


def test_the_table_and_the_plot_show_the_chosen_methods(cli, tmp_path):
    plot = tmp_path / "convergence.png"
    outcome = cli(*QUICK, "--runs", 1, "--method", "sa,ica", "--model", "double", "--plot", plot)
    starts = [line.split()[0] for line in outcome.out.splitlines() if line]
    assert [start for start in starts if start in METHODS] == ["sa", "ica"] * 5
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_json_is_what_python_returns_and_the_csv_has_every_run(cli, tmp_path):
    printed = cli(*QUICK, "--method", "sa", "--seed", 4, "-o", tmp_path / "runs.csv", "--json").json
    returned = compare(
        RTC_VOLTAGE, RTC_CURRENT, 2, methods=["sa"], evaluations=500, seed=4
    ).to_dict()
    for row in (*printed["results"], *returned["results"]):
        del row["time_s"]
    assert printed == returned
    runs = pd.read_csv(tmp_path / "runs.csv")
    assert list(runs["seed"]) == [4, 5, 4, 5]
    assert list(runs["error"]) == pytest.approx(
        [e for row in printed["results"] for e in row["errors"]]
    )


def test_bounds_hold_for_both_ways(cli):
    rows = cli(*QUICK, "--method", "itlbo", "--bounds", "resistance_series=0", "--json").json[
        "results"
    ]
    assert min(row["best"] for row in rows) > 5 * RTC_OPTIMA["single"]["current"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(("--method", "aco,pso"), "ga-pso"), (("--runs", 0), "runs"), (("--plot", "a.txt"), ".png")],
)
def test_bad_usage_is_refused_with_its_cause(cli, flags, cause):
    outcome = cli(*QUICK, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err

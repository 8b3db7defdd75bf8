import numpy as np
import pytest
from pvlib.pvsystem import i_from_v

from pvpeak.errors import InputError
from pvpeak.fitting import compare
from pvpeak.fitting.choices import METHODS
from tests.host.fitting import outside_data as data

RTC = (data.RTC_VOLTAGE, data.RTC_CURRENT)
QUICK = {"runs": 2, "evaluations": 500, "methods": ["auto"]}


def codes(comparison):
    return [warning.code for warning in comparison.warnings]


def test_every_classic_optimum_is_reached_and_none_is_beaten(shared_data):
    for curve in data.classic_curves(shared_data):
        for model, objective, best in curve.cases():
            options = {**QUICK, "runs": 1, "model": model, "objective": objective}
            found = compare(curve.voltage, curve.current, **options, **curve.conditions)
            assert found.best_error == pytest.approx(best, rel=1e-6), (curve.name, model, objective)


def test_the_rtc_france_cell_gets_the_literatures_bounds():
    bounds = compare(*RTC, **QUICK, objective="residual", **data.RTC_CONDITIONS).bounds
    assert bounds == {
        "photocurrent": (0, 1),
        "saturation_current": (0, 1e-6),
        "resistance_series": (0, 0.5),
        "resistance_shunt": (0.001, 100),
        "ideality": (1, 2),
    }


@pytest.mark.parametrize("method", METHODS)
def test_every_polished_run_reaches_the_double_diodes_optimum_within_those_bounds(method):
    options = {"methods": method, "model": "double", "objective": "residual", "evaluations": 2000}
    polished, _ = compare(*RTC, 3, **options, **data.RTC_CONDITIONS).results
    assert polished.errors == pytest.approx(data.RTC_OPTIMA["double"]["residual"], rel=1e-6)


def test_both_tables_keep_to_the_bounds_shown_which_give_the_same_runs_again():
    options = {**QUICK, "methods": "itlbo", "model": "double", **data.RTC_CONDITIONS}
    first = compare(*RTC, **options)
    for result in first.results:
        for parameters in result.run_parameters:
            values = {**parameters, **first.idealities(parameters)}
            for name, (low, high) in first.bounds.items():
                assert low * (1 - 1e-9) <= values[name] <= high * (1 + 1e-9)
    again = compare(*RTC, **options, bounds=first.bounds)
    assert again.results[1].errors == pytest.approx(first.results[1].errors, rel=1e-9)


def test_a_methods_parameters_give_its_best_error_in_pvlib():
    for row in compare(*RTC, **QUICK).to_dict()["results"]:
        errors = i_from_v(data.RTC_VOLTAGE, **row["parameters"]) - data.RTC_CURRENT
        assert np.sqrt(np.mean(errors**2)) == pytest.approx(min(row["errors"]))
        assert row["reached"] == (0 if row["plain"] else 2)


def test_a_result_that_rests_on_a_bound_is_marked_in_both_tables():
    found = compare(*RTC, 1, methods="auto", bounds={"resistance_shunt": (1, 30)})
    assert [result.at_bound for result in found.results] == [("resistance_shunt",)] * 2
    assert str(found).count("e-03*") == 2
    assert "resistance_shunt      1 to 30 Ω" in str(found)
    assert "at-bound" in codes(found)


def test_a_wrong_cell_count_is_named():
    found = compare(*RTC, **QUICK, cells_in_series=2, temp_cell=33)
    assert codes(found)[0] == "ideality"
    assert "0.739" in found.warnings[0]


def test_two_diodes_with_no_cell_count_are_not_passed_off_as_the_literatures():
    assert "ideality-unbounded" in codes(compare(*RTC, **QUICK, model="double"))


def test_progress_is_told_after_each_run():
    shares = []
    compare(*RTC, **QUICK, progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"runs": 0}, "runs"), ({"evaluations": 10**9}, "evaluations"), ({"methods": []}, "methods")],
)
def test_unusable_arguments_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        compare(*RTC, **options)

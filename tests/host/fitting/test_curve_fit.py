import json
import math
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib.pvsystem import i_from_v, singlediode

from pvpeak import read_curve
from pvpeak.errors import InputError
from pvpeak.fitting import fit
from pvpeak.fitting.choices import METHODS, OBJECTIVES
from pvpeak.fitting.core import polish
from pvpeak.models import load_model
from tests.host.fitting import outside_data as data
from tests.host.fitting.synthetic import PANEL, PEAK, noisy_sweep

RTC = (data.RTC_VOLTAGE, data.RTC_CURRENT)
MODELS = ["single", "double", "explicit-double"]
HOPELESS_BOUNDS = {"resistance_series": (0, 0), "saturation_current": (1, 2), "nNsVth": (0, 0.02)}


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("model", ["single", "double"])
def test_rtc_france_reaches_its_published_optimum(model, objective):
    result = fit(*RTC, model, objective=objective, **data.RTC_CONDITIONS)
    assert data.minimised_error(result) == pytest.approx(
        data.RTC_OPTIMA[model][objective], rel=1e-5
    )
    assert data.minimised_error(result) <= data.RTC_OPTIMA[model][objective] * data.SIX_DIGITS


def test_rtc_france_has_its_published_parameters():
    result = fit(*RTC, objective="residual", **data.RTC_CONDITIONS)
    published = {
        "photocurrent": 0.760776,
        "saturation_current": 3.23021e-7,
        "resistance_series": 0.036377,
        "resistance_shunt": 53.7185,
        "ideality": 1.481184,
    }
    assert {name: result.per_cell[name] for name in published} == pytest.approx(published, rel=1e-4)


def test_the_parameters_go_straight_into_pvlib_and_keep_their_attributes():
    result = fit(*RTC)
    assert singlediode(**result.parameters)["p_mp"] == pytest.approx(result.key_points["p_mp"])
    assert result.parameters["nNsVth"] == result.parameters.nNsVth
    assert dict(result.parameters) == result.parameters.to_dict()
    assert len({result.parameters, result.panel_model.parameters}) == 1


def test_lists_and_pandas_objects_give_the_fit_of_arrays():
    table = pd.DataFrame({"v": RTC[0], "i": RTC[1]}, index=range(100, 126)).astype("Float64")
    expected = fit(*RTC)
    assert fit(table["v"], table["i"]) == expected
    assert fit(table[["v"]], table[["i"]]) == expected
    assert fit(table.set_index("v").index, tuple(RTC[1])) == expected


def test_a_result_prints_as_the_commands_report_with_its_warnings():
    result = fit(*RTC, cells_in_series=36, temp_cell=33)
    assert repr(result).startswith("Single-diode model of 26 points")
    assert str(result).endswith(f"Warning: {result.warnings[0]}")


def test_the_reported_errors_are_those_of_the_reported_parameters():
    result = fit(*RTC)
    errors = i_from_v(data.RTC_VOLTAGE, **result.to_dict()["parameters"]) - data.RTC_CURRENT
    assert result.errors["rmse_current"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert result.errors["mae_current"] == pytest.approx(np.mean(np.abs(errors)))


def test_every_classic_curve_reaches_its_best_known_errors(shared_data):
    for seed, curve in enumerate(data.classic_curves(shared_data)):
        for model, objective, best in curve.cases():
            for told in ({}, curve.conditions):
                result = fit(
                    curve.voltage, curve.current, model, "auto", objective, seed=seed, **told
                )
                assert data.minimised_error(result) <= best * data.SIX_DIGITS, (curve.name, model)


def test_exact_curves_give_back_their_parameters(shared_data):
    for sweep, truth in zip(*data.ivcurves_case(shared_data, "case1"), strict=True):
        assert data.relative_errors(fit(sweep.voltage, sweep.current), truth).max() < 1e-6


@given(
    log_amps=st.floats(-6, 1.5),
    log_volts=st.floats(-0.5, 3),
    steepness=st.floats(5, 45),
    series=st.floats(0, 0.3),
    log_shunt=st.floats(0.5, 5),
    span=st.sampled_from([(0, 1), (-1, 1.05), (0.6, 1), (0.1, 0.95)]),
    objective=st.sampled_from(["current", "residual"]),
)
def test_any_device_is_fitted_at_least_as_well_as_by_its_true_parameters(
    log_amps, log_volts, steepness, series, log_shunt, span, objective
):
    amps, volts = 10**log_amps, 10**log_volts
    ohms, slope = volts / amps, volts / steepness
    truth = (amps, amps * math.exp(-steepness), series * ohms, 10**log_shunt * ohms, slope)
    voltage = np.linspace(*span, 40) * singlediode(*truth)["v_oc"]
    noise = np.random.default_rng(0).normal(0, 1e-3 * amps, 40)
    result = fit(voltage, i_from_v(voltage, *truth) + noise, objective=objective)
    allowance = 1 if objective == "current" else 1.5
    assert result.errors["rmse_current"] <= allowance * np.sqrt(np.mean(noise**2))


def test_a_sweep_of_only_the_steep_side_is_not_mistaken_for_a_soft_diode():
    voltage = np.linspace(0.9, 1.05, 15) * 21.3
    current = i_from_v(voltage, 1.1e-4, 7.7e-23, 28_700, 443_000, 0.508)
    assert fit(voltage, current, objective="residual").errors["rmse_residual"] < 1e-11


@pytest.mark.parametrize("model", MODELS)
def test_a_sweep_that_shows_no_diode_is_still_fitted_to_its_noise(model):
    for seed in range(3):
        assert fit(*noisy_sweep(high=9, seed=seed), model).errors["rmse_current"] < 0.0025


@pytest.mark.parametrize("model", MODELS)
def test_tidying_the_diodes_keeps_the_fit_of_a_sweep_that_ends_on_the_knee(model):
    voltage = np.append(np.linspace(0, 12, 13), 17)
    noise = np.random.default_rng(0).normal(0, 0.02, 14)
    result = fit(voltage, i_from_v(voltage, **PANEL) + noise, model)
    assert result.errors["rmse_current"] <= np.sqrt(np.mean(noise**2))


@pytest.mark.parametrize("seed", range(1, 7))
def test_points_that_are_no_curve_draw_a_warning_and_finite_numbers(seed):
    rng = np.random.default_rng(seed)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        result = fit(rng.uniform(-20, 20, 40), rng.random(40), MODELS[seed % 3])
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["warnings"]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_long_curve_is_fitted_on_all_its_points(objective):
    voltage, current = noisy_sweep(count=2500)
    result = fit(voltage, current, objective=objective)
    thinned = fit(voltage[::2], current[::2], objective=objective).parameters.to_dict()
    fixed = {name: (value, value) for name, value in thinned.items()}
    rival = fit(voltage, current, objective=objective, bounds=fixed)
    assert data.minimised_error(result) < data.minimised_error(rival)
    assert result.key_points.p_mp == pytest.approx(PEAK["p_mp"], rel=5e-4)


def test_the_order_of_the_points_does_not_matter_and_a_seed_repeats():
    order = np.random.default_rng(1).permutation(26)
    shuffled = (data.RTC_VOLTAGE[order].tolist(), data.RTC_CURRENT[order].tolist())
    assert fit(*shuffled, method="ica", seed=3) == fit(*RTC, method="ica", seed=3)


def test_a_curve_without_a_shunt_gives_finite_json_that_pvlib_can_use():
    voltage = np.linspace(0, 19.8, 50)
    parameters = PANEL | {"resistance_shunt": math.inf}
    report = fit(voltage, i_from_v(voltage, **parameters)).to_dict()
    reread = json.loads(json.dumps(report, allow_nan=False))
    expected = singlediode(**parameters)
    for name, value in singlediode(**reread["parameters"]).items():
        assert value == pytest.approx(expected[name], rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_saved_report_loads_as_its_model(model, tmp_path):
    result = fit(*RTC, model, irradiance=1000, alpha_sc=3e-4, **data.RTC_CONDITIONS)
    (tmp_path / "report.json").write_text(json.dumps(result.to_dict()))
    assert load_model(tmp_path / "report.json") == result.panel_model


def test_cells_in_parallel_change_only_the_report_for_one_cell():
    result = fit(
        36 * data.RTC_VOLTAGE, 2 * data.RTC_CURRENT, cells_in_series=36, cells_in_parallel=2
    )
    assert result.per_cell == pytest.approx(fit(*RTC).parameters.to_dict(), rel=1e-4)


def test_the_explicit_model_is_fitted_on_its_own_current():
    result = fit(*RTC, "explicit-double", **data.RTC_CONDITIONS)
    exact = fit(*RTC, "double", **data.RTC_CONDITIONS).parameters
    borrowed = exact.circuit.explicit_current(data.RTC_VOLTAGE) - data.RTC_CURRENT
    assert result.errors["rmse_current"] < 0.999 * np.sqrt(np.mean(borrowed**2))
    assert 1e-5 < result.to_dict()["explicit_deviation"] < 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_each_method_reaches_the_single_diode_optimum(method):
    for seed, (objective, best) in enumerate(data.RTC_OPTIMA["single"].items()):
        result = fit(*RTC, method=method, objective=objective, seed=seed)
        assert data.minimised_error(result) <= best * data.SIX_DIGITS


@pytest.mark.parametrize("model", MODELS[1:])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_fits_two_diodes_no_worse_than_one(method, model):
    result = fit(*RTC, model, method, **data.RTC_CONDITIONS)
    assert result.errors["rmse_current"] <= data.RTC_OPTIMA["single"]["current"] * data.SIX_DIGITS


@pytest.mark.parametrize("seed", range(4))
def test_a_search_that_ends_with_one_diode_off_is_polished_on_to_the_optimum(seed):
    result = fit(*RTC, "double", "aco", "residual", seed=seed, **data.RTC_CONDITIONS)
    assert data.minimised_error(result) <= data.RTC_OPTIMA["double"]["residual"] * data.SIX_DIGITS


def test_plain_is_unpolished_and_keeps_to_the_papers_bounds():
    result = fit(*RTC, "double", "aco", "residual", plain=True, **data.RTC_CONDITIONS)
    assert 1.001 < result.errors["rmse_residual"] / data.RTC_OPTIMA["double"]["residual"] < 10
    cell = result.per_cell
    assert max(cell["saturation_current"], cell["saturation_current_2"]) <= 1e-6
    assert 1 <= cell["ideality"] <= cell["ideality_2"] <= 2
    assert cell["resistance_shunt"] <= 100


def test_the_papers_bound_on_saturation_current_gives_their_optimum():
    result = fit(*RTC, "double", bounds={"saturation_current": (0, 1e-6)}, **data.RTC_CONDITIONS)
    assert result.parameters.saturation_current_2 == 1e-6
    assert result.errors["rmse_current"] == pytest.approx(7.4194e-4, rel=1e-4)


def test_equal_bounds_fix_a_parameter():
    bounds = {"ideality": (1, 1), "ideality_2": (2, 2), "resistance_shunt": (math.inf, math.inf)}
    result = fit(*RTC, "double", bounds=bounds, **data.RTC_CONDITIONS)
    assert result.panel_model.idealities == pytest.approx((1, 2))
    assert result.parameters.resistance_shunt > 1e7
    assert result.standard_errors["nNsVth"] == 0
    assert not any("nNsVth" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("voltage", "current", "cause"),
    [
        ([], [], "Too few points"),
        (RTC[0][:5], RTC[1][:5], "at least 6"),
        ([0.3] * 20, [0.7] * 20, "1 at different voltages"),
        (RTC[0], RTC[1][1:], "26 voltages but 25 currents"),
        (RTC[0], [*RTC[1][:25], math.nan], "point 26 is nan"),
        (RTC[0], np.zeros(26), "no power"),
        (RTC[0][:20], -RTC[1][:20], "no power"),
        (RTC[0], -RTC[1], "check its sign"),
        (RTC[0], RTC[1] * 1e-200, "units"),
        ([RTC[0]], [RTC[1]], "one sequence"),
        (["a"] * 26, RTC[1], "sequence of numbers"),
    ],
)
def test_unusable_points_are_refused_with_the_cause(voltage, current, cause):
    with pytest.raises(InputError, match=cause):
        fit(voltage, current)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "triple"}, "single, double, explicit-double"),
        ({"method": "pso"}, "ga-pso"),
        ({"objective": "rmse"}, "current, residual, absolute"),
        ({"cells_in_series": 0}, "cells in series"),
        ({"temp_cell": 306}, "°C"),
        ({"irradiance": 0}, "0 W/m²"),
        ({"seed": -1}, "seed"),
        ({"bounds": {"rs": (0, 1)}}, "resistance_series"),
        ({"bounds": {"nNsVth_2": (0, 1)}}, "no parameter of this model"),
        ({"bounds": {"ideality": (1, 2)}}, "--cells"),
        ({"bounds": {"nNsVth": (2, 1)}}, "Swap"),
        ({"bounds": {"nNsVth": 1}}, "pair"),
        ({"bounds": {"nNsVth": (0, math.nan)}}, "must be a number"),
        ({"bounds": HOPELESS_BOUNDS}, "No model"),
        ({"bounds": {"resistance_series": (50, 60)}}, "SI units"),
    ],
)
def test_unusable_options_are_refused_with_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        fit(*RTC, **options)


def test_a_masked_point_is_refused_and_not_fitted_as_what_it_hides():
    voltage, current = noisy_sweep()
    current[3] = 9
    with pytest.raises(InputError, match="point 4"):
        fit(voltage, np.ma.masked_greater(current, 5))


@pytest.mark.parametrize("bounds", [[(0, 1)] * 5, "ideality=1:2", {"resistance_series": 0}])
def test_bounds_that_are_not_pairs_by_name_are_refused(bounds):
    with pytest.raises(InputError) as refusal:
        fit(*noisy_sweep(), bounds=bounds)
    assert refusal.value.code == "bad-bounds"


def test_the_polish_does_not_crawl_after_a_diode_that_carries_nothing():
    curve = read_curve(Path(__file__).parents[3] / "examples/rtc_france.csv")
    with patch.object(polish, "best_step", wraps=polish.best_step) as step:
        fit(curve.voltage, curve.current, "double")
    assert step.call_count < 80

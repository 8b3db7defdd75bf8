import json
import re

import numpy as np
import pytest
from pvlib.pvsystem import i_from_v, v_from_i

from pvpeak.curves import read_curve
from pvpeak.fitting import fit
from tests.host.fitting import outside_data as data
from tests.host.fitting.synthetic import PANEL, PEAK, error_ratios, noisy_sweep

MODELS = ("single", "double")


def warns(result, code, words=""):
    return any(warning.code == code and words in warning for warning in result.warnings)


def test_standard_errors_match_the_scatter_of_repeated_noisy_sweeps():
    ratios = error_ratios(low=0, sweeps=100)
    assert set(ratios) == {*PANEL, "v_mp", "p_mp"}
    for name, values in ratios.items():
        assert 0.7 < np.std(values) < 1.4, name


def test_a_second_diode_that_is_off_leaves_the_first_as_certain_as_it_is_alone():
    voltage = np.linspace(0, PEAK["v_oc"], 40)
    # A knee that is sharper than one diode's, which a second can only soften.
    current = i_from_v(voltage, **PANEL) + 1e-6 * np.exp(voltage / 2)
    one, two = (fit(voltage, current, model, bounds={"nNsVth": (0.9, 2)}) for model in MODELS)
    assert warns(two, "second-diode-idle")
    assert two.quotable_errors() == pytest.approx(one.quotable_errors(), rel=1e-3)


def test_an_ideality_has_the_error_of_its_nNsVth():
    result = fit(*noisy_sweep(), cells_in_series=36, temp_cell=25)
    expected = result.standard_errors["nNsVth"] / (36 * 0.0256926)
    assert result.quotable_errors()["ideality"] == pytest.approx(expected, rel=1e-5)
    assert re.search(rf"Ideality factor +1\.1\d* +± {expected:.2g}", str(result))


def test_a_wrong_cell_count_is_noticed_without_a_temperature():
    assert warns(fit(*noisy_sweep(), cells_in_series=72), "ideality")
    assert not fit(*noisy_sweep(), cells_in_series=36).warnings


def test_good_curves_draw_no_warning():
    assert not fit(data.RTC_VOLTAGE, data.RTC_CURRENT, **data.RTC_CONDITIONS).warnings
    assert not any(fit(*noisy_sweep(seed=seed)).warnings for seed in range(20))


def test_a_boards_partial_sweep_finds_the_peak_and_troubles_no_tracker():
    results = [fit(*noisy_sweep(low=13, seed=seed)) for seed in range(30)]
    for result in results:
        assert result.key_points.v_mp == pytest.approx(PEAK["v_mp"], rel=2e-3)
        assert not result.tracking_warnings
    assert any("resistance_shunt" in result.not_determined for result in results)


@pytest.mark.parametrize(
    ("low", "high", "cause"), [(0, 14, "stops at 14"), (18, 19.8, "starts at 18")]
)
def test_a_sweep_on_one_side_of_the_knee_is_named(low, high, cause):
    result = fit(*noisy_sweep(low, high))
    assert cause in result.tracking_warnings[0]
    assert warns(result, "undetermined")
    assert warns(result, "peak-uncertain")


def test_a_gap_across_the_knee_is_named():
    voltage, current = noisy_sweep(count=200)
    kept = (voltage < 11) | (voltage > 18)
    assert warns(fit(voltage[kept], current[kept]), "knee-missed", "it has no point near")


@pytest.mark.parametrize("shade", [0.5, 0.95])
def test_a_shaded_substring_is_reported_as_steps(shade):
    current = np.linspace(0, 1.999, 3000)
    halves = [v_from_i(current, **PANEL | {"photocurrent": 2 * light}) / 2 for light in (1, shade)]
    total = sum(np.maximum(half, -0.5) for half in halves)
    voltage = np.linspace(0, total[0], 64)
    noise = np.random.default_rng(0).normal(0, 0.002, 64)
    assert warns(fit(voltage, np.interp(voltage, total[::-1], current[::-1]) + noise), "steps")


def test_an_s_shape_is_reported():
    voltage = np.linspace(0, 1, 50)
    current = 1 / (1 + np.exp((voltage - 0.5) / 0.08)) + 0.2 - 0.2 * voltage**12
    assert warns(fit(voltage, current), "steps", "S shape")


def test_a_passing_cloud_is_told_from_a_step():
    voltage, current = noisy_sweep()
    result = fit(voltage, current * (1 - 0.1 * np.exp(-((voltage - 7) ** 2))))
    assert warns(result, "light-changed")
    assert not warns(result, "steps")


def test_one_wild_point_is_a_misfit_and_no_step():
    voltage, current = noisy_sweep()
    current[20] /= 2
    result = fit(voltage, current)
    assert warns(result, "misfit")
    assert not warns(result, "steps")


def test_a_fit_pulled_off_the_knee_says_so():
    voltage, current = noisy_sweep(high=26)
    current[voltage > 21] *= np.linspace(1, 2, np.count_nonzero(voltage > 21))
    assert warns(fit(voltage, current), "far-points", "--power-quadrant")


def test_a_knee_that_one_diode_cannot_follow_is_named():
    voltage, current = noisy_sweep(high=20.6, count=40)
    current[voltage > 19] -= np.linspace(0, 1, np.count_nonzero(voltage > 19)) ** 3
    current *= 1 - 0.07 * np.exp(-(((voltage - 15.5) / 2) ** 2))
    assert warns(fit(voltage, current, bounds={"nNsVth": (0.5, 0.6)}), "knee-misfit", "above")


def test_a_long_tail_in_reverse_bias_is_blamed_for_the_true_miss_once(shared_data):
    curve = read_curve(shared_data / "hard-files" / "long-reverse-bias-tail.txt")
    result = fit(curve.voltage, curve.current)
    (warning,) = (text for text in result.warnings if "--power-quadrant" in text)
    stated = float(re.search(r"([\d.]+)% above", warning)[1]) / 100
    assert stated == pytest.approx(result.key_points.p_mp / 0.00185326 - 1, abs=0.003)


def test_an_error_that_is_only_the_width_of_a_bound_is_printed_as_not_determined():
    result = fit(data.RTC_VOLTAGE, data.RTC_CURRENT, "double", **data.RTC_CONDITIONS)
    one_to_two = 8.617333e-5 * 306.15
    assert result.standard_errors["nNsVth_2"] == pytest.approx(one_to_two, rel=1e-3)
    assert "nNsVth_2" in result.to_dict()["not_determined"]
    (line,) = (line for line in str(result).splitlines() if "n·Ns·kT/q 2" in line)
    assert line.endswith("not determined, at a bound")


def test_a_parameter_on_its_bound_is_named():
    result = fit(*noisy_sweep(), bounds={"resistance_series": (0, 0.5)})
    assert warns(result, "at-bound", "resistance_series = 0.5")


def test_a_curve_that_shows_no_leakage_says_so():
    voltage, current = noisy_sweep(resistance_shunt=np.inf)
    assert warns(fit(voltage, current + 2e-4 * voltage), "no-leakage")


def test_a_second_diode_that_adds_nothing_is_named(shared_data):
    curve = next(c for c in data.classic_curves(shared_data) if c.name == "pwp201.csv")
    result = fit(curve.voltage, curve.current, "double")
    assert result.parameters.saturation_current_2 == 0
    assert warns(result, "second-diode-idle")


def test_a_wrong_cell_count_is_noticed():
    assert warns(fit(*noisy_sweep(), cells_in_series=72, temp_cell=44), "ideality", "--cells (72)")


def test_a_coefficient_in_percent_is_set_aside():
    result = fit(*noisy_sweep(), alpha_sc=0.05)
    assert warns(result, "alpha-unused", "give 0.000999")
    assert result.panel_model.alpha_sc is None


def test_no_classic_curve_draws_a_warning_about_its_shape(shared_data):
    for curve in data.classic_curves(shared_data):
        for model in ("single", "double"):
            assert not fit(curve.voltage, curve.current, model).tracking_warnings, curve.name


def test_exactly_the_stepped_instrument_files_draw_a_warning_about_steps(shared_data):
    folder = shared_data / "instruments"
    for entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        columns = {"dutch": "1,2", "oscilloscope": "2,3"}.get(entry["file"].split("-")[0])
        curve = read_curve(folder / entry["file"], columns=columns)
        assert warns(fit(curve.voltage, curve.current), "steps") == entry["stepped"], entry["file"]

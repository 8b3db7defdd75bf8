import numpy as np
import pytest
from pvlib.pvsystem import calcparams_desoto, i_from_v, v_from_i

from pvpeak.curves import Curve
from pvpeak.errors import InputError
from pvpeak.fitting import FitOptions, fit, fit_together
from pvpeak.models import thermal_voltage
from pvpeak.models.translation import translate
from tests.host.fitting import outside_data as data
from tests.host.fitting.synthetic import noisy_sweep

TRUTH = [2.45, 5.5e-11, 0.55, 300.0, 36 * thermal_voltage(25)]
KNOWN = {"cells_in_series": 36, "alpha_sc": 0.0015}


def sweep_at(irradiance, temp_cell, claimed_irradiance=None):
    photocurrent, saturation, series, shunt, slope = TRUTH
    moved = calcparams_desoto(
        irradiance, temp_cell, 0.0015, slope, photocurrent, saturation, shunt, series
    )
    voltage = np.linspace(0, v_from_i(0, *moved), 30)
    return Curve(
        voltage,
        i_from_v(voltage, *moved),
        irradiance=claimed_irradiance or irradiance,
        temp_cell=temp_cell,
    )


@pytest.mark.parametrize(("case", "limit"), [("case3a", 0.08), ("case3b", 0.045)])
def test_fifty_noisy_repeats_give_back_their_parameters(shared_data, case, limit):
    sweeps, truths = data.ivcurves_case(shared_data, case)
    assert data.relative_errors(fit_together(sweeps), truths[0]).sum() <= limit


def test_sixteen_repeats_quarter_the_standard_error():
    sweeps = [Curve(*noisy_sweep(seed=seed)) for seed in range(16)]
    alone = np.mean([fit(s.voltage, s.current).standard_errors["p_mp"] for s in sweeps])
    together = fit_together(sweeps)
    assert together.standard_errors["p_mp"] == pytest.approx(alone / 4, rel=0.25)
    assert not together.warnings


@pytest.mark.parametrize("objective", ["current", "residual", "absolute"])
def test_sweeps_under_different_conditions_give_the_brightest_ones_model(objective):
    sweeps = [sweep_at(200, 10), sweep_at(1000, 25), sweep_at(700, 60)]
    result = fit_together(sweeps, FitOptions(objective=objective, **KNOWN))
    assert data.relative_errors(result, TRUTH).max() < 1e-5
    assert (result.panel_model.irradiance, result.panel_model.temp_cell, result.points) == (
        1000,
        25,
        90,
    )
    assert not result.warnings


@pytest.mark.parametrize("model", ["single", "double", "explicit-double"])
def test_six_measured_conditions_fit_better_together_than_the_brightest_alone(shared_data, model):
    sweeps = [
        Curve(
            curve.voltage,
            curve.current,
            irradiance=curve.irradiance,
            temp_cell=curve.conditions["temp_cell"],
        )
        for curve in data.mitsubishi_curves(shared_data)
    ]

    def rmse(panel):
        errors = [
            translate(panel, s.irradiance, s.temp_cell).current(s.voltage) - s.current
            for s in sweeps
        ]
        return np.sqrt(np.mean(np.concatenate(errors) ** 2))

    known = {"model": model, "cells_in_series": 36, "alpha_sc": 0.004}
    together = fit_together(sweeps, FitOptions(**known))
    alone = fit_together([max(sweeps, key=lambda sweep: sweep.irradiance)], FitOptions(**known))
    assert together.errors["rmse_current"] == pytest.approx(rmse(together.panel_model))
    assert rmse(together.panel_model) < 0.95 * rmse(alone.panel_model)


def test_repeats_under_different_light_are_noticed():
    sweeps = [Curve(*noisy_sweep(photocurrent=amps)) for amps in (2, 2, 1.8)]
    assert "sweep 3" in fit_together(sweeps).warnings[0]


def test_a_wrong_irradiance_is_noticed():
    sweeps = [sweep_at(1000, 25), sweep_at(300, 25, claimed_irradiance=400)]
    assert "sweep 2" in fit_together(sweeps, FitOptions(**KNOWN)).warnings[0]


@pytest.mark.parametrize(
    ("sweeps", "cause"),
    [
        ([], "no sweeps"),
        ([sweep_at(1000, 25), Curve(*noisy_sweep())], "every sweep both"),
        ([sweep_at(1000, 25), Curve(np.array([1, 2]), np.array([1, 0]))], "Sweep 2: Too few"),
    ],
)
def test_unusable_sweeps_are_refused_with_the_cause(sweeps, cause):
    with pytest.raises(InputError, match=cause):
        fit_together(sweeps)

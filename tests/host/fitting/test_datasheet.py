import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib.ivtools.sdm import fit_desoto

from pvpeak.errors import InputError
from pvpeak.fitting import fit_datasheet
from pvpeak.fitting.choices import METHODS
from pvpeak.models.translation import translate
from tests.host.fitting.outside_data import DATASHEETS, KC200GT, cec_datasheets, datasheet_miss

MODELS = ["single", "double", "explicit-double"]
WITH_BETA = KC200GT | {"beta_voc": -0.123}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", DATASHEETS)
def test_published_datasheets_are_met(name, model):
    assert datasheet_miss(DATASHEETS[name], model=model)[1] < 1e-5


def test_a_sample_of_the_cec_table_and_its_oddest_modules_are_met():
    table = cec_datasheets()
    sample = list(np.random.default_rng(0).choice(table, 150, replace=False))
    for peak, end in (("i_mp", "i_sc"), ("v_mp", "v_oc")):
        ranked = sorted(table, key=lambda sheet: sheet[peak] / sheet[end])
        sample += ranked[:5] + ranked[-5:]
    for sheet in sample:
        assert datasheet_miss(sheet)[1] < 1e-6, sheet
        assert datasheet_miss(sheet, model="double")[1] < 1e-6, sheet


@given(st.floats(0.501, 0.999), st.floats(0.501, 0.999), st.sampled_from(MODELS))
def test_any_four_values_are_met_or_refused(voltage_ratio, current_ratio, model):
    sheet = {"v_mp": 40 * voltage_ratio, "i_mp": 9 * current_ratio, "v_oc": 40, "i_sc": 9}
    try:
        miss = datasheet_miss(sheet, model=model)[1]
    except InputError:
        miss = None
    ordinary = 0.6 < voltage_ratio < 0.9 and 0.6 < current_ratio < 0.98
    assert not ordinary if miss is None else miss < 1e-3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("method", METHODS)
def test_each_method_meets_the_points_and_the_coefficient(method, model):
    result, miss = datasheet_miss(WITH_BETA, model=model, method=method)
    assert miss < 1e-5
    assert not result.warnings


def test_the_coefficients_give_de_sotos_parameters():
    expected, _ = fit_desoto(**WITH_BETA, root_kwargs={"method": "lm"})
    found = fit_datasheet(**WITH_BETA).parameters
    assert (found.nNsVth, found.resistance_series, found.resistance_shunt) == pytest.approx(
        (expected["a_ref"], expected["R_s"], expected["R_sh_ref"]), rel=2e-3
    )


def test_a_coefficient_that_no_ideality_meets_draws_a_warning_and_is_still_predicted():
    result, miss = datasheet_miss(KC200GT | {"beta_voc": -0.3})
    assert miss < 1e-6
    assert "--beta-voc" in result.warnings[0]
    assert translate(result.panel_model, None, 26).key_points().v_oc == pytest.approx(
        32.6, abs=1e-3
    )


@pytest.mark.parametrize("change", [{"beta_voc": 0.123}, {"beta_voc": -123}, {"alpha_sc": 3.18}])
def test_a_coefficient_with_the_wrong_sign_or_unit_is_set_aside(change):
    result = fit_datasheet(**KC200GT | change)
    (name,) = change
    assert getattr(result.panel_model, name) is None
    assert "not used" in result.warnings[0]


@pytest.mark.parametrize("cells", [54, None])
def test_an_implausible_ideality_draws_a_warning(cells):
    result, miss = datasheet_miss(KC200GT | {"i_mp": 8.1, "cells_in_series": cells})
    assert miss < 1e-6
    assert "implausible" in result.warnings[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"i_mp": 8.5}, r"Imp \(--imp\) is 8.5 A"),
        ({"i_mp": 4}, r"Imp \(--imp\) is 4 A"),
        ({"v_mp": 32.9}, r"Vmp \(--vmp\) is 32.9 V"),
        ({"v_oc": -32.9}, "Voc.*-32.9"),
        ({"i_sc": math.nan}, "Isc.*nan"),
        ({"v_mp": 32.8}, "so sharp a knee"),
        ({"cells_in_series": 0}, "cells"),
        ({"beta_voc": math.inf}, "coefficient of Voc"),
        ({"irradiance": 0}, "0 W/m²"),
        ({"method": "newton"}, "itlbo"),
    ],
)
def test_an_impossible_datasheet_is_refused_by_its_value(change, cause):
    with pytest.raises(InputError, match=cause):
        fit_datasheet(**KC200GT | change)

import numpy as np
import pandas as pd
import pytest
from pvlib.pvsystem import calcparams_desoto, singlediode

from pvpeak.errors import InputError
from pvpeak.fitting import fit_datasheet
from pvpeak.models import PanelModel, Parameters, predict, save_model, thermal_voltage

SLOPE = 36 * thermal_voltage(25)
MODEL = PanelModel("single", Parameters(2.45, 5.5e-11, 0.55, 300, SLOPE), 36, 25, 1000, 0.0015)


def power_by_pvlib(irradiance, temp_cell):
    moved = calcparams_desoto(irradiance, temp_cell, 0.0015, SLOPE, 2.45, 5.5e-11, 300, 0.55)
    return singlediode(*moved)["p_mp"]


def powers(prediction):
    return [curve.key_points.p_mp for curve in prediction.curves]


def test_one_condition_gives_its_peak_and_its_curve():
    prediction = predict(MODEL, irradiance=800, temp_cell=47)
    assert prediction.key_points.p_mp == pytest.approx(power_by_pvlib(800, 47), rel=1e-5)
    highest = (prediction.voltage * prediction.current).max()
    assert highest == pytest.approx(prediction.key_points.p_mp, rel=1e-4)
    assert str(prediction).splitlines()[1].startswith("800 W/m² at 47 °C")


def test_lists_give_every_combination_and_pandas_columns_a_curve_a_row():
    table = pd.DataFrame({"light": [200, 900], "heat": [10, 55]})
    by_row = pytest.approx(list(power_by_pvlib(table["light"], table["heat"])), rel=1e-5)
    assert powers(predict(MODEL, table["light"], table["heat"])) == by_row
    assert powers(predict(MODEL, [200, 900], np.array([10, 55]), paired=True)) == by_row
    assert powers(predict(MODEL, [200, 900], [10, 55]))[::3] == by_row
    assert len(predict(MODEL, np.arange(500), 25).curves) == 500


def test_a_fits_result_and_a_model_file_serve_as_the_model(tmp_path):
    result = fit_datasheet(26.3, 7.61, 32.9, 8.21)
    save_model(result.panel_model, tmp_path / "model.json")
    for model in (result, tmp_path / "model.json"):
        assert predict(model).key_points.v_mp == pytest.approx(26.3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((MODEL.parameters,), "panel_model"),
        ((MODEL, "bright"), "must be a number"),
        ((MODEL, []), "must be a number"),
        ((MODEL, [[1, 2], [3, 4]]), "one list"),
        ((MODEL, pd.Series([1, 2, 3]), [25, 30]), "3 irradiances but 2"),
        ((MODEL, pd.Series([800, None])), "not nan. That is value 2 of 2"),
        ((MODEL, np.ma.masked_equal([800, 999], 999)), "not nan"),
        ((MODEL, -5), r"^The irradiance must be a number from 0 to 5,000,000 W/m², not -5\.$"),
        ((MODEL, range(11), range(10)), "100 curves"),
        ((MODEL, pd.Series(range(100_001))), "100,000 curves"),
    ],
)
def test_unusable_arguments_are_refused_with_the_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        predict(*arguments)

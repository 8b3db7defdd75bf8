import numpy as np
import pytest

from pvpeak.fitting import fit_datasheet
from pvpeak.models import PanelModel, prediction, save_model
from tests.host.fitting.outside_data import KC200GT

MODEL = fit_datasheet(**KC200GT, beta_voc=-0.123).panel_model


@pytest.fixture
def predict(cli, tmp_path):
    def run(*flags, model=MODEL):
        save_model(model, tmp_path / "model.json")
        return cli("predict", tmp_path / "model.json", *flags)

    return run


def test_without_flags_it_gives_the_models_own_curve(predict):
    outcome = predict("--json")
    assert outcome.json["key_points"]["p_mp"] == pytest.approx(26.3 * 7.61)
    assert outcome.err == ""


def test_heat_follows_the_datasheets_coefficients(predict):
    points = predict("--temperature", 50, "--json").json["key_points"]
    assert points["v_oc"] == pytest.approx(32.9 - 25 * 0.123, rel=1e-3)
    assert points["i_sc"] == pytest.approx(8.21 + 25 * 0.00318, rel=1e-3)


def test_a_family_has_every_combination_and_reports_the_highest_peak(predict, tmp_path):
    table, plot = tmp_path / "curves.csv", tmp_path / "family.svg"
    flags = ("--irradiance", "0,500,1000", "--temperature", "-10,60", "-o", table, "--plot", plot)
    report = predict(*flags, "--json").json
    assert [(curve["irradiances"], curve["temp_cell"]) for curve in report["curves"]] == [
        ([light], heat) for heat in (-10, 60) for light in (0, 500, 1000)
    ]
    assert report["key_points"] == report["curves"][2]["key_points"]
    assert set(report["curves"][0]["key_points"].values()) == {0}
    rows = np.loadtxt(table, delimiter=",", skiprows=1)
    assert table.read_text().splitlines()[0].endswith("curve,irradiance_w_m2,temp_cell_c")
    for number, curve in enumerate(report["curves"], 1):
        assert (rows[rows[:, 3] == number, 4:] == [*curve["irradiances"], curve["temp_cell"]]).all()
        power = rows[rows[:, 3] == number, 2].max()
        assert power == pytest.approx(curve["key_points"]["p_mp"], rel=1e-3)
    assert "<svg" in plot.read_text(encoding="utf-8")


def test_the_json_is_what_python_returns(predict):
    printed = predict("--irradiance", "200,800", "--temperature", "25,47", "--json").json
    assert printed == prediction.predict(MODEL, [200, 800], [25, 47]).to_dict()


def test_a_shaded_string_lists_every_peak_and_is_near_its_measurement(predict):
    flags = ("--string", "140,970,970", "--temperature", 27.5)
    assert predict(*flags, "--json").json["key_points"]["p_mp"] == pytest.approx(368.84, rel=0.02)
    assert predict(*flags).out.count("a lower peak") == 1


def test_a_model_without_conditions_says_what_was_assumed(predict):
    outcome = predict("--irradiance", 500, "--json", model=PanelModel("single", MODEL.parameters))
    assert outcome.json["key_points"]["i_sc"] == pytest.approx(8.21 / 2, rel=2e-3)
    assert "assumes that it holds at 1000 W/m²" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--irradiance", "-5"), "irradiance"),
        (("--irradiance", "nan"), "irradiance"),
        (("--temperature", "300"), "°C"),
        (("--string", "140;970"), "commas"),
        (("--string", "140,970", "--irradiance", "500"), "Leave out --irradiance"),
        (("--string", "1," * 100 + "1"), "101 modules"),
        (("--irradiance", "1," * 100 + "1"), "100 curves"),
        (("--law", "t4"), "t3, t2"),
    ],
)
def test_bad_usage_is_refused_with_its_cause(predict, flags, cause):
    outcome = predict(*flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_model_is_never_overwritten_by_its_own_curve(predict, tmp_path):
    assert "also an input" in predict("-o", tmp_path / "model.json").err

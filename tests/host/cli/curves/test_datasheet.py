import pytest
from pvlib.pvsystem import singlediode

from pvpeak.models import load_model

KC200GT = ("datasheet", "--isc", 8.21, "--voc", 32.9, "--imp", 7.61, "--vmp", 26.3)


def test_json_parameters_give_the_datasheet_back_in_pvlib(cli):
    report = cli(*KC200GT, "--json").json
    assert {"model", "method", "objective", "parameters", "key_points", "warnings"} <= set(report)
    assert not {"points", "errors"} & set(report)
    assert singlediode(**report["parameters"])["p_mp"] == pytest.approx(26.3 * 7.61)


def test_the_saved_model_holds_its_conditions_and_coefficients(cli, tmp_path):
    path = tmp_path / "model.json"
    flags = ("--cells", 54, "--alpha-sc", 0.00318, "--beta-voc", -0.123, "--model", "double")
    outcome = cli(*KC200GT, *flags, "--method", "itlbo", "-o", path)
    assert "200.143 W" in outcome.out
    assert "Ideality factor 2" in outcome.out
    model = load_model(path)
    assert (model.kind, model.irradiance, model.temp_cell) == ("double", 1000, 25)
    assert (model.cells_in_series, model.alpha_sc, model.beta_voc) == (54, 0.00318, -0.123)


def test_a_label_is_taken_as_printed_and_plotted(cli, tmp_path):
    label = ("--isc", "1270 mA", "--voc", "21,6V", "--imp", "1,16 A", "--vmp", "17.2 V")
    coefficients = ("--alpha-sc", "+0.06 %/°C", "--beta-voc", "-80 mV/K")
    report = cli("datasheet", *label, *coefficients, "--plot", tmp_path / "a.svg", "--json").json
    assert list(report["key_points"].values())[:4] == pytest.approx([1.27, 21.6, 17.2, 1.16])
    assert (report["alpha_sc"], report["beta_voc"]) == pytest.approx((0.000762, -0.08))
    assert "Isc: 1.27 A" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_unit_outside_its_quotes_is_explained(cli):
    outcome = cli(*KC200GT, "--beta-voc", "-123", "mV/K")
    assert (outcome.status, outcome.out) == (2, "")
    assert "in quotes" in outcome.err


def test_warnings_go_to_standard_error_and_into_the_json(cli):
    outcome = cli(*KC200GT, "--cells", 108, "--json")
    assert outcome.json["warnings"][0] in outcome.err


def test_an_impossible_datasheet_overwrites_nothing(cli, tmp_path):
    path = tmp_path / "model.json"
    path.write_text("old")
    outcome = cli(*KC200GT, "--imp", 9, "-o", path)
    assert (outcome.status, outcome.out, path.read_text()) == (2, "", "old")
    assert "--imp" in outcome.err

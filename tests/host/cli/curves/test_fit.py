import csv
import json
import subprocess
import sys

import numpy as np
import pvlib
import pytest

from tests.host.curves.samples import rows

PANEL = {
    "photocurrent": 2.45,
    "saturation_current": 5.5e-10,
    "resistance_series": 0.55,
    "resistance_shunt": 300.0,
    "nNsVth": 0.98,
}
P_MP = float(pvlib.pvsystem.singlediode(**PANEL)["p_mp"])
VOLTAGE = np.linspace(0, 21.7, 40).round(3)
CURRENT = pvlib.pvsystem.i_from_v(VOLTAGE, **PANEL)


def table(voltage=VOLTAGE, current=CURRENT):
    return "voltage_v,current_a\n" + rows("{v},{i}", voltage, current)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "panel.csv").write_text(table())
    return tmp_path


def read_summary(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_fit_recovers_the_panel_and_saves_its_model(cli, folder):
    result = cli("fit", "panel.csv", "-o", "model.json", "--json").json
    assert result["parameters"] == pytest.approx(PANEL, rel=1e-4)
    assert result["key_points"]["p_mp"] == pytest.approx(P_MP)
    assert (result["points"], result["warnings"]) == (40, [])
    assert json.loads((folder / "model.json").read_text())["parameters"] == result["parameters"]


def test_the_report_is_on_standard_output_and_what_was_read_is_not(cli):
    outcome = cli("fit", "panel.csv")
    assert f"{P_MP:.6g} W" in outcome.out
    assert "Read panel.csv" in outcome.err
    assert "Read" not in outcome.out


def test_the_options_reach_the_fit(cli):
    flags = "--model double --objective residual --method itlbo --cells 36 --parallel 2 --seed 3"
    more = "--temperature 40 --irradiance 900 --alpha-sc 0.001 --bounds resistance_series=0.5"
    result = cli("fit", "panel.csv", "--json", *flags.split(), *more.split()).json
    assert (result["model"], result["objective"], result["method"]) == (
        "double",
        "residual",
        "itlbo",
    )
    assert (result["temp_cell"], result["irradiance"], result["alpha_sc"]) == (40, 900, 0.001)
    assert result["parameters"]["resistance_series"] == 0.5
    assert result["per_cell"]["resistance_series"] == pytest.approx(0.5 * 2 / 36)


def test_the_readers_warnings_are_among_the_fits_and_its_flags_settle_them(cli, folder):
    (folder / "bare.csv").write_text("I,V\n" + rows("{ma},{v}", VOLTAGE, CURRENT))
    assert "--current-unit" in cli("fit", "bare.csv", "--json").json["warnings"][0]
    result = cli("fit", "bare.csv", "--json", "--current-unit", "mA", "--columns", "V,I").json
    assert result["warnings"] == []
    assert result["key_points"]["p_mp"] == pytest.approx(P_MP)


def test_a_density_is_marked_and_needs_an_area_to_become_a_model(cli, folder):
    (folder / "j.csv").write_text("V,J (mA/cm2)\n" + rows("{v},{i}", VOLTAGE, CURRENT))
    assert "for 1 cm²" in cli("fit", "j.csv").out
    assert cli("fit", "j.csv", "--json").json["input"]["per_cm2"] is True
    assert cli("fit", "j.csv", "-o", "model.json").status == 2
    result = cli("fit", "j.csv", "-o", "model.json", "--area", 1000, "--json").json
    assert result["key_points"]["p_mp"] == pytest.approx(P_MP)


def test_far_points_that_spoil_the_peak_draw_a_warning_whose_flag_mends_it(cli, folder):
    voltage, current = np.r_[VOLTAGE, 23:33], np.r_[CURRENT, -(np.arange(1, 11) ** 2.0)]
    (folder / "far.csv").write_text(table(voltage, current))
    assert "--power-quadrant" in cli("fit", "far.csv", "--json").json["warnings"][0]
    result = cli("fit", "far.csv", "--json", "--power-quadrant").json
    assert result["key_points"]["p_mp"] == pytest.approx(P_MP)
    assert result["input"]["points_left_out"] == 10


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "does not exist"),
        ("", "is empty"),
        (table(VOLTAGE[::15], CURRENT[::15]), "too few points"),
        (table(VOLTAGE[::8], CURRENT[::8]), "few points"),
        (table(VOLTAGE, CURRENT - CURRENT[0]), "no power"),
    ],
    ids=["missing", "empty", "three points", "five points", "dark"],
)
def test_bad_input_gets_one_message_and_overwrites_nothing(cli, folder, content, cause):
    if content is not None:
        (folder / "bad.csv").write_text(content)
    outputs = [folder / name for name in ("model.json", "fit.png", "fits.csv")]
    for path in outputs:
        path.write_text("old")
    outcome = cli("fit", "bad.csv", "-o", outputs[0], "--plot", outputs[1], "--summary", outputs[2])
    assert (outcome.status, outcome.out, outcome.err.count("Error:")) == (2, "", 1)
    assert cause in outcome.err
    assert [path.read_text() for path in outputs] == ["old"] * 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-o panel.csv", "also an input"),
        ("--summary panel.csv", "also an input"),
        ("--plot fit.doc", ".png"),
        ("--plot absent/fit.png", "does not exist"),
        ("--summary fits.xlsx", "fits.csv"),
        ("-o same.svg --plot same.svg", "one file"),
        ("panel.csv -o model.json", "--together"),
        ("--at 800,45", "--together"),
        ("panel.csv --model triple", "no model"),
        ("panel.csv --current-unit furlong", "--current-unit"),
    ],
)
def test_arguments_that_cannot_work_are_refused_once(cli, folder, arguments, cause):
    outcome = cli("fit", "panel.csv", *arguments.split())
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert cause in outcome.err
    assert [path.name for path in folder.iterdir()] == ["panel.csv"]
    assert (folder / "panel.csv").read_text() == table()


def test_one_bad_file_does_not_stop_the_rest(cli, folder):
    (folder / "half.csv").write_text(table(current=CURRENT / 2))
    outcome = cli("fit", "panel.csv", "absent.csv", "half.csv", "--summary", "fits.csv", "--json")
    assert outcome.status == 2
    printed = json.loads(outcome.out)
    assert [one["input"]["file"] for one in printed["fits"]] == ["panel.csv", "half.csv"]
    assert [one["file"] for one in printed["failures"]] == ["absent.csv"]
    whole, absent, half = read_summary(folder / "fits.csv")
    assert [float(whole["p_mp"]), float(half["p_mp"])] == pytest.approx([P_MP, P_MP / 2])
    assert (absent["p_mp"], whole["error"], whole["format"]) == ("", "", "1")
    assert "does not exist" in absent["error"]


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(cli, monkeypatch):
    assert "Fitting" not in cli("fit", "panel.csv", "panel.csv").err
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert "Fitting" in cli("fit", "panel.csv", "panel.csv").err


def test_each_sweep_of_a_file_can_have_its_own_fit(cli, folder):
    (folder / "both.csv").write_text(
        table(np.r_[VOLTAGE, VOLTAGE[::-1]], np.r_[CURRENT, CURRENT[::-1] / 2])
    )
    _, forward, reverse = cli("fit", "both.csv", "--sweep", "each").out.splitlines()
    assert (forward.split()[0], reverse.split()[0]) == (f"{P_MP:.4g}", f"{P_MP / 2:.4g}")
    assert reverse.endswith("both.csv, sweep 2 (reverse)")


def test_a_dark_sweep_is_named_and_is_no_failure(cli, folder):
    dark = CURRENT - CURRENT[0]
    (folder / "both.csv").write_text(table(np.r_[VOLTAGE, VOLTAGE], np.r_[dark, CURRENT]))
    outcome = cli("fit", "both.csv", "--sweep", "each", "--json")
    assert outcome.json["skipped"] == [{"file": "both.csv", "sweep": 1}]
    assert "Skipped, with no power to fit: both.csv, sweep 1" in outcome.err


def test_sweeps_under_different_light_give_one_model_together(cli, folder):
    dim = PANEL | {"photocurrent": 2.45 / 2, "resistance_shunt": 600.0}
    (folder / "dim.csv").write_text(table(current=pvlib.pvsystem.i_from_v(VOLTAGE, **dim)))
    flags = "--together --at 500,25 --at 1000,25 --cells 36 --plot both.png --json"
    result = cli("fit", "dim.csv", "panel.csv", *flags.split()).json
    assert result["parameters"] == pytest.approx(PANEL, rel=1e-3)
    assert [one["file"] for one in result["input"]] == ["dim.csv", "panel.csv"]
    assert (folder / "both.png").read_bytes().startswith(b"\x89PNG")


def test_a_files_name_stays_text_in_the_summary_the_plot_and_the_terminal(cli, folder):
    name = "=1+1 [red]$x^$.csv"
    (folder / name).write_text(table())
    outcome = cli("fit", name, "panel.csv", "--summary", "fits.csv")
    assert name in outcome.out
    assert read_summary(folder / "fits.csv")[0]["file"] == f"'{name}"
    assert cli("fit", name, "--plot", "fit.svg").status == 0  # as mathematics, $x^$ is an error
    assert "[red]" in (folder / "fit.svg").read_text(encoding="utf-8")


def outdoor_file(folder, count=8):
    """One curve a row, under rising light. The third row is too short to fit."""
    lines = ["irradiance,temperature,voltage,current"]
    for number in range(1, count + 1):
        light = 300 + 700 * number / count
        current = pvlib.pvsystem.i_from_v(VOLTAGE, **PANEL | {"photocurrent": 2.45e-3 * light})
        current += np.random.default_rng(number).normal(0, 1e-3, 40)
        points = np.array([VOLTAGE, current])[
            :, [0, 12, 24, 33, 37] if number == 3 else slice(None)
        ]
        lists = (" ".join(f"{value:.5f}" for value in row) for row in points)
        lines.append(",".join([f"{light:g}", "-9999" if number == 5 else "40", *lists]))
    (folder / "day.csv").write_text("\n".join(lines))


def test_the_summary_has_each_curves_conditions_and_uncertainties(cli, folder):
    outdoor_file(folder)
    outcome = cli("fit", "day.csv", "--sweep", "each", "--cells", 36, "--summary", "fits.csv")
    assert (outcome.status, outcome.err.count("Failed: day.csv, sweep 3")) == (2, 1)
    rows = read_summary(folder / "fits.csv")
    assert [float(row["irradiance"]) for row in rows] == [300 + 87.5 * n for n in range(1, 9)]
    assert [bool(row["error"]) for row in rows] == [n == 3 for n in range(1, 9)]
    assert [rows[index]["temp_cell"] for index in (3, 4)] == ["40.0", ""]
    assert float(rows[7]["ideality"]) == pytest.approx(0.98 / 36 / 0.026985, rel=0.01)
    error = float(rows[7]["resistance_series_standard_error"])
    assert 0 < abs(float(rows[7]["resistance_series"]) - 0.55) < 4 * error < 0.55 / 10


def test_a_condition_that_is_given_replaces_the_files_own(cli, folder):
    outdoor_file(folder)
    own = cli("fit", "day.csv", "--sweep", 8, "--json").json
    told = cli("fit", "day.csv", "--sweep", 8, "--temperature", 55, "--json").json
    assert (own["irradiance"], own["temp_cell"]) == (1000, 40)
    assert (told["irradiance"], told["temp_cell"]) == (1000, 55)


def test_any_number_of_cores_prints_the_same(cli, folder):
    outdoor_file(folder, count=140)
    one, two = (cli("fit", "day.csv", "--sweep", "each", "--json", "--cores", n) for n in (1, 2))
    assert len(json.loads(one.out)["fits"]) == 139
    assert one == two


def test_a_warning_that_many_curves_share_is_printed_once(cli, folder):
    outdoor_file(folder)
    outcome = cli("fit", "day.csv", "--sweep", "each", "--cells", 72, "--plot", "fits.pdf")
    assert outcome.err.count("is implausible") == 1
    assert "Warning: 7 curves, such as day.csv, sweep 1" in outcome.err
    assert (folder / "fits.pdf").read_bytes().startswith(b"%PDF")


def test_the_commands_load_no_heavy_library_until_they_run():
    check = (
        "import sys, pvpeak.cli.curves.fit, pvpeak.cli.curves.read; "
        "sys.exit(' '.join({'numpy', 'scipy', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0

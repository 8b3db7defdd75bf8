"""Modules that were measured at many lights and temperatures."""

import csv
from itertools import product

import numpy as np
import pytest

from pvpeak.errors import InputError
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.modules import MODULES
from pvpeak.sim.rig import PanelSpec

HEADER = "module,temperature,irradiance,i_sc,v_oc,i_mp,v_mp\n"
CONDITIONS = list(product((15, 25, 60), (100, 400, 1000)))


def true_points(temp_c, light):
    """A made-up module, with a knee that softens in weak light: Isc, Voc, Imp and Vmp."""
    dimmer, warmer = np.log(light / 1000), temp_c - 25
    i_sc = light / 1000 * (3 + 0.001 * warmer)
    v_oc = 40 + 2 * dimmer - 0.12 * warmer
    v_mp = 31 - 0.7 * dimmer**2 - 0.11 * warmer
    return i_sc, v_oc, i_sc * 0.88 + light / 1000 * 0.05 * dimmer, v_mp


def matrix_text(conditions=CONDITIONS):
    rows = [("a", *condition, *true_points(*condition)) for condition in conditions]
    return HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)


def key_points(panel, temp_c, light):
    panel.expose([light], [temp_c])
    volts = np.linspace(0.5, 0.95, 901) * panel.open_v()
    v_mp = max(volts, key=lambda v: v * panel.current(v, 1e-6))
    return panel.current(0.0, 1e-6), panel.open_v(), panel.peak_w / v_mp, v_mp


@pytest.mark.parametrize(
    "rewrite",
    [
        str,
        str.upper,
        "My module\n\n{}".format,
        "sep=,\n{}".format,
        lambda text: "\ufeff" + text.replace(",", ";").replace(".", ",") + ";;\r\n",
    ],
    ids=["plain", "capitals", "title", "separator line", "european"],
)
def test_the_curve_has_the_modules_key_points_between_the_measurements(tmp_path, rewrite):
    path = tmp_path / "matrix.csv"
    path.write_text(rewrite(matrix_text()), "utf-8")
    panel = build_panel(PanelSpec(matrix=str(path)))
    for condition in ((20, 70), (45, 250), (70, 1100)):
        assert key_points(panel, *condition) == pytest.approx(true_points(*condition), rel=1e-3)


def test_the_peaks_are_within_3_percent_of_nrels_measurements(shared_data):
    path = shared_data / "panels/matrix_nrel_mpert.csv"
    with path.open() as file:
        rows = [row for row in csv.DictReader(file) if not row["module"].startswith("CIGS39")]
    errors = []
    for row in rows:
        panel = build_panel(PanelSpec(matrix=str(path), module=row["module"]))
        panel.expose([float(row["irradiance"])], [float(row["temperature"])])
        errors.append(abs(panel.peak_w / float(row["p_mp"]) - 1))
    assert len(errors) == 18 * 18
    assert np.quantile(errors, 0.95) < 0.03
    assert np.median(errors) < 0.005


@pytest.mark.parametrize("name", MODULES)
def test_a_built_in_module_gives_more_in_more_light_from_the_dark_up(name):
    panel = build_panel(PanelSpec(module=name))
    assert key_points(panel, 25, 1000)[:2] == pytest.approx((2.45, 21.7), rel=1e-3)
    for temp_c in (-60, 20, 120):
        peaks = []
        for light in (0, 1e-6, 1, 9, 11, 59, 61, 200, 1000, 2000):
            panel.expose([light], [temp_c])
            peaks.append(panel.peak_w)
        assert peaks[0] == 0
        assert np.all(np.diff(peaks) >= 0)


@pytest.mark.parametrize(
    ("text", "module", "code"),
    [
        (HEADER, None, "not-a-matrix"),
        ("voltage_v,current_a\n1,2\n", None, "not-a-matrix"),
        (matrix_text(), "b", "unknown-module"),
        (matrix_text(CONDITIONS[:3]), "a", "too-few-conditions"),
        (matrix_text() + "a,25,800,2.4,39,nan,30\n", "a", "bad-row"),
        (matrix_text() + "a,25,800,2.4\n", "a", "bad-row"),
    ],
)
def test_a_matrix_that_describes_no_module_is_refused(tmp_path, text, module, code):
    path = tmp_path / "matrix.csv"
    path.write_text(text)
    with pytest.raises(InputError) as refusal:
        build_panel(PanelSpec(matrix=str(path), module=module))
    assert refusal.value.code == code

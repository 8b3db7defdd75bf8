"""Where a file gives no unit, it is inferred from evidence, or a warning names the flag."""

import pytest

from pvpeak.curves import read_curves
from tests.host.curves.samples import (
    DIM,
    I,
    V,
    assert_points,
    commas,
    rows,
)


@pytest.mark.parametrize(
    "content",
    [
        "Isc: 35.1 mA\nV,I\n" + rows("{v},{ma}"),
        "Jsc (mA/cm2),17.5\nArea (cm2),2\nV,I\n" + rows("{v},{ua}"),
        "Jsc (mA/cm2),17.5\nArea (cm2),2\nV,I\n" + rows("{v},{j}"),
        "Voc = 0.62 V\nVoltage,Current (A)\n" + rows("{mv},{i}"),
        "V (V),I,P (mW)\n" + rows("{v},{ma},{mw}"),
        "# Units: mV, mA\nVoltage,Current\n" + rows("{mv},{ma}"),
        "Current unit,µA\nV,I\n" + rows("{v},{ua}"),
        "All currents in mA, voltages in mV\n\nU,I\n" + rows("{mv},{ma}"),
    ],
    ids=["Isc", "Jsc and area", "density", "Voc", "power", "units line", "unit key", "sentence"],
)
def test_a_missing_unit_is_inferred_from_the_rest_of_the_file(read, content):
    curve = read(content)
    assert_points(curve)
    assert curve.warnings == ()


@pytest.mark.parametrize(
    ("content", "flag", "options"),
    [
        ("V,I\n" + rows("{v},{ma}"), "--current-unit", {"current_unit": "mA"}),
        ("V,I\n" + rows("{mv},{i}"), "--voltage-unit", {"voltage_unit": "mV"}),
        ("V (V),I (A)\n" + rows("{v},{ua}"), "--current-unit", {"current_unit": "uA"}),
        ("V (V),I (?A)\n" + rows("{v},{ma}"), "--current-unit", {"current_unit": "mA"}),
        ("V (V),I (10^-3 A)\n" + rows("{v},{ma}"), "--current-unit", {"current_unit": "1e-3A"}),
        ("V (V),Current (V)\n" + rows("{v},{j}"), "--current-unit", {"current_unit": "2mA"}),
        ("V (V),I (A),P (W)\n" + rows("{v},{ma},{p}"), "--current-unit", {"current_unit": "mA"}),
        ("V,J (mA/cm2)\n" + rows("{v},{j}"), "--area", {"area_cm2": 2}),
        ("Area,200\nV,J (mA/cm2)\n" + rows("{v},{j}"), "--area", {"area_cm2": 2}),
        (
            "Cell area: 3 cm2\nMask area: 2 cm2\nV,J (mA/cm2)\n" + rows("{v},{j}"),
            "--area",
            {"area_cm2": 2},
        ),
        ("Area: 2 cm2\nV,J\n" + rows("{v},{j}"), "--current-unit", {"current_unit": "mA/cm2"}),
        (
            "V,Cell A\n" + rows("{v},{ma}"),
            "--current-unit",
            {"current_unit": "mA", "columns": "1,2"},
        ),
        ("V (mV),I (A)\n" + rows("{v},{i}"), "--voltage-unit", {"voltage_unit": "V"}),
        ("Area;2,000;cm2\nV;J (mA/cm2)\n" + rows("{v};{j}"), "--area", {"area_cm2": 2}),
        ("V,1000 W/m2\n" + rows("{v},{i}"), "--columns", {"columns": "1,2"}),
        ("V,cell 7\n" + rows("{v},{i}"), "--columns", {"columns": "V,cell 7"}),
    ],
)
def test_a_warning_names_the_flag_and_the_flag_settles_it(read, content, flag, options):
    assert any(flag in warning for warning in read(content).warnings)
    settled = read(content, **options)
    assert_points(settled)
    assert settled.warnings == ()


def test_a_density_with_no_area_is_per_square_centimetre_and_marked(read):
    curve = read("V,J (A/m2)\n" + rows("{v},{ma}"))
    assert curve.per_cm2
    assert_points(curve, V, I / 10)


def test_a_unit_that_is_assumed_is_said_to_be(read):
    notes = " ".join(read(rows("{v},{i}")).notes)
    assert "in V (assumed; change it with --voltage-unit)" in notes
    assert "in A (assumed; change it with --current-unit)" in notes


def test_a_power_column_that_does_not_follow_draws_a_warning(read):
    assert "does not follow V·I" in read("V,I,P\n" + rows("{v},{i},{n}")).warnings[0]


def test_a_mark_that_may_be_decimal_or_thousands_draws_a_warning(read):
    body = "".join(f"{1 + v:.3f};{i}\n" for v, i in zip(V, I, strict=True))
    curve = read("U (mV);I (A)\n" + commas(body).replace("1,", "1.", 1).replace("\n1,", "\n1."))
    assert_points(curve, 1 + V, I)
    assert "thousands separator" in curve.warnings[0]


def test_each_of_several_lights_is_checked_against_its_own_power(saved):
    lines = [
        f"{v},{dim * 1e3},{full * 1e3},{max(0, v * dim * 1e3)},{max(0, v * full * 1e3)}\n"
        for v, dim, full in zip(V, DIM, I, strict=True)
    ]
    curves = read_curves(saved("V,dim_mA,full_mA,dim_mW,full_mW\n" + "".join(lines)))
    assert curves.warnings == ()
    for curve, power in zip(curves, ("dim_mW", "full_mW"), strict=True):
        assert [power in note for note in curve.notes if note.code == "power-agrees"] == [True]


def test_a_table_of_results_above_the_curves_gives_their_unit_and_area(saved):
    results = "".join(f"{n}\t{jsc}\t0.62\t200\n" for n, jsc in enumerate([10, 17.5] * 3))
    body = "".join(f"{v}\t{a * 500}\t{b * 500}\n" for v, a, b in zip(V, DIM, I, strict=True))
    text = f"Pixel\tJsc [mA/cm2]\tVoc [V]\tArea [mm2]\n{results}\nU [V]\t0\t0\n{body}"
    dim, full = read_curves(saved(text))
    assert_points(dim, V, DIM)
    assert_points(full)
    assert [warning.code for warning in full.warnings] == ["columns-guessed"]

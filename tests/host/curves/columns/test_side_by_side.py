"""Several samples, pixels or lights in one table."""

import pytest

from pvpeak.curves import read_curves
from tests.host.curves.samples import DIM, I, V, assert_points


def body(template="{v},{dim},{full}", scale=1):
    rows = zip(V, (DIM * scale).round(7), (I * scale).round(7), strict=True)
    return "".join(template.format(v=v, dim=dim, full=full) + "\n" for v, dim, full in rows)


def assert_dim_and_full(curves):
    dim, full = curves
    assert_points(dim, V, DIM)
    assert_points(full)


@pytest.mark.parametrize(
    "names",
    ["A,B", "P1,P2", "50 °C,25 °C", "day 9,day 1", "I ref,I treated", "Control I,Target I"],
)
def test_a_samples_name_is_not_taken_for_a_unit_or_another_quantity(saved, names):
    curves = read_curves(saved(f"V (V),{names}\n{body()}"))
    assert_dim_and_full(curves)
    assert {warning.code for warning in curves.warnings} <= {"columns-guessed"}


def test_a_control_may_have_its_own_voltage(saved):
    text = "V control,I control,V new,I new\n" + body("{v},{dim},{v},{full}")
    assert_dim_and_full(read_curves(saved(text)))


def test_a_reference_cell_that_monitors_the_light_is_no_sweep(saved):
    lines = body("{v},{full}").splitlines()
    text = "".join(f"{line},0.10{k % 3}\n" for k, line in enumerate(lines))
    [curve] = read_curves(saved("V,I,I ref\n" + text))
    assert_points(curve)


@pytest.mark.parametrize(
    "names", ["0.5 sun,1 sun", "50 mW/cm2,100 mW/cm2", "G=500 W/m2,G=1000 W/m2"]
)
def test_a_heading_may_give_the_light(saved, names):
    curves = read_curves(saved(f"V (V),{names}\n{body()}"))
    assert_dim_and_full(curves)
    assert [curve.irradiance for curve in curves] == [500, 1000]


def test_the_unit_may_stand_in_one_cell_above_them_all(saved):
    text = ",Current (mA),\nV (V),one,two\n" + body(scale=1000)
    assert_dim_and_full(read_curves(saved(text)))


@pytest.mark.parametrize("template", ["{v},{dim},{v},{full}", "{dim},{v},{full},{v}"])
def test_pairs_with_no_names_may_have_either_order(saved, template):
    assert_dim_and_full(read_curves(saved(body(template))))


def test_a_label_in_other_letters_is_the_same_label(saved):
    text = "pixel,V,I\n" + body("a,{v},{dim}").replace("a", "A", 1) + body("b,{v},{full}")
    curves = read_curves(saved(text))
    assert_dim_and_full(curves)
    assert "pixel b" in curves[1].label

"""Which columns are voltage and current."""

import numpy as np
import pytest

from pvpeak.curves import read_curves
from tests.host.curves.samples import (
    DIM,
    I,
    V,
    assert_points,
    diode,
    rows,
)

UNEVEN = (0.62 * np.linspace(0, 1, 30) ** 0.5).round(4)


def test_unnamed_columns_the_other_way_round_are_turned_with_a_warning(read):
    curve = read(rows("{i},{v}"))
    assert_points(curve)
    assert "--columns 1,2" in curve.warnings[0]


def test_headings_the_wrong_way_round_draw_a_warning(read):
    curve = read("V,I\n" + rows("{i},{v}", UNEVEN, diode(UNEVEN)))
    assert any("--columns 2,1" in warning for warning in curve.warnings)


def test_two_voltages_that_both_fit_draw_a_warning(read):
    body = "".join(f"{v},{v * 1.1},{i}\n" for v, i in zip(V, I, strict=True))
    curve = read("Va (V),Vb (V),I (A)\n" + body)
    assert_points(curve)
    assert "--columns 2,3" in curve.warnings[0]


@pytest.mark.parametrize("columns", ["3,2", "U, В,I, мА", "u,i", " 3 , 2 "])
def test_columns_are_given_by_position_by_name_or_by_part_of_one(read, columns):
    assert_points(read("n;I, мА;U, В\n" + rows("{n};{ma};{v}"), columns=columns))


def test_a_headerless_log_is_read_from_the_only_columns_that_make_a_curve(read):
    voltage = np.r_[V[::-1], [0.51] * 40]  # a sweep, and then tracking
    lines = (f"{int(n < 22)},{n / 7:.3f},{v},{diode(v)}\n" for n, v in enumerate(voltage))
    curve = read("".join(lines), sweep=1)
    assert curve.power_max == pytest.approx((V * I).max())
    assert "--columns 3,4" in curve.warnings[0]


@pytest.mark.parametrize(
    "template", ["{v},{dim},{full}", "{v},{dim},{v},{full}"], ids=["shared", "in pairs"]
)
@pytest.mark.parametrize("header", ["", ",200,1000\n"])
def test_sweeps_side_by_side_with_no_names_are_read_with_a_warning(saved, header, template):
    lines = [template.format(v=v, dim=a, full=b) for v, a, b in zip(V, DIM, I, strict=True)]
    dim, full = read_curves(saved(header + "\n".join(lines)))
    assert_points(dim, V, DIM)
    assert_points(full)
    assert [warning.code for warning in full.warnings] == ["columns-guessed"]


def test_a_sweep_that_is_stored_upside_down_is_not_taken_for_a_curve(saved):
    voltage = np.linspace(-0.2, 0.65, 86).round(3)
    current = diode(voltage)
    lines = (f"{v},{a},{b}\n" for v, a, b in zip(voltage, current, current[::-1], strict=True))
    [curve] = read_curves(saved("V (V),I_fwd (A),I_rev (A)\n" + "".join(lines)))
    assert_points(curve, voltage, current)
    [warning] = curve.warnings
    assert warning.code == "columns-passed-over"
    assert "I_rev" in warning

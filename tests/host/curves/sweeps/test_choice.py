"""Several sweeps in one file, and choosing among them."""

import numpy as np
import pytest

from pvpeak.curves import read_curve, read_curves
from pvpeak.errors import InputError
from tests.host.curves.samples import (
    DARK,
    DIM,
    I,
    V,
    assert_points,
    rows,
    save_workbook,
    table,
)


def test_two_curves_mixed_together_draw_a_warning(read):
    current = np.column_stack([I, I * 0.6]).ravel()
    curve = read("V,I\n" + rows("{v},{i}", V.repeat(2), current))
    assert any("shape of one I-V curve" in warning for warning in curve.warnings)


TWO_SWEEPS = {
    "one after the other": table(V, DIM) + rows("{v},{i}"),
    "with a blank line": table(V, DIM) + "\n\n" + rows("{v},{i}"),
    "with a title between": table(V, DIM) + "Second scan\n" + rows("{v},{i}"),
    "each with its own header": table(V, DIM) + "\nI (mA),U (mV)\n" + rows("{ma},{mv}"),
    "sharing a voltage": "V,A1 (mA),A2 (mA)\n"
    + "".join(f"{v},{a * 1e3},{b * 1e3}\n" for v, a, b in zip(V, DIM, I, strict=True)),
    "in pairs under group names": "Shade,,Sun,\nI (A),V (V),I (A),V (V)\n"
    + "".join(f"{a},{v},{b},{v}\n" for v, a, b in zip(V, DIM, I, strict=True)),
    "interleaved by a column": "pixel,V,I\n"
    + "".join(f"a,{v},{a}\nb,{v},{b}\n" for v, a, b in zip(V, DIM, I, strict=True)),
    "as rows": "".join(
        f"{name},{','.join(map(str, values))}\n"
        for name, values in (("V (V)", V), ("I1 (A)", DIM), ("I2 (A)", I))
    ),
    "each with its own area": "Area: 1 cm2\nV,J (mA/cm2)\n"
    + rows("{v},{ma}", V, DIM)
    + "\nArea: 2 cm2\nV,J (mA/cm2)\n"
    + rows("{v},{j}"),
}


@pytest.mark.parametrize("layout", TWO_SWEEPS)
def test_sweeps_are_told_apart_and_the_default_names_the_flag(saved, layout):
    path = saved(TWO_SWEEPS[layout])
    first, second = read_curves(path)
    assert_points(first, V, DIM)
    assert_points(second)
    assert_points(read_curve(path, sweep=1), V, DIM)
    assert read_curve(path, sweep=1).warnings == ()
    assert_points(read_curve(path))
    assert "--sweep" in read_curve(path).warnings[0]
    assert read_curve(path, sweep="all").voltage.size == 2 * V.size


def test_sweeps_side_by_side_may_differ_in_length(saved):
    lines = [
        f"{v},{i}," + (f"{v},{d}" if v < 0.59 else ",") for v, i, d in zip(V, I, DIM, strict=True)
    ]
    long, short = read_curves(saved("V1,I1,V2,I2\n" + "\n".join(lines) + "\n"))
    assert_points(long)
    assert_points(short, V[:-2], DIM[:-2])
    assert not any("Left out" in note for note in short.notes)


@pytest.mark.parametrize("sign", [1, -1])
def test_forward_means_towards_open_circuit_whatever_the_sign(saved, sign):
    path = saved(table(sign * np.r_[V[::-1], V], np.r_[I[::-1], DIM]))
    assert_points(read_curve(path, sweep="reverse"), V[::-1], I[::-1])
    assert_points(read_curve(path, sweep="forward"), V, DIM)


def test_a_heading_gives_the_direction_where_sweeps_share_a_voltage(saved):
    body = "".join(f"{v},{a},{b}\n" for v, a, b in zip(V, DIM, I, strict=True))
    path = saved("Voltage\tb_rev\tb_for\n[V]\t[A]\t[A]\n" + body.replace(",", "\t"))
    assert [curve.direction for curve in read_curves(path)] == ["reverse", "forward"]


def test_a_dark_sweep_beside_a_lit_one_is_shown_but_never_chosen(saved):
    path = saved(table(np.r_[V, V], np.r_[DARK, I]))
    assert [curve.lit for curve in read_curves(path)] == [False, True]
    assert_points(read_curve(path))
    with pytest.raises(InputError, match=r"no sweep .* sweep 2 \(forward\)"):
        read_curve(path, sweep=1)


def test_every_sheet_of_a_workbook_is_searched(tmp_path):
    def sheet(current):
        return [["Cell 7"], [], [None, "U [V]", "J [mA/cm²]"]] + [
            [None, v, i * 500] for v, i in zip(V.tolist(), current.tolist(), strict=True)
        ]

    sheets = {"About": [["Area (cm²)", 2], ["Voc", 0.62]], "Dim": sheet(DIM), "Sun": sheet(I)}
    path = save_workbook(tmp_path / "book.xlsx", sheets)
    assert_points(read_curve(path))
    assert_points(read_curve(path, sheet="dim"), V, DIM)
    assert_points(read_curve(path, sheet=2), V, DIM)
    with pytest.raises(InputError, match='"About", "Dim", "Sun"'):
        read_curve(path, sheet="Data")


def test_text_pasted_into_one_column_of_a_workbook_is_split(tmp_path):
    lines = [[line] for line in table(V, I).splitlines()]
    assert_points(read_curve(save_workbook(tmp_path / "book.xlsx", {"Sheet1": lines})))

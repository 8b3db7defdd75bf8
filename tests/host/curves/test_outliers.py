"""Points that are no part of the curve."""

import numpy as np
import pytest

from tests.host.curves.samples import (
    HEADER,
    I,
    V,
    assert_points,
    diode,
    rows,
    table,
)

FINE = np.linspace(0, 0.7, 71).round(3)


@pytest.mark.parametrize(
    ("voltage", "current", "outlier", "reason"),
    [
        (FINE, diode(FINE).clip(min=-0.05), diode(FINE) < -0.05, "current limit"),
        (FINE, diode(FINE).clip(max=0.03), diode(FINE) > 0.03, "below the short-circuit"),
        (FINE, diode(FINE).clip(min=0), diode(FINE) <= 0, "past open circuit"),
        (np.r_[[0, 0.002] * 30, V], np.r_[[1e-4, 0] * 30, I], np.arange(82) < 60, "idle"),
        (
            np.r_[0, 0, 0, V[::-1], 0],
            np.r_[0, 0, 0, I[::-1], 0],
            np.isin(range(26), (0, 1, 2, 25)),
            "idle",
        ),
        (V, np.where(V == 0.3, 0, I), V == 0.3, "either side"),
        (np.r_[V, 0.62], np.r_[I, 0.035], np.arange(23) == 22, "corner"),
        (FINE[:66], abs(diode(FINE[:66])), FINE[:66] >= 0.62, "without its sign"),
    ],
    ids=["compliance", "range", "no sink", "trigger", "padding", "dropout", "results", "magnitude"],
)
def test_outliers_are_left_out_counted_and_kept_for_showing(
    read, voltage, current, outlier, reason
):
    curve = read(table(voltage, -current))
    assert_points(curve, voltage[~outlier], current[~outlier])
    [left_out] = curve.left_out
    assert_points(left_out, voltage[outlier], current[outlier])
    assert reason in left_out.reason
    assert any(note.startswith(f"Left out: {outlier.sum()} point") for note in curve.notes)


@pytest.mark.parametrize("step", [1e-3, 7.3e-4, 1e-4])
def test_a_top_that_is_flat_from_rounding_is_kept(read, step):
    current = (0.035 * (1 - np.expm1(V / 0.034) / np.expm1(0.62 / 0.034)) / step).round() * step
    assert_points(read(table(V, current)), V, current)


@pytest.mark.parametrize("cell", ["", "nan", "n/a", "#DIV/0!", "9.91E+37", "-9999", "about 0.03"])
@pytest.mark.parametrize("row", [0, 7])
def test_a_row_with_no_number_is_counted_and_located(read, cell, row):
    lines = rows("{v},{i}").splitlines()
    lines[row] = f"{V[row]},{cell}"
    curve = read(HEADER + "\n".join(lines))
    assert_points(curve, np.delete(V, row), np.delete(I, row))
    assert any("1 row" in note and f"line {row + 2} " in note for note in curve.notes)

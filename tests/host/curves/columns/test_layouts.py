"""Files that have a row for each curve."""

import numpy as np
import pandas as pd
import pytest

from pvpeak.curves import read_curves
from tests.host.curves.samples import DIM, I, V, assert_points, commas, save_workbook

ROWS = [("2024-05-18 09:00:00", 571.5, 31.5, DIM), ("2024-05-18 12:00:00", 1000.0, 48.0, I)]
BESIDE = "time,Irradiance (W/m2),Module temperature (C)"


def joined(values, separator):
    return separator.join(map(str, values.tolist()))


def lists(write):
    body = "".join(f"{t},{g},{c},{write(V)},{write(i)}\n" for t, g, c, i in ROWS)
    return f"{BESIDE},voltage,current\n{body}"


def numbered(letter):
    return ",".join(f"{letter}{n}" for n in range(V.size))


def pairs(write):
    body = "".join(
        f"{t},{g},{c},{write(zip(V.tolist(), i.tolist(), strict=True))}\n" for t, g, c, i in ROWS
    )
    return f"{BESIDE},points\n{body}"


def headed(template, voltages=V):
    names = ",".join(map(template.format, voltages.tolist()))
    body = "".join(f"{t},{g},{c},{joined(i, ',')}\n" for t, g, c, i in ROWS)
    return f"{BESIDE},{names}\n{body}"


LAYOUTS = {
    "a list of pairs": pairs(lambda points: f'"{list(points)}"'),
    "pairs between hashes": pairs(lambda points: "V*I" + "".join(f"#{v}*{i}" for v, i in points)),
    "headings such as V=0.5": headed("V={}"),
    "headings such as I @ 500 mV": headed("I @ {:g} mV", 1000 * V),
    "lists between spaces": lists(lambda values: joined(values, " ")),
    "lists between semicolons": lists(lambda values: joined(values, ";")),
    "lists in quotes": lists(lambda values: f'"{joined(values, ",")}"'),
    "Python's lists": lists(lambda values: f'"{values.tolist()}"'),
    "lists of NumPy's floats": lists(lambda values: f'"{list(values)}"'),
    "NumPy's arrays, on several lines": lists(lambda values: f'"{values}"'),
    "lists with decimal commas": commas(lists(lambda v: joined(v, " ")).replace(",", ";")),
    "lists between tabs": lists(lambda values: joined(values, "_"))
    .replace(",", "\t")
    .replace("_", ","),
    "voltages as headings": headed("{}"),
    "voltages as headings, above an empty row": f"{BESIDE},{joined(V, ',')}\n,,,\n"
    + "".join(f"{t},{g},{c},{joined(i, ',')}\n" for t, g, c, i in ROWS),
    "voltages with units as headings": headed("{} V"),
    "numbered columns": f"{BESIDE},{numbered('V')},{numbered('I')}\n"
    + "".join(f"{t},{g},{c},{joined(V, ',')},{joined(i, ',')}\n" for t, g, c, i in ROWS),
    "a row for each point": f"{BESIDE},V,I\n"
    + "".join(f"{t},{g},{c},{v},{a}\n" for t, g, c, i in ROWS for v, a in zip(V, i, strict=True)),
}


def assert_both(curves):
    assert curves.warnings == ()
    for curve, (time, irradiance, temp_cell, current) in zip(curves, ROWS, strict=True):
        assert_points(curve, V, current)
        assert curve.time.replace("T", " ") == time
        assert (curve.irradiance, curve.temp_cell) == (irradiance, temp_cell)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_curve_comes_with_its_own_conditions(saved, layout):
    assert_both(read_curves(saved(LAYOUTS[layout])))


def test_a_dataframe_may_have_arrays_in_its_cells(saved):
    frame = pd.DataFrame(
        [(t, g, c, V, i) for t, g, c, i in ROWS], columns=["time", "poa", "temp_cell", "v", "i"]
    )
    assert_both(read_curves(frame))
    for orient in ("records", "columns", "index", "split", "table"):
        assert_both(read_curves(saved(frame.to_json(orient=orient))))


def test_a_workbook_may_have_voltages_as_headings(tmp_path):
    sheet = [[*BESIDE.split(","), *V.tolist()], *([t, g, c, *i.tolist()] for t, g, c, i in ROWS)]
    assert_both(read_curves(save_workbook(tmp_path / "day.xlsx", {"Day": sheet})))


@pytest.mark.parametrize(("corner", "labels"), [("", "01"), ("", "ab"), ("sample", "ab")])
def test_rows_under_voltages_may_have_any_label(saved, corner, labels):
    lines = zip((corner, *labels), (V, DIM, I), strict=True)
    dim, full = read_curves(saved("".join(f"{name},{joined(row, ',')}\n" for name, row in lines)))
    assert_points(dim, V, DIM)
    assert_points(full)


def test_each_of_several_named_rows_under_voltages_is_a_curve(saved):
    body = "".join(f"cell {name},{joined(I, ',')}\n" for name in "ABC")
    assert len(read_curves(saved(f"Sample,{joined(V, ',')}\n{body}"))) == 3


@pytest.mark.parametrize("labels", [("", ""), ("9:00,V,", "9:00,I,")])
def test_rows_of_voltage_and_of_current_may_take_turns(saved, labels):
    text = "".join(
        f"{labels[0]}{joined(V, ',')}\n{labels[1]}{joined(i, ',')}\n" for i in (DIM, I, DIM)
    )
    for curve, current in zip(read_curves(saved(text)), (DIM, I, DIM), strict=True):
        assert_points(curve, V, current)


def test_empty_cells_under_voltages_are_no_damage(saved):
    short = joined(I[:-2], ",") + ",,"
    text = f"time,{joined(V, ',')}\n00:00{',' * V.size}\n09:00,{short}\n12:00,{joined(I, ',')}\n"
    curves = read_curves(saved(text))
    assert [curve.time for curve in curves] == ["09:00", "12:00"]
    assert_points(curves[0], V[:-2], I[:-2])
    assert curves.warnings == ()


def test_headings_that_are_irradiances_are_not_taken_for_voltages(saved):
    lights = np.array([200, 400, 600, 800, 1000])
    body = "".join(f"{v},{joined(i * lights / 1000, ',')}\n" for v, i in zip(V, I, strict=True))
    for corner in ("", "Voltage"):
        curves = read_curves(saved(f"{corner},{joined(lights, ',')}\n{body}"))
        for curve, light in zip(curves, lights, strict=True):
            assert_points(curve, V, I * light / 1000)


def test_a_row_whose_lists_differ_in_length_is_reported_and_the_rest_are_read(saved):
    text = (
        LAYOUTS["lists between spaces"]
        + f"{ROWS[0][0]},1,2,{joined(V, ' ')},{joined(I[1:], ' ')}\n"
    )
    header, first, second, damaged = text.splitlines(keepends=True)
    curves = read_curves(saved(header + first + damaged + second))
    assert [(curve.lit, len(curve.warnings)) for curve in curves] == [(1, 0), (0, 1), (1, 0)]
    assert 'line 3 ("22 values", "21 values")' in curves.warnings[0]
    assert_points(curves[2])


def test_conditions_are_taken_from_a_preamble_or_a_heading(saved):
    body = "".join(f"{v},{a},{b}\n" for v, a, b in zip(V, DIM, I, strict=True))
    preamble = "Temperature coefficient: -0.4 %/C\nCell temperature: 298.15 K\n"
    curves = read_curves(saved(f"{preamble}V,I (A) at 570 W/m²,I (A) at 1000 W/m²\n{body}"))
    assert [(curve.irradiance, curve.temp_cell) for curve in curves] == [(570, 25), (1000, 25)]


def test_the_airs_temperature_is_not_given_as_the_cells(saved):
    body = "".join(f"{v},{i},18\n" for v, i in zip(V, I, strict=True))
    assert read_curves(saved("V,I,Ambient temperature\n" + body))[0].temp_cell is None

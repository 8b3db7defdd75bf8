"""pvpeak's own sweeps and logs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvpeak.curves import read_curve, read_curves, write_sweep
from pvpeak.errors import InputError
from pvpeak.tables import read_table
from tests.host.curves.samples import I, V, assert_points, commas, rows

LOG = "# pvpeak log, format 1\ntime_s,voltage_v,current_a,power_w,duty,state,limit,temp_c\n" + rows(
    "{n}.05,{v},{i},{p},0.5,tracking,,"
)
READING = st.floats(-2000, 2000)


@given(st.lists(st.tuples(READING, READING), min_size=1, max_size=30))
def test_a_sweep_is_read_back_exactly_whatever_its_points(tmp_path_factory, points):
    path = tmp_path_factory.getbasetemp() / "sweep.csv"
    voltage, current = np.array(points).T
    write_sweep(path, voltage, current, comments={"board": "pico, 1, 2", "Isc": "1 mA"})
    curve = read_curve(path)
    assert np.array_equal(curve.voltage, voltage)
    assert np.array_equal(curve.current, current)
    assert curve.warnings == ()


def test_sweeps_in_both_directions_are_read_back_as_two(tmp_path):
    path = tmp_path / "sweep.csv"
    directions = ["forward"] * V.size + ["reverse"] * V.size
    write_sweep(path, np.r_[V, V[::-1]], np.r_[I, 0.9 * I[::-1]], directions=directions)
    forward, reverse = read_curves(path)
    assert (forward.direction, reverse.direction) == ("forward", "reverse")
    assert_points(forward)
    assert_points(reverse, V[::-1], 0.9 * I[::-1])


def test_a_comment_cannot_add_a_point_a_formula_or_an_escape(tmp_path):
    path = tmp_path / "sweep.csv"
    write_sweep(path, V, I, comments={"name": "a\n1,2\n\x1b[2J,=cmd()"})
    assert path.read_text().splitlines()[:3] == [
        "# pvpeak sweep, format 1",
        "# name: a 1,2 \\x1b[2J,'=cmd()",
        "voltage_v,current_a",
    ]
    assert_points(read_curve(path))


@pytest.mark.parametrize("header", ["U (V),I (A)", "voltage_v,my panel"])
def test_a_sweep_whose_header_was_edited_is_still_read(read, header):
    assert_points(read(f"# pvpeak sweep, format 1\n{header}\n" + rows("{v},{i}")))


def test_a_newer_format_is_refused(read):
    with pytest.raises(InputError, match=r"format 3.*Upgrade"):
        read("# pvpeak sweep, format 3\nvoltage_v,current_a\n" + rows("{v},{i}"))


@pytest.mark.parametrize("cut", ["", "22.05", "22.05,0.5", "22.05,0.5,0.0"])
def test_a_log_is_read_without_a_number_that_was_cut_off(read, cut):
    curve = read(LOG + cut)
    assert_points(curve)
    assert "log of tracking" in curve.warnings[0]


def test_a_log_that_a_spreadsheet_saved_again_gives_the_same_columns(saved):
    again = commas(LOG.replace(",", ";")).replace("\n", "\r\n").encode("utf-16")
    columns = {column.name: column for column in read_table(saved(again)).columns}
    assert list(columns) == LOG.splitlines()[1].split(",")
    assert columns["voltage_v"].values.tolist() == V.tolist()
    assert set(columns["state"].cells) == {"tracking"}
    assert np.isnan(columns["temp_c"].values).all()


@pytest.mark.parametrize("count", [1, 2, 3, 22])
def test_a_log_keeps_its_rarely_filled_columns_and_its_rows_without_readings(saved, count):
    lines = LOG.splitlines()[: 2 + count]
    lines += ["30.0,,,,,stopped,sensor,", "31.0,0.5,0.03,0.015,0.5,tracking,battery,41.5"]
    columns = {column.name: column for column in read_table(saved("\n".join(lines) + "\n")).columns}
    assert columns["limit"].cells == [""] * count + ["sensor", "battery"]
    assert columns["temp_c"].values[-1] == 41.5

"""pvpeak sweep, in each direction and with a dwell."""

import pytest

from pvpeak.curves import read_curves

PORT = ("--port", "sim://?speed=0")


def test_both_directions_are_two_sweeps_of_one_file(cli, tmp_path):
    path = tmp_path / "sweep.csv"
    swept = cli("sweep", *PORT, "--direction", "both", "-o", path, "--json").json
    curves = read_curves(path)
    assert [curve.direction for curve in curves] == ["forward", "reverse"]
    assert sum(curve.voltage.size for curve in curves) == swept["points"]
    assert swept["hysteresis_index"] == pytest.approx(0, abs=0.005)
    assert swept["warnings"] == []


def test_a_perovskites_reverse_sweep_is_above_its_forward_one(cli, tmp_path):
    port = ("--port", "sim://?speed=0&rig=perovskite")
    path = tmp_path / "sweep.csv"
    swept = cli("sweep", *port, "--direction", "both", "--dwell", 0.52, "-o", path, "--json").json
    assert swept["hysteresis_index"] > 0.1
    assert swept["dwell_s"] == 0.5
    assert "# direction: both\n# dwell_s: 0.5\n" in path.read_text()
    assert len(read_curves(path)) == 2


@pytest.mark.parametrize("flags", ["--direction up", "--dwell -1", "--dwell 61", "--dwell nan"])
def test_a_direction_or_dwell_out_of_range_is_refused_before_a_board_is_looked_for(cli, flags):
    assert cli("sweep", *flags.split()).status == 2

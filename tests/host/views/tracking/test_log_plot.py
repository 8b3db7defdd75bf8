"""The plot of a log shows what happened, and draws nothing where nothing was measured."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from matplotlib import dates

from pvpeak.device.monitoring.log import read_log
from pvpeak.views.tracking.log_plot import draw_log

FIRST_FORMAT = Path(__file__).parents[3] / "releases/3cb096e/log.csv"


@pytest.fixture
def track(cli, tmp_path):
    def run(seconds, options=""):
        port = f"sim://?speed=0&weather=steady&rig=charger{options}"
        result = cli("track", "--port", port, "--duration", seconds, "--log", tmp_path / "log.csv")
        assert result.status == 0, result.err
        return read_log(tmp_path / "log.csv")

    return run


def panel(figure, label):
    return next(axes for axes in figure.axes if axes.get_ylabel().startswith(label))


def breaks(axes):
    return int(np.isnan(axes.lines[0].get_xdata()).sum())


@pytest.mark.parametrize("first_format", [False, True])
def test_two_runs_are_not_joined(track, tmp_path, first_format):
    if first_format:
        (tmp_path / "log.csv").write_bytes(FIRST_FORMAT.read_bytes())
    else:
        track(3)
    assert breaks(panel(draw_log(track(3)), "Power")) == 1


def test_a_dead_sensor_is_a_gap_and_not_zero(track):
    columns = track(9, "&fault=no-sensor@3-6")
    volts = panel(draw_log(columns), "Panel").lines[0].get_ydata()
    assert np.isnan(volts).sum() >= 10  # three seconds, at four rows a second
    assert np.nanmin(volts) > 12


def test_the_plot_shows_the_state_the_limit_the_battery_and_the_energy(track):
    figure = draw_log(track(9, "&fault=battery-unplugged@4"))

    def rows(label):
        return {text.get_text() for text in panel(figure, label).get_yticklabels()}

    assert {"bulk", "waiting"} <= rows("State")
    assert rows("Limit") & {"over-voltage", "no-battery"}
    assert np.nanmax(panel(figure, "Battery").lines[0].get_ydata()) > 12
    assert np.nanmax(panel(figure, "Energy").lines[0].get_ydata()) > 0


@pytest.mark.parametrize("span_s", [7, 50, 200, 500, 3000, 30_000, 200_000, 3_000_000])
def test_the_time_axis_has_enough_ticks_and_no_two_alike(span_s):
    seconds = np.linspace(0, span_s, 50)
    start = datetime(2031, 3, 2, 12, 16, 14, tzinfo=UTC)
    clock = np.array([start + timedelta(seconds=second) for second in seconds])
    axes = draw_log({"time_s": seconds, "power_w": seconds, "clock": clock}).axes[-1]
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert 3 <= len(set(labels)) == len(labels) <= 10


def test_time_is_the_time_of_day(track):
    columns = track(3)
    first = dates.num2date(panel(draw_log(columns), "Power").lines[0].get_xdata()[0])
    assert abs((first - columns["clock"][0]).total_seconds()) < 0.01

"""What track shows: the live view, and the plot of a log."""

from dataclasses import replace

import numpy as np
import pytest
from rich.console import Console

from pvpeak.views.tracking import track_plot
from pvpeak.views.tracking.live import Screen
from pvpeak.views.tracking.run_record import spoken_time


@pytest.fixture
def tracking(bench):
    board = bench()
    board.run(5)
    return board.host.model(), board.host.status()


def shown(model, status, width=80, height=24):
    screen = Screen(model)
    screen.add(status)
    console = Console(width=width, height=height, record=True, force_terminal=True)
    console.print(screen)
    return console.export_text()


@pytest.mark.parametrize(("width", "height"), [(80, 24), (50, 16), (40, 24), (200, 60)])
def test_the_live_view_fits_and_shows_the_point_on_its_curve(tracking, width, height):
    text = shown(*tracking, width, height)
    assert len(text.splitlines()) < height
    assert all(word in text for word in ("direct method", "W/m²", "°C", "Wh", "●"))


def test_the_live_view_says_why_the_board_waits_to_retry(tracking):
    status = replace(tracking[1], state="waiting", limit="retrying", last_stop="over-voltage")
    text = shown(None, status)
    assert "is the battery connected?" in text
    assert len(text.splitlines()) < 24


def test_the_curve_is_whole_while_a_limit_holds_the_power_down(tracking):
    model, status = tracking
    assert "30 W │" in shown(model, replace(status, power_w=1.0))  # the peak is 28.8 W


def test_a_plot_draws_no_line_across_a_gap(monkeypatch, tmp_path):
    figures = []
    monkeypatch.setattr(track_plot, "save_figure", lambda figure, _: figures.append(figure))
    time_s = np.array([0, 0.25, 0.5, 0.75, 90, 90.25])
    columns = {"time_s": time_s, "power_w": np.full(6, 30.0), "voltage_v": np.full(6, 16.0)}
    track_plot.plot_log(columns, tmp_path / "day.png")
    power = figures[0].axes[0]
    assert np.flatnonzero(np.isnan(power.lines[0].get_ydata())).tolist() == [4]
    assert power.get_ylim()[1] > 31


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.05, "0.05 s"), (10.02, "10 s"), (725, "12 min 5 s"), (96000, "26 h 40 min")],
)
def test_a_long_time_is_given_in_hours(seconds, text):
    assert spoken_time(seconds) == text

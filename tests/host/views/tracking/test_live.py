"""What track shows in a terminal."""

from dataclasses import replace

import pytest
from rich.console import Console

from pvpeak.views.tracking.live import Screen
from pvpeak.views.tracking.wording import spoken_time


@pytest.fixture
def tracking(bench):
    board = bench()
    board.run(5)
    return board.host.model(), board.host.status()


def shown(model, status, width=80, height=24):
    screen = Screen()
    screen.add(status, model)
    console = Console(width=width, height=height, record=True, force_terminal=True)
    console.print(screen)
    return console.export_text()


@pytest.mark.parametrize(("width", "height"), [(80, 24), (50, 16), (40, 24), (200, 60)])
def test_the_live_view_fits_and_shows_the_point_on_its_curve(tracking, width, height):
    text = shown(*tracking, width, height)
    assert len(text.splitlines()) < height
    assert all(word in text for word in ("direct method", "% of calibration", "Wh", "●"))


def test_a_calibration_that_was_given_its_conditions_gives_the_light_in_watts(tracking):
    model, status = tracking
    text = shown(model, replace(status, irradiance_w_m2=801.4, temp_cell_c=47.0))
    assert all(reading in text for reading in ("801 W/m²", "47.0 °C"))


def test_the_live_view_says_why_the_board_waits_to_retry(tracking):
    status = replace(tracking[1], state="waiting", limit="retrying", last_stop="over-voltage")
    text = shown(None, status)
    assert "is the battery connected?" in text
    assert len(text.splitlines()) < 24


def test_the_curve_is_whole_while_a_limit_holds_the_power_down(tracking):
    model, status = tracking
    assert "30 W │" in shown(model, replace(status, power_w=1.0))  # the peak is 28.8 W


def test_a_reading_that_rounds_to_zero_has_no_sign(tracking):
    status = replace(tracking[1], battery_v=12.6, battery_a=-0.001, current_a=-0.0, power_w=-0.0)
    assert "-0.0" not in shown(None, status)


def test_an_indoor_cell_gets_units_that_suit_it(tracking):
    status = replace(tracking[1], power_w=41.2e-6, energy_j=0.0072)
    assert all(text in shown(None, status) for text in ("41.20 µW", "2.000 µWh"))


def test_a_lost_sensor_shows_no_reading(tracking):
    status = replace(tracking[1], state="waiting", limit="sensor", voltage_v=0.0, power_w=0.0)
    assert "0.000 V" not in shown(None, status)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.05, "0.05 s"), (10.02, "10 s"), (725, "12 min 5 s"), (96000, "26 h 40 min")],
)
def test_a_long_time_is_given_in_hours(seconds, text):
    assert spoken_time(seconds) == text

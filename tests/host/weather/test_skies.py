import pytest

from pvpeak.errors import InputError
from pvpeak.weather.skies import load_sky
from pvpeak.weather.weather import Weather, steady


def refusal_of(call):
    with pytest.raises(InputError) as refusal:
        call()
    return refusal.value


def test_no_light_is_said_only_of_weather_that_has_none():
    assert refusal_of(load_sky(steady(0), 0, 1).first(60).check_light).code == "no-light"
    day = load_sky(Weather.through([(0, 0), (21_600, 0), (43_200, 900)]), 0, 1)
    day.check_light()
    refusal = refusal_of(day.first(600).check_light)
    assert refusal.code == "ends-before-dawn"
    assert "after 6 h" in str(refusal)


def test_a_built_in_sky_has_no_days_to_pick():
    assert refusal_of(lambda: load_sky("clouds", 0, 1, start="06-21")).code == "bad-option"


def test_a_file_too_long_to_simulate_may_still_give_some_days(tmp_path):
    path = tmp_path / "years.csv"
    path.write_text("time_s,irradiance_w_m2\n0,100\n50000000,100\n")
    assert "--days" in str(refusal_of(lambda: load_sky(path, 0, 1)))
    assert load_sky(path, 0, 1, days=2).stretches[0].weather.duration_s == 2 * 86_400


def test_weather_prints_as_one_line():
    assert repr(steady(800, seconds=7200)) == (
        "Weather for 2 h, in 2 rows: light up to 800 W/m², air from 20.0 to 20.0 °C"
    )

"""Lists, arrays, dicts and pandas objects, in place of a file."""

import json

import numpy as np
import pandas as pd
import pytest

from pvpeak.curves import read_curve
from pvpeak.errors import InputError
from pvpeak.weather import read_weather
from pvpeak.weather.skies import load_sky
from tests.host.curves.samples import I, V, assert_points, diode

CURVES = {
    "two arrays": (V, I),
    "two lists": [V.tolist(), I.tolist()],
    "two Series": [pd.Series(V), pd.Series(I)],
    "rows": list(zip(V, I, strict=True)),
    "an array of rows": np.column_stack([V, I]),
    "an array of columns": np.array([V, I]),
    "a dict": {"current_ma": 1000 * I, "voltage": V},
    "a Series": pd.Series(I, index=V),
    "a DataFrame": pd.DataFrame({"i": I, "v": V}),
}

TIMES = pd.date_range("2024-06-21 12:00", periods=4, freq="min")
SECONDS, LIGHT, AIR = [0, 60, 120, 180], [900, 200.5, 850, 0], [18, 18.5, 19, 19]
FRAME = pd.DataFrame({"time": TIMES, "ghi": LIGHT, "temp_air": AIR})
WEATHER = {
    "three lists": (SECONDS, LIGHT, AIR),
    "an array": np.column_stack([SECONDS, LIGHT, AIR]),
    "a dict": {"time_s": SECONDS, "irradiance": np.array(LIGHT), "temp_air": AIR},
    "NumPy's moments": {"t": TIMES.to_numpy("datetime64[ns]"), "ghi": LIGHT, "temp_air": AIR},
    "records": FRAME.to_dict("records"),
}


@pytest.mark.parametrize("kind", CURVES)
def test_a_curve_is_read_from_memory(kind):
    assert_points(read_curve(CURVES[kind]))


def test_a_series_may_have_whole_volts_as_its_index():
    volts = np.arange(22)
    assert_points(read_curve(pd.Series(diode(volts, 5, 21), volts)), volts, diode(volts, 5, 21))


@pytest.mark.parametrize("kind", WEATHER)
def test_weather_is_read_from_memory(kind):
    for found in (read_weather(WEATHER[kind]), load_sky(WEATHER[kind], 0, 1).stretches[0].weather):
        assert np.array_equal(
            [found.time_s, found.irradiance, found.temp_air], [SECONDS, LIGHT, AIR]
        )


def test_a_series_with_no_name_is_the_light_with_a_warning():
    found = read_weather(pd.Series(LIGHT, index=TIMES))
    assert np.array_equal([found.time_s, found.irradiance], [SECONDS, LIGHT])
    assert [warning.code for warning in found.warnings] == ["column-guessed"]


@pytest.mark.parametrize(
    ("data", "code"),
    [(None, "wrong-type"), (json, "wrong-type"), ([], "no-table"), ((V, I[1:]), "unequal-lists")],
    ids=range(4),
)
def test_anything_else_is_refused(data, code):
    with pytest.raises(InputError) as refusal:
        read_curve(data)
    assert refusal.value.code == code

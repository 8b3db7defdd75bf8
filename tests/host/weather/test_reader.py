"""Weather files, in the ways that loggers, services and spreadsheets save them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from pvpeak.errors import InputError
from pvpeak.weather import read_weather
from tests.host.curves.samples import commas, save_workbook

TIME = np.arange(8) * 1800.0
LIGHT = np.array([0, 120.5, 480, 999, 1050.25, 730, 310, 15])
AIR = np.array([-2, -1.5, 0, 3, 6.5, 7, 5, 4])
# Passes midnight, on days that could also be months.
MOMENTS = [datetime(2024, 2, 1, 22) + timedelta(seconds=seconds) for seconds in TIME]


def lines(template):
    return "".join(
        template.format(
            s=s, ms=s * 1e3, m=s / 60, h=s / 3600, t=t, unix=1706824800 + int(s),
            day=45323.9 + s / 86400,
            g=g, kw=g / 1e3, mw=g / 10, c=c, f=c * 1.8 + 32, k=c + 273.15,
        ) + "\n"
        for s, t, g, c in zip(TIME, MOMENTS, LIGHT, AIR, strict=True)
    )  # fmt: skip


pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_weather(found):
    np.testing.assert_allclose(found.time_s, TIME)
    np.testing.assert_allclose(found.irradiance, LIGHT)
    np.testing.assert_allclose(found.temp_air, AIR, atol=1e-9)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("time_s", "{s}"),
        ("Time (min)", "{m}"),
        ("hours", "{h}"),
        ("millis", "{ms}"),
        ("timestamp", "{unix}"),
        ("timestamp", "{unix}000"),
        ("Date", "{day}"),
        ("time_s", "{t:%Y-%m-%d %H:%M:%S}"),
        ("", "{t:%Y-%m-%dT%H:%M:%S.000Z}"),
        ("Zeit", "{t:%d.%m.%Y %H:%M}"),
        ("time", "{t:%d/%m/%y %H:%M}"),
        ("time", "{t:%m/%d/%Y %I:%M:%S %p}"),
        ("time", "{t:%d-%b-%Y %H:%M}"),
        ("time", '"{t:%a, %b %d, %Y %H:%M}"'),
        ("time(UTC)", "{t:%Y%m%d:%H%M}"),
        ("TIMESTAMP_START", "{t:%Y%m%d%H%M}"),
        ("clock", "{t:%H:%M}"),
        ("DATE (MM/DD/YYYY),MST", "{t:%m/%d/%Y,%H:%M}"),
        ("Year,Month,Day,Hour,Minute", "{t.year},{t.month},{t.day},{t.hour},{t.minute}"),
    ],
)
def test_time_is_read_in_any_form(weather, header, template):
    assert_weather(weather(f"{header},irradiance_w_m2,air_temp_c\n" + lines(template + ",{g},{c}")))


@pytest.mark.parametrize(
    "content",
    [
        "t (s),G (kW/m²),Tamb (°F)\n" + lines("{s},{kw},{f}"),
        "Temperature [K],Light [mW/cm2],time [s]\n" + lines("{k},{mw},{s}"),
        "Zeit;Globalstrahlung;Lufttemperatur\ns;W/m²;°C\n" + commas(lines("{s};{g};{c}")),
        "time_s,ETR (W/m^2),DNI,GHI,Module temp,Dew point temp,Air temp\n"
        + lines("{s},1300,{mw},{g},{f},1,{c}"),
        "time_s,ghi,poa_global,temp_air\n" + lines("{s},{mw},{g},{c}"),
        "Latitude: 45.0\nSlope: 30 deg.\n\ntime,G(i),H_sun,T2m,WS10m\n"
        + lines("{t:%Y%m%d:%H%M},{g},{h},{c},2")
        + "\nG(i): Global irradiance on the inclined plane (W/m2)\n",
        '"TOA5","station","CR1000"\n"TIMESTAMP","RECORD","Slr_W_Avg","AirTC"\n'
        '"TS","RN","W/m^2","Deg C"\n"","","Avg","Smp"\n' + lines('"{t}",{m},{g},{c}'),
        "date time irradiance temperature\n" + lines("{t} {g} {c}"),
        "time_s,irradiance_w_m2,air_temp_c\n"
        + "".join(lines("{s},{g},{c}").splitlines(True)[::-1]),
    ],
    ids=range(9),
)
def test_light_and_air_are_found_among_other_columns_in_any_unit(weather, content):
    assert_weather(weather(content))


def test_a_workbooks_own_dates_are_times(tmp_path):
    body = zip(MOMENTS, LIGHT.tolist(), AIR.tolist(), strict=True)
    sheet = [("When", "Irradiance (W/m2)", "Air temperature"), *body]
    assert_weather(read_weather(save_workbook(tmp_path / "weather.xlsx", {"Day": sheet})))


def test_a_change_of_the_clocks_is_no_step_in_time_when_the_zone_is_given(weather):
    found = weather("time,G\n2024-10-27T02:30+02:00,10\n2024-10-27T02:30+01:00,20\n")
    assert found.time_s.tolist() == [0, 3600]


def test_each_substring_has_its_own_column_in_the_order_of_their_numbers(weather):
    found = weather("time_s,irradiance_2_w_m2,irradiance_1_w_m2\n0,200,1000\n60,300,900\n")
    assert found.irradiance.tolist() == [[1000, 200], [900, 300]]
    assert found.temp_air.tolist() == [20, 20]


def test_night_readings_gaps_and_error_codes_are_repaired_and_noted(weather):
    found = weather(
        "time_s,irradiance_w_m2\n100,-3.2\n110,100\n120,\n130,-9999\n140,NAN\n150,500\n150,500\n"
        "160,600\n,5\n300,0\n"
    )
    assert found.time_s.tolist() == [0, 10, 20, 30, 40, 50, 60, 200]
    assert found.irradiance.tolist() == [0, 100, 200, 300, 400, 500, 600, 0]
    notes = " ".join(found.notes)
    for repair in ("1 negative reading", "3 missing values", "1 repeated row", "1 gap", "no time"):
        assert repair in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time_s,sun\n", "no rows"),
        ("time_s,power\n0,1\n1,2\n", "irradiance_w_m2"),
        ("n,irradiance_w_m2\n0,100\n1,200\n", "time_s"),
        ("time_s,irradiance_w_m2\n0,100\n", "two rows"),
        ("time,irradiance_w_m2\n0,100\n,200\n", "two rows"),
        ("time_s,irradiance_w_m2\n0,100\n5,200\n5,900\n", "line 3 and line 4"),
        ("time,irradiance_w_m2\n01/02/2024 12:00,100\n02/02/2024 12:00,200\n", "day or with"),
        (
            "time,G (W/m2)\n1997-01-31 22:00,1\n1997-01-31 23:00,1\n1985-03-05 00:00,2\n",
            "back at line 4",
        ),
        ("time,G (W/m2)\n11:00,700\n12:00,900\n1:00,800\n2:00,600\n", "12-hour clock"),
        ("time_s,irradiance (lux)\n0,1000\n1,2000\n", "Convert it"),
        ("time_s,irradiance\n0,0.4\n1,0.9\n", "kW/m2"),
        ("time_s,irradiance_w_m2\n0,400\n1,90000\n", "line 3"),
        ("time_s,irradiance_w_m2,air_temp_c\n0,400,293\n1,500,294\n", "293 °C"),
        ("time_s,irradiance_1_w_m2,irradiance_3_w_m2\n0,1,2\n1,3,4\n", "Number them"),
    ],
)
def test_weather_that_cannot_be_known_is_refused_with_the_cause(weather, content, message):
    with pytest.raises(InputError, match=message):
        weather(content)

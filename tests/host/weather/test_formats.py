"""Weather as the services give it for download. pvlib's readers give the expected values."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from pvpeak.errors import InputError
from pvpeak.weather import read_weather

PVLIB_DATA = Path(pvlib.__file__).parent / "data"

# Two days across the end of February, whose hours begin at these moments.
HOURS = [datetime(2001, 2, 28) + timedelta(hours=hour) for hour in range(48)]
LIGHT = np.array([max(0, 800 - 130 * abs(t.hour - 11.5)) for t in HOURS])
AIR = np.arange(48) / 4 - 3


def lines(template, light=LIGHT, air=AIR):
    """February is from a leap year, and March from an earlier one."""
    return "".join(
        template.format(t=t, y=1996 if t.month == 2 else 1987, end=t.hour + 1, g=g, c=c,
                        mj=g * 0.0036, half=g / 2, quarter=g / 4) + "\n"
        for t, g, c in zip(HOURS, light, air, strict=True)
    )  # fmt: skip


def epw(**values):
    return (
        "LOCATION,Town,-,NLD,IWEC Data,062400,52.30,4.77,1.0,-2.0\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,1,.5,,,,6.55,4.47,3.90,4.39,7.20,10.34\n"
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\nCOMMENTS 1,\nCOMMENTS 2,\n"
        "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    ) + lines(
        "{y},{t.month},{t.day},{end},60,C9*0?9,{c},1.8,79,100100,0,1415,288,{g},5,6,0,0,0,0,340",
        **values,
    )


def nasa(unit, template):
    return (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data \nParameter(s): \n"
        "T2M     MERRA-2 Temperature at 2 Meters (C) \nQV2M    Specific Humidity (g/kg) \n"
        f"ALLSKY_SFC_SW_DWN   All Sky Surface Shortwave Downward Irradiance ({unit}) \n"
        "-END HEADER-\nYEAR,MO,DY,HR,T2M,QV2M,CLRSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DWN\n"
    ) + lines("2001,{t.month},{t.day},{t.hour},{c},7.8,900," + template)


def by_hour(values):
    return {f"{t:%Y%m%d%H}": value for t, value in zip(HOURS, values.tolist(), strict=True)}


# In these, a row is the mean of an hour.
MEANS = {
    "EPW": epw(),
    "TMY3": '723170,"TOWN",NC,-5.0,36.100,-79.950,273\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),'
    "GHI (W/m^2),GHI source,GHI uncert (%),GH illum (lx),Dry-bulb (C),"
    "Dry-bulb source,Dew-point (C)\n"
    + lines("{t:%m/%d}/{y},{end:02}:00,1300,{g},1,8,9000,{c},A,-9"),
    "PVWatts": '"PVWatts: Hourly PV Performance Data"\n"Array Tilt (deg)","20"\n\n"Month","Day",'
    '"Hour","Beam Irradiance (W/m2)","Ambient Temperature (C)","Plane of Array Irradiance (W/m2)",'
    '"Cell Temperature (C)"\n'
    + lines('"{t.month}","{t.day}","{t.hour}","7","{c}","{g}","30"')
    + '"Totals"," "," ","336","138","10000","1440"\n',
    "NASA POWER": nasa("Wh/m^2", "{g}"),
    "NASA POWER for farmers": nasa("MJ/hr", "{mj}"),
    "NASA POWER for builders": nasa("W m-2", "{g}"),
    "NASA POWER as JSON": json.dumps(
        {
            "geometry": {"type": "Point", "coordinates": [14.4, 35.9, 4.4]},
            "properties": {
                "parameter": {"T2M": by_hour(AIR), "ALLSKY_SFC_SW_DWN": by_hour(LIGHT * 0.0036)}
            },
            "header": {"title": "NASA/POWER Hourly Data", "sources": ["SYN1DEG", "MERRA2"]},
            "parameters": {"T2M": {"units": "C"}, "ALLSKY_SFC_SW_DWN": {"units": "MJ/hr"}},
        }
    ),
}
# In these, it is the light at the time that is written.
MOMENTS = {
    "PVGIS typical year": "Elevation (m): 250.0\nmonth,year\n"
    + "".join(f"{month},{1990 + month}\n" for month in range(1, 13))
    + "time(UTC),T2m,RH,G(h),Gb(n),Gd(h),IR(h)\n"
    + lines("{y}{t:%m%d:%H}30,{c},94,{g},-0.0,5,283")
    + "\nT2m: 2-m air temperature (degree Celsius)\n",
    "PVGIS components": "Slope: 30 deg. \ntime,Gb(i),Gd(i),Gr(i),H_sun,T2m\n"
    + lines("{t:%Y%m%d:%H}30,{half},{quarter},{quarter},8,{c}"),
    "PVGIS as JSON": json.dumps(
        {
            "outputs": {
                "months_selected": [{"month": month, "year": 2001} for month in range(1, 13)],
                "tmy_hourly": [
                    {"time(UTC)": f"{t:%Y%m%d:%H}30", "T2m": c, "G(h)": g, "Gb(n)": 5}
                    for t, g, c in zip(HOURS, LIGHT, AIR, strict=True)
                ],
            }
        }
    ),
    "NSRDB": "Source,Location ID,Latitude,Time Zone,GHI Units,Temperature Units\n"
    "NSRDB,401182,40.53,-7,w/m2,c\n"
    "Year,Month,Day,Hour,Minute,Dew Point,Clearsky GHI,GHI,Temperature\n"
    + lines("{y},{t.month},{t.day},{t.hour},30,-9,900,{g},{c}"),
    "a Campbell logger": '"TOA5","Roof","CR1000","1","Std.32","CPU:a.CR1","1","Hourly"\n'
    '"TIMESTAMP","RECORD","PTemp_C","AirTC_Avg","SlrW_Avg"\n"TS","RN","Deg C","Deg C","W/m^2"\n'
    '"","","Smp","Avg","Avg"\n' + lines('"{t:%Y-%m-%d %H}:30:00",{end},30,{c},{g}'),
    "Open-Meteo, in Fahrenheit": json.dumps(
        {
            "hourly_units": {"temperature_2m": "°F", "shortwave_radiation": "W/m²"},
            "hourly": {
                "time": [f"{t:%Y-%m-%dT%H}:30" for t in HOURS],
                "temperature_2m": (AIR * 1.8 + 32).tolist(),
                "shortwave_radiation": LIGHT.tolist(),
            },
        }
    ),
    "MIDC, raw": "Year,DOY,MST,Direct Normal [W/m^2],Global Horiz [W/m^2],CR1000 Temp [deg C],"
    "Temp CHP1 [deg C],Air Temperature [deg C]\n"
    + lines("2001,{t:%j},{t.hour}30,5,{g},19,-7999,{c}"),
}


@pytest.mark.parametrize("name", MEANS | MOMENTS)
def test_a_download_gives_its_light_and_air_an_hour_apart(weather, name):
    found = weather((MEANS | MOMENTS)[name])
    np.testing.assert_allclose(found.time_s, np.arange(48) * 3600)
    np.testing.assert_allclose(found.irradiance, LIGHT)
    np.testing.assert_allclose(found.temp_air, AIR, atol=1e-9)
    assert found.warnings == ()


@pytest.mark.parametrize("name", MEANS | MOMENTS)
def test_a_day_of_a_download_has_its_noon_at_noon(weather, name):
    day = weather((MEANS | MOMENTS)[name], start="03-01", days=1)
    assert day.duration_s == 86_400
    assert np.average(day.time_s, weights=day.irradiance) == pytest.approx(12 * 3600)


def test_the_codes_of_an_epw_file_for_a_missing_value_are_filled_in(weather):
    missing = np.arange(48) == 8
    found = weather(epw(light=np.where(missing, 9999, LIGHT), air=np.where(missing, 99.9, AIR)))
    np.testing.assert_allclose([found.irradiance, found.temp_air], [LIGHT, AIR])


def test_an_epw_file_may_have_several_rows_an_hour(weather):
    header, _, _ = epw().partition("1996,")
    rows = [(1, 30), (1, 60), (2, 30), (2, 60)]
    body = "".join(f"1996,1,1,{h},{m},?,5,1,79,1000,0,0,288,{m},5,6,0\n" for h, m in rows)
    assert weather(header + body).time_s.tolist() == [0, 1800, 3600, 5400]


def test_cams_gives_the_energy_of_each_interval(weather):
    body = "".join(f"2020-06-01T12:0{m}:00.0/2020-06-01T12:0{m + 1}:00.0;18;1{m}\n" for m in (0, 1))
    found = weather(f"# 3. GHI. Global irradiation (Wh/m2)\n# Observation period;TOA;GHI\n{body}")
    assert (found.time_s.tolist(), found.irradiance.tolist()) == ([0, 60], [600, 660])


def test_a_years_hours_need_no_times_as_in_the_json_of_pvwatts(weather):
    hours = list(range(24)) * 365
    found = weather(json.dumps({"outputs": {"poa": hours, "tamb": hours}}), start="06-21", days=1)
    assert found.at(12.5 * 3600) == ([12], 12)
    assert [warning.code for warning in found.warnings] == ["time-guessed"]


def test_a_time_with_no_unit_is_seconds_with_a_warning(weather):
    found = weather("time,GHI\n0,0\n12,900\n24,0\n")
    assert (found.duration_s, [warning.code for warning in found.warnings]) == (
        24,
        ["time-guessed"],
    )


def test_daily_totals_are_refused_as_they_do_not_show_the_day(weather):
    header, _, _ = nasa("kW-hr/m^2/day", "0").partition("YEAR")
    with pytest.raises(InputError, match="hourly"):
        weather(f"{header}YEAR,DOY,ALLSKY_SFC_SW_DWN\n2001,1,2.5\n2001,2,3.1\n2001,3,2.8\n")


def test_a_whole_typical_year_agrees_with_pvlib_as_a_file_and_as_its_dataframe():
    path = PVLIB_DATA / "703165TY.csv"
    frame, _ = pvlib.iotools.read_tmy3(path)
    for source in (path, frame):
        found = read_weather(source)
        assert np.array_equal(found.time_s, np.arange(8760) * 3600)
        assert np.array_equal(found.irradiance, frame["ghi"])
        assert np.array_equal(found.temp_air, frame["temp_air"])


def test_a_tmy2_file_agrees_with_pvlib(tmp_path):
    path = tmp_path / "week.tm2"
    path.write_text("".join((PVLIB_DATA / "12839.tm2").read_text().splitlines(True)[:169]))
    frame, _ = pvlib.iotools.read_tmy2(path)
    found = read_weather(path)
    np.testing.assert_allclose([found.irradiance, found.temp_air], [frame.GHI, frame.DryBulb / 10])


FRAME = pd.DataFrame(
    {"dni": 5.0, "ghi": LIGHT / 2, "poa_global": LIGHT, "temp_air": AIR},
    index=pd.DatetimeIndex(HOURS).tz_localize("Etc/GMT+7"),
)


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
@pytest.mark.parametrize("dates", ["epoch", "iso"])
@pytest.mark.filterwarnings("ignore:.*epoch")
def test_a_dataframe_is_read_from_pandas_json(weather, orient, dates):
    found = weather(FRAME.to_json(orient=orient, date_format="iso" if orient == "table" else dates))
    np.testing.assert_allclose([found.time_s, found.irradiance], [np.arange(48) * 3600, LIGHT])


def test_a_dataframes_columns_are_chosen_by_name_or_position_and_its_days_by_its_own_clock():
    assert np.array_equal(read_weather(FRAME).irradiance, LIGHT)
    assert np.array_equal(read_weather(FRAME, irradiance_column=2).irradiance, LIGHT / 2)
    assert np.array_equal(read_weather(FRAME["ghi"]).irradiance, LIGHT / 2)
    assert np.array_equal(read_weather(FRAME, start=FRAME.index[24]).temp_air, AIR[24:])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (lines("2001,{t.month},{t.day},{t.hour},{mj}"), "unit-guessed"),
        ("2001,1,1,0,210\n2001,1,2,0,180\n2001,1,3,0,240\n", "too-coarse"),
    ],
    ids=["energy with no unit", "daily means"],
)
def test_a_download_that_has_lost_its_preamble_is_not_misread_in_silence(weather, text, code):
    found = weather("YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n" + text)
    assert [warning.code for warning in found.warnings] == [code]


def test_whole_numbers_between_decimal_commas_are_not_lists(weather):
    header = "time_s;a;b;c;d;GHI;e;f;g;h;i;j\n"
    found = weather(header + "".join(f"{s};1;2;3;4;5,5;1;2;3;4;5,5;6\n" for s in (0, 60)))
    assert found.irradiance.tolist() == [5.5, 5.5]

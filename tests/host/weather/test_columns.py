"""A station with many sensors."""

import pytest

from pvpeak.errors import InputError


def station(*names):
    """Each column's readings are ten times its position."""
    values = ",".join(str(10 * position) for position in range(2, len(names) + 2))
    return f"time_s,{','.join(names)}\n0,{values}\n60,{values}\n"


@pytest.mark.parametrize(
    "other",
    [
        "Pyrh1_Wm2_Avg", "Pyrg1_downwell_Wm2", "UVA_Wm2", "Direct Normal [W/m^2]", "DIF (W/m2)",
        "Net radiation", "Downwelling IR [W/m^2]", "Global (stdev) [W/m^2]", "SW_up (W/m2)",
        "ghi_clear", "Reflected Global", "poa_rear", "Gdir (W/m2)", "Radiación difusa",
        "CHP1 (W/m2)", "Global RG780 [W/m^2]",
    ],
)  # fmt: skip
def test_only_global_light_is_taken(weather, other):
    found = weather(station(other, "Pyra1_Wm2_Avg"))
    assert (found.irradiance[0], found.warnings) == (30, ())
    with pytest.raises(InputError, match="--irradiance-column"):
        weather(station(other))


@pytest.mark.parametrize(
    "other",
    [
        "CR1000Temp_C_Avg", "PTemp_C", "Pyra1temp_C", "Dew Point Temp [deg C]", "Module temp",
        "Temperature @ 50m", "Temp X17", "AirTemp_C_Max", "Wet bulb temperature", "Temperature",
    ],
)  # fmt: skip
def test_the_airs_temperature_is_taken_before_any_other(weather, other):
    found = weather(station("GHI", other, "AirTemp_C_Avg"))
    assert (found.temp_air[0], found.warnings) == (40, ())


@pytest.mark.parametrize("name", ["CR1000Temp_C", "Datalogger Temp", "Tint (°C)"])
def test_a_loggers_own_temperature_is_never_the_airs(weather, name):
    assert weather(station("GHI", name)).temp_air[0] == 20


def test_a_pyranometer_on_a_wall_comes_after_a_level_one(weather):
    assert weather(station("Global 90-North", "Global Horizontal")).irradiance[0] == 30


@pytest.mark.parametrize("reading", [0, -9999])
def test_a_sensor_that_is_not_connected_is_passed_over_with_a_warning(weather, reading):
    found = weather(f"time_s,POA,GHI\n0,{reading},500\n60,{reading},600\n")
    assert found.irradiance.tolist() == [500, 600]
    assert [warning.code for warning in found.warnings] == ["column-guessed"]


def test_a_sensors_number_is_no_substrings(weather):
    assert weather(station("irradiance__771")).irradiance.tolist() == [20, 20]


def test_the_name_beside_an_unnamed_index_is_kept_whole(weather):
    with pytest.raises(InputError) as refusal:
        weather(",Direct Normal [W/m^2]\n2024-06-21 12:00,900\n2024-06-21 12:01,910\n")
    assert refusal.value.code == "no-irradiance"


@pytest.mark.parametrize(
    ("names", "flag"),
    [
        (["Pyra1_Wm2", "RefCell1_Wm2"], "--irradiance-column 3"),
        (["POA east", "POA west"], "--irradiance-column 3"),
        (["GHI", "Air temp 1", "Air temp 2"], "--air-column 4"),
        (["Irradiance 1 (W/m2)", "Irradiance 2 (W/m2)"], "--irradiance-column"),
        (["GHI", "Temp X17"], "--air-column"),
    ],
)
def test_where_several_could_be_meant_a_warning_names_the_flag(weather, names, flag):
    [warning] = weather(station(*names)).warnings
    assert flag in warning


@pytest.mark.parametrize(("light", "air"), [(3, 5), ("3", "5"), ("RefCell1_Wm2", "probe")])
def test_columns_are_chosen_by_name_or_position(weather, light, air):
    text = station("Pyra1_Wm2", "RefCell1_Wm2", "AirTemp", "My probe")
    found = weather(text, irradiance_column=light, air_column=air)
    assert (found.irradiance[0], found.temp_air[0], found.warnings) == (30, 50, ())


def test_a_column_that_is_not_there_is_refused_with_those_that_are(weather):
    with pytest.raises(InputError, match=r'--air-column "outside".*column 2 "GHI"'):
        weather(station("GHI"), air_column="outside")

"""Picking days from a long file."""

from datetime import date, datetime, timedelta

import pytest

from pvpeak.errors import InputError

# Five days across New Year. The light, in W/m², counts the hours from the first midnight.
FIRST = datetime(2023, 12, 30)
DATED = "time,irradiance_w_m2\n" + "".join(
    f"{FIRST + timedelta(hours=h)},{h}\n" for h in range(120)
)
ELAPSED = "time_s,irradiance_w_m2\n" + "".join(f"{500 + 3600 * h},{h}\n" for h in range(120))
YEARLESS = "Month,Day,Hour,GHI\n" + "".join(
    f"{FIRST + timedelta(hours=h):%m,%d,%H},{h}\n" for h in range(120)
)


@pytest.mark.parametrize("text", [DATED, YEARLESS], ids=["dated", "no year"])
@pytest.mark.parametrize(
    ("start", "hour"),
    [
        ("2024-01-01", 48), ("01-01", 48), ("1 Jan", 48), ("January 1 08:30", 56.5),
        ("1.1.2024", 48), ("2024-01-01T06:00", 54), (date(2023, 12, 31), 24), ("3", 48),
        (2, 24), ("08:00", 8), (None, 0),
    ],
)  # fmt: skip
def test_a_start_is_a_date_a_time_or_a_days_number(weather, text, start, hour):
    found = weather(text, start=start, days=1.5)
    assert (found.time_s[0], found.duration_s) == (0, 36 * 3600)
    assert (found.irradiance[0], found.irradiance[-1]) == (hour, hour + 36)


def test_a_file_with_no_dates_counts_from_its_first_row(weather):
    assert weather(ELAPSED, start="2 06:00").irradiance[[0, -1]].tolist() == [30, 119]


def test_days_past_the_end_of_the_file_draw_a_warning(weather):
    found = weather(DATED, start="01-03", days=7)
    assert found.duration_s == 23 * 3600
    assert [warning.code for warning in found.warnings] == ["period-cut-short"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (DATED, {"start": "06-21"}, "runs from 2023-12-30 00:00 to 2024-01-03 23:00"),
        (DATED, {"start": "2022-12-31"}, "outside"),
        (DATED, {"start": "0"}, "outside"),
        (DATED, {"start": "01/02"}, "not understood"),
        (DATED, {"start": "02-30"}, "not understood"),
        (DATED, {"start": "soon"}, "not understood"),
        (ELAPSED, {"start": "01-01"}, "day's number"),
        (DATED, {"days": 0}, "--days"),
        (DATED, {"days": float("nan")}, "--days"),
    ],
    ids=range(9),
)
def test_a_period_that_the_file_does_not_have_is_refused(weather, text, options, message):
    with pytest.raises(InputError, match=message):
        weather(text, **options)


def test_a_long_loss_of_readings_is_dark_and_is_warned_of_only_if_it_is_used(weather):
    text = DATED
    for hour in range(80, 120):
        text = text.replace(f",{hour}\n", ",-999\n")
    whole = weather(text)
    assert whole.irradiance[79:].tolist() == [79] + [0] * 40
    assert [warning.code for warning in whole.warnings] == ["long-gap"]
    assert weather(text, days=2).warnings == ()

from datetime import UTC, datetime

import pytest

from pvpeak.tables.dates import parse_moments

MOMENT = datetime(1998, 5, 18, 14, 30, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "cell",
    [
        "1998-05-18 14:30", "1998-05-18T14:30:00-07:00", "18.5.98 14:30", "5/18/1998 2:30 PM",
        "19980518:1430", "199805181430", "18 mai 1998 14:30", "Mon, May 18, 1998 14:30:00 +0200",
    ],
)  # fmt: skip
def test_a_moment_is_on_the_files_own_clock(cell):
    assert {moments[0] for moments in parse_moments([cell]).values()} == {MOMENT}


def test_a_date_that_can_be_read_in_two_ways_gives_both():
    orders = parse_moments(["01/02/2024"])
    assert orders["day first"] - orders["month first"] == 30 * 86_400


@pytest.mark.parametrize("day", ["2024-03-31T", "31.3.2024 "])
def test_summer_time_is_no_step_when_the_zones_are_given(day):
    before, after = next(iter(parse_moments([f"{day}01:30+01:00", f"{day}03:30+02:00"]).values()))
    assert after - before == 3600

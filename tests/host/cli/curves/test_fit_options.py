import math

import pytest

from pvpeak.cli.fit_options import parse_bounds, parse_conditions, parse_numbers
from pvpeak.errors import InputError


def test_bounds_are_ranges_open_ends_or_fixed_values():
    assert parse_bounds(["ideality = 1:2, resistance_series=0", "resistance_shunt=50:"]) == {
        "ideality": (1, 2),
        "resistance_series": (0, 0),
        "resistance_shunt": (50, math.inf),
    }


@pytest.mark.parametrize("text", ["ideality", "ideality=1-2", "nNsVth=0,5:1", "a=1:2:3", "a=1,a=2"])
def test_unreadable_bounds_are_refused(text):
    with pytest.raises(InputError, match="--bounds"):
        parse_bounds([text])


def test_a_comma_that_marks_thousands_does_not_make_two_values():
    assert parse_numbers("0,100,0.001", "--irradiance", "") == [0, 100, 0.001]
    with pytest.raises(InputError) as refusal:
        parse_numbers("800,1,000", "--irradiance", "")
    assert refusal.value.code == "number-ambiguous"


def test_each_file_has_its_conditions():
    assert parse_conditions(["800,45", "200, -5.5"], 2) == [(800, 45), (200, -5.5)]


@pytest.mark.parametrize("texts", [["800,45"], ["800", "200"], ["800,45", "dim,20"]])
def test_conditions_that_do_not_match_the_files_are_refused(texts):
    with pytest.raises(InputError, match="--at"):
        parse_conditions(texts, 2)

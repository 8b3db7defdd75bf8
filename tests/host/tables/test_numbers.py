import numpy as np
import pytest

from pvpeak.tables.numbers import parse_column, without_error_codes


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["0,5", "1,25"], [0.5, 1.25]),
        (["1.234,5", "987,6"], [1234.5, 987.6]),
        (["1,234.5", "1'234.5", "1 234.5"], [1234.5] * 3),
        (["850", "970", "1,234"], [850, 970, 1234]),
        (["1.5D-3", "2×10^3", "−4"], [0.0015, 2000, -4]),
        (["(5)", "5-"], [-5, -5]),
        (["0.9 A", "850 mA", "0.8 A"], [0.9, 0.85, 0.8]),
        (["1_0", "9.9e37", "", "n/a"], [np.nan] * 4),
    ],
)
def test_a_number_is_read_however_it_is_written(cells, values):
    numbers = parse_column(cells, set())
    np.testing.assert_allclose(numbers.values, values)
    assert not numbers.ambiguity


def test_a_mark_that_nothing_explains_is_reported():
    assert "1,234" in parse_column(["1,234", "2,345"], set()).ambiguity


def test_an_error_code_is_dropped_only_where_it_stands_far_out():
    assert np.isnan(without_error_codes(np.array([800.0, 9999.0]))[1])
    assert without_error_codes(np.array([9000.0, 9999.0]))[1] == 9999

"""A forward and a reverse sweep that differ under the same light."""

import numpy as np
import pytest

from tests.host.curves.samples import DIM, I, V, diode, table


def codes(curve):
    return [warning.code for warning in curve.warnings]


def there_and_back(back):
    return table(np.r_[V, V[::-1]], np.r_[I, back[::-1]])


@pytest.mark.parametrize("sweep", [None, "all"])
def test_sweeps_that_differ_at_the_knee_are_said_to_show_hysteresis(read, sweep):
    assert "hysteresis" in codes(read(there_and_back(diode(V, v_oc=0.66)), sweep=sweep))


@pytest.mark.parametrize("back", [I, DIM, 0.95 * I], ids=["same", "cloud", "haze"])
def test_a_change_of_light_is_not_called_hysteresis(read, back):
    assert codes(read(there_and_back(back))) == ["several-sweeps"]


def test_a_hump_in_one_direction_is_blamed_on_hysteresis_and_not_on_the_light(read):
    hump = I * (1 + 0.8 * np.exp(-(((V - 0.45) / 0.1) ** 2)))
    assert codes(read(there_and_back(hump), sweep="reverse")) == ["hysteresis"]

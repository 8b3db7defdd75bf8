"""Either sign convention gives the same curve."""

import numpy as np
import pytest

from pvpeak.curves import read_curves
from pvpeak.errors import InputError
from tests.host.curves.samples import (
    DARK,
    HEADER,
    I,
    V,
    assert_points,
    diode,
    rows,
    table,
)


@pytest.mark.parametrize(
    ("template", "note"),
    [
        ("{v},{i}", "as in the file"),
        ("{v},{ni}", "current reversed"),
        ("{nv},{i}", "voltage reversed"),
        ("{nv},{ni}", "voltage and current reversed"),
    ],
)
@pytest.mark.parametrize(("low", "high"), [(0, 0.62), (-3, 0.63), (-0.1, 0.75), (0.4, 0.61)])
def test_either_sign_convention_gives_delivered_power(read, template, note, low, high):
    voltage = np.linspace(low, high, 60).round(4)
    curve = read(HEADER + rows(template, voltage, diode(voltage)))
    assert_points(curve, voltage, diode(voltage))
    assert f"Signs: {note}" in curve.notes


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dim_cell_is_lit_though_its_forward_current_dwarfs_its_photocurrent(read, sign):
    voltage = np.linspace(-1, 2, 151).round(3)
    current = (3e-5 - 1e-4 * voltage - 1e-4 * np.maximum(voltage, 0) ** 8).round(9)
    assert_points(read(table(voltage, sign * current)), voltage, current)


def test_noise_on_a_dark_curve_is_not_taken_for_weak_light(read):
    voltage = np.linspace(-1, 0.7, 171).round(3)
    noise = np.random.default_rng(1).normal(0, 1e-9, voltage.size)
    with pytest.raises(InputError) as refusal:
        read(
            HEADER
            + "".join(
                f"{v},{i}\n"
                for v, i in zip(voltage, 1e-13 * np.expm1(voltage / 0.026) + noise, strict=True)
            )
        )
    assert refusal.value.code == "no-power"


def test_a_dark_sweep_beside_a_lit_one_delivers_nothing(saved):
    body = "".join(f"{v},{-dark},{-lit}\n" for v, dark, lit in zip(V, DARK, I, strict=True))
    dark, lit = read_curves(saved("V (V),I1 (A),I2 (A)\n" + body))
    assert (dark.lit, dark.power_max) == (False, pytest.approx(0, abs=1e-9))
    assert_points(lit)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_leaky_cells_long_tail_in_reverse_bias_does_not_make_it_dark(read, sign):
    voltage = np.linspace(-10, 0.6, 107).round(3)
    current = (diode(voltage) - voltage / 100).round(7)
    assert_points(read(table(voltage, sign * current)), voltage, current)

"""The fixed-point filter against the textbook Kalman filter, in floating point."""

import numpy as np
import pytest

from tests.bench import firmware_module

correction, fixed = map(firmware_module, ("mppt.trackers.direct.correction", "mppt.fixed"))


@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_the_matrix_filter(seed):
    """With no drift, on errors that lie along a line against the dimness."""
    draw, ours, level = np.random.default_rng(seed), correction.Correction(), 0.0
    state, covariance, noise = np.zeros(2), np.diag([0.1**2, 0.3**2]), 0.08**2
    for dimness in draw.uniform(-0.2, 2.0, 12):
        ours.dimness_q8 = round(256 * dimness)
        ours._update()
        measured = 0.05 + 0.2 * dimness + draw.normal(0, 0.04)
        error = measured - level - ours.softening_q12 / 4096
        level += ours.measure(round(4096 * error), round(2**22 * noise)) / 4096

        row = np.array([1.0, dimness])
        gain = covariance @ row / (row @ covariance @ row + noise)
        state += gain * (measured - row @ state)
        covariance -= np.outer(gain, row @ covariance)
        assert level + ours.softening_q12 / 4096 == pytest.approx(row @ state, abs=0.003)
        assert ours.variance / 2**22 == pytest.approx(row @ covariance @ row, rel=0.03)


def test_one_wild_probe_is_ignored_and_two_are_believed():
    ours = correction.Correction()
    assert ours.measure(-4000, 2000) == 0
    assert not ours.sharpened
    assert ours.measure(-4000, 2000) == pytest.approx(-4000, rel=0.01)
    assert ours.sharpened


def test_fraction_and_portion_agree_with_floating_point():
    draw = np.random.default_rng(0)
    for whole in np.geomspace(1, 2**30 - 1, 200).astype(int).tolist():
        part, share = int(draw.integers(0, whole + 1)), int(draw.integers(0, 4097))
        assert fixed.fraction(part, whole) == pytest.approx(4096 * part / whole, abs=2)
        assert fixed.portion(-whole, share) == pytest.approx(-whole * share / 4096, abs=0.5)

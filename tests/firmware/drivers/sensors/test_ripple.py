"""Noticing a lamp's ripple, and cancelling it."""

import random
from math import sin, tau

import pytest

from tests.firmware.drivers.fakes import Chip


def follow(steps, reading, ripple=None):
    """Convert as the loop does. Return the ripple, and each step's (checked, seen, mV, counts)."""
    ripple = ripple or Chip().load("mppt.drivers.sensors.ripple").Ripple()
    rows = []
    for step in range(steps):
        checked = ripple.check_due
        for early_s in (0.0375, 0.025, 0.0125) * checked:
            ripple.add(*map(round, reading(0.05 * step - early_s)))
        ripple.finish(*map(round, reading(0.05 * step)))
        ripple.review()
        rows.append((checked, ripple.seen, ripple.mv, ripple.counts))
    return ripple, rows


@pytest.mark.parametrize("hz", [99.6, 100, 100.4, 119.6, 120, 120.4])
@pytest.mark.parametrize("share", [0.02, 0.3])
def test_the_ripple_of_either_mains_is_noticed_in_seconds_and_cancelled(hz, share):
    _, rows = follow(400, lambda t: (17_000, 15_000 * (1 + share * sin(tau * hz * t + 1))))
    assert all(seen for _, seen, _, _ in rows[140:])
    assert max(abs(counts - 15_000) for *_, counts in rows[140:]) <= 0.03 * share * 15_000 + 1


def test_a_ripple_in_the_voltage_alone_counts_too():
    _, rows = follow(80, lambda t: (17_000 + 500 * sin(tau * 120 * t + 1), 15_000))
    assert rows[-1][1:3] == (True, 17_000)


def test_noise_and_a_fast_cloud_are_not_taken_for_a_lamp_and_are_seldom_checked():
    gauss = random.Random(0).gauss
    _, rows = follow(2000, lambda t: (gauss(17_000, 8), gauss(9000 + 8000 * sin(2 * t), 20)))
    assert not any(seen for _, seen, _, _ in rows)
    assert 20 < sum(checked for checked, *_ in rows) < 40


def test_goes_back_to_one_conversion_five_seconds_after_the_lamp():
    ripple, _ = follow(400, lambda t: (17_000, 15_000 + 3000 * sin(tau * 100 * t)))
    _, rows = follow(110, lambda _: (17_000, 15_000), ripple)
    assert (rows[90][:2], rows[-1][:2]) == ((True, True), (False, False))

"""What is particular to the synchronous buck and to the boost."""

from itertools import pairwise
from types import SimpleNamespace

import pytest

from tests.firmware.drivers.fakes import ENABLE_PIN, Chip

FULL = 32768
AMPLE = 10_000  # counts of current


def starting_sync_buck(**wiring):
    chip = Chip()
    stage = chip.stage("sync-buck", **wiring)
    stage.prepare(20_000, 12_000)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    return chip, stage


def ramp_to_the_end(stage):
    for _ in range(400):
        if stage.ramping:
            stage.ramp()
    assert not stage.ramping


def test_a_synchronous_buck_starts_at_the_idle_duty_in_bursts_that_grow():
    chip, stage = starting_sync_buck()
    assert chip.taken() == [("duty", pytest.approx(0.6 * 65535, abs=2))]
    bursts_us = []
    for _ in range(100):
        stage.ramp()
        log = chip.taken()
        if log[-1] != (ENABLE_PIN, 0):
            break
        assert (len(log), log[0]) == (3, (ENABLE_PIN, 1))
        bursts_us.append(log[1][1])
    assert log[-1] == (ENABLE_PIN, 1)
    assert (bursts_us[0], len(bursts_us)) == (4, 54)
    assert 280 < bursts_us[-1] <= 300
    assert all(short < long <= short * 17 / 16 + 1 for short, long in pairwise(bursts_us))
    ramp_to_the_end(stage)
    assert [what for what, _ in chip.log] == ["duty"] * 26
    assert chip.log[-1][1] == pytest.approx(0.75 * 65535, abs=2)


def test_a_cut_during_the_bursts_resumes_with_bursts():
    chip, stage = starting_sync_buck()
    stage.ramp()
    stage.pause(20_000)
    stage.drive(16_000, 20_000, 0)
    assert (ENABLE_PIN, 1) not in chip.log[4:]
    stage.ramp()
    assert chip.log[-3:] == [(ENABLE_PIN, 1), ("sleep", 4), (ENABLE_PIN, 0)]


def test_a_short_pause_needs_no_bursts():
    chip, stage = starting_sync_buck()
    ramp_to_the_end(stage)
    stage.drive(16_000, 16_000, AMPLE)
    stage.pause(16_000)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    ramp_to_the_end(stage)
    assert [level for what, level in chip.log if what == ENABLE_PIN] == [1]


def test_a_synchronous_buck_never_switches_at_next_to_no_duty():
    stage = Chip().stage("sync-buck")
    stage.prepare(20_000, 0)
    stage.drive(60_000, 20_000, 0)
    assert (stage.duty, stage.reversible) == (FULL // 32, True)


@pytest.mark.parametrize(
    ("pwm_hz", "most"), [(20_000, 0.97), (50_000, 0.97), (100_000, 0.94), (1_000_000, 0.5)]
)
def test_the_bootstrap_has_600_ns_to_charge_at_any_frequency(pwm_hz, most):
    duty_max = Chip().stage("sync-buck", pwm_hz=pwm_hz).duty_max
    assert duty_max / FULL == pytest.approx(most, abs=5e-5)


@pytest.mark.parametrize(("count_ua", "least"), [(10, 100), (200, 50), (1000, 30)])
def test_no_current_is_under_10_ma_as_nearly_as_the_shunt_can_tell(count_ua, least):
    stage = Chip().stage("sync-buck")
    stage.suit_sensor(SimpleNamespace(to_counts=lambda microamps: microamps // count_ua))
    assert stage.least_counts == least


@pytest.mark.parametrize(("open_mv", "obstacle"), [(12_490, "panel-low"), (12_510, "")])
def test_a_buck_needs_a_panel_four_percent_above_the_battery(open_mv, obstacle):
    assert Chip().stage("buck").obstacle(open_mv, 12_000) == obstacle


@pytest.mark.parametrize(
    ("panel_mv", "battery_mv", "obstacle"),
    [(20_000, 25_000, ""), (18_500, 18_000, ""), (20_000, 12_000, "panel-high"), (20_000, 0, "")],
)
def test_a_boost_may_start_while_its_diode_conducts(panel_mv, battery_mv, obstacle):
    assert Chip().stage("boost").obstacle(panel_mv, battery_mv) == obstacle


@pytest.mark.parametrize(
    ("panel_mv_at", "steps"),
    [
        (lambda duty: min(20_000, 25_000 * (1 - duty)), 2),
        (lambda duty: 20_000 / (1 + 60 * duty**2), 15),
        (lambda duty: 20_000 / (1 + 2000 * duty**2), 15),
    ],
    ids=["continuous", "light load", "very light load"],
)
def test_a_boost_settles_on_its_target_in_either_kind_of_conduction(panel_mv_at, steps):
    stage = Chip().stage("boost")
    stage.prepare(20_000, 0)
    mv = 20_000
    for target_mv in [16_000] * 40 + [17_000] * steps:
        stage.drive(target_mv, mv, AMPLE)
        mv = round(panel_mv_at(stage.duty / FULL))
    assert mv == pytest.approx(17_000, rel=0.003)

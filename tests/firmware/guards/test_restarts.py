"""Stopping for want of power, and trying again. There are 20 steps to a second."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import Firmware, Stage

CHARGER = SimpleNamespace(target_mv=14344, max_mv=14700)
DARK = pytest.mark.parametrize("reason", ["no-power", "reverse-current"])


def restarts(charger=None, reversible=False):
    return Firmware().load("mppt.guards.restarts").Restarts(Stage(reversible), charger)


def steps_until_ready(waiting, open_mv=20000, battery_mv=12000):
    return next(step for step in range(1, 2000) if waiting.ready(open_mv, battery_mv))


def wait_after(waiting, reason, run_steps=0):
    waiting.started(20000)
    for _ in range(run_steps):
        waiting.idle(1000)
    waiting.stopped(reason)
    return steps_until_ready(waiting)


def test_starts_at_once_after_a_reset():
    assert steps_until_ready(restarts()) == 1


@pytest.mark.parametrize(("reversible", "steps"), [(False, 200), (True, 4)])
def test_is_idle_after_a_while_without_current(reversible, steps):
    running = restarts(reversible=reversible)
    running.idle(5000)
    running.started(20000)
    assert not any(running.idle(20) for _ in range(2 * steps))
    assert [running.idle(19) for _ in range(steps)] == [False] * (steps - 1) + [True]


def test_each_failure_waits_four_times_as_long_up_to_about_a_minute():
    waiting = restarts()
    assert [wait_after(waiting, "sensor") for _ in range(5)] == [20, 80, 320, 1280, 1280]


@pytest.mark.parametrize(("run_steps", "wait"), [(1200, 80), (1201, 20)])
def test_a_minutes_run_forgives_earlier_failures(run_steps, wait):
    waiting = restarts()
    wait_after(waiting, "sensor")
    assert wait_after(waiting, "sensor", run_steps) == wait


def test_a_restart_on_request_waits_only_for_open_circuit():
    waiting = restarts()
    waiting.stopped("no-power")
    waiting.forgive()
    assert steps_until_ready(waiting) == 2
    assert wait_after(waiting, "sensor") == 20


@pytest.mark.parametrize("reason", ["full", "wake-ended", "over-voltage"])
def test_a_stop_that_the_batterys_voltage_ends_waits_only_until_that_is_steady(reason):
    waiting = restarts(CHARGER)
    steps_until_ready(waiting)
    assert [wait_after(waiting, reason) for _ in range(3)] == [10, 10, 10]


def test_a_set_point_at_the_maximum_backs_off():
    waiting = restarts(SimpleNamespace(target_mv=14700, max_mv=14700))
    assert [wait_after(waiting, "over-voltage") for _ in range(2)] == [20, 80]


def test_other_stops_back_off_with_a_battery_too():
    assert wait_after(restarts(CHARGER), "no-battery") == 20


@pytest.mark.parametrize(("mv", "steady"), [(12832, True), (12833, False), (11278, True)])
def test_a_battery_may_wander_by_six_percent(mv, steady):
    waiting = restarts(CHARGER)
    assert steps_until_ready(waiting, battery_mv=12006) == 11
    assert waiting.ready(20000, mv) == steady


def test_a_battery_that_jumped_must_be_steady_for_half_a_second_again():
    waiting = restarts(CHARGER)
    steps_until_ready(waiting)
    assert steps_until_ready(waiting, battery_mv=9000) == 11


def test_a_draining_capacitor_does_not_pass_for_a_battery():
    waiting = restarts(CHARGER)
    assert not any(waiting.ready(20000, round(20000 * 0.99**step)) for step in range(100))


def in_the_dark(reason, open_mv=16000):
    waiting = restarts()
    for _ in range(3):
        waiting.started(open_mv)
        waiting.stopped(reason)
    return waiting


@DARK
@pytest.mark.parametrize(("open_mv", "steps"), [(17020, 320), (17021, 11)])
def test_a_panel_that_brightens_ends_the_wait(reason, open_mv, steps):
    assert steps_until_ready(in_the_dark(reason), open_mv) == steps


def test_brightening_is_judged_from_the_dimmest_moment():
    waiting = in_the_dark("no-power")
    assert not any(waiting.ready(8000, 0) for _ in range(20))
    assert steps_until_ready(waiting, 9000) == 11


def test_light_does_not_end_the_wait_after_another_fault():
    assert steps_until_ready(in_the_dark("sensor"), 20000) == 320


@pytest.mark.parametrize(("rise_mv", "ready"), [(280, True), (281, False)])
def test_waits_while_faint_light_is_still_charging_the_capacitor(rise_mv, ready):
    waiting = in_the_dark("no-power")
    steps_until_ready(waiting, 32500)
    assert waiting.ready(32500 + rise_mv, 0) == ready


def test_each_stop_in_the_dark_watches_the_panel_afresh():
    waiting = in_the_dark("no-power")
    steps_until_ready(waiting, 20000)
    waiting.started(16000)
    waiting.stopped("no-power")
    assert steps_until_ready(waiting, 20000) == 10


def test_a_full_battery_forgives_earlier_failures():
    waiting = restarts(CHARGER)
    assert [wait_after(waiting, why) for why in ("sensor", "full", "sensor")] == [20, 10, 20]


def test_an_output_at_zero_volts_from_the_start_is_steady_after_half_a_second():
    assert steps_until_ready(restarts(CHARGER), battery_mv=0) == 10

"""The main loop's timing, with a controller that only notes when it is called."""

from itertools import pairwise
from types import SimpleNamespace

import pytest

from tests.firmware.drivers.fakes import Chip


class Ended(Exception):
    pass


class Rig:
    """Stands for the controller and all its parts. `times` holds each call's time in µs."""

    def __init__(self, platform="rp2"):
        self.chip = Chip(platform)
        self.chip.now_us = self._start_us = self.chip.now_us // 1000 * 1000
        self.times = {}
        self.actions = {}  # what else a call does
        self.input_us = None  # when the console has input
        self.battery_mv = 14_000
        self.bus_works = True
        self.watched = []
        self.checked_mv = []
        self.near_limit = False
        self.step, self.pause = self.noted("step"), self.noted("pause")
        self.between_steps = self.noted("between steps")
        self.check_battery = self.checked_mv.append
        self.sweep = SimpleNamespace(hurried=False, seeks_ripple=False)
        self.stage = SimpleNamespace(on=True, ramping=False, ramp=self.noted("ramp"))
        self.sensors = SimpleNamespace(
            ripple=SimpleNamespace(
                check_due=False, discard=self.noted("discard"), review=self.noted("review")
            ),
            flicker=False,
            trigger=self.noted("trigger"),
            trigger_early=self.noted("trigger early", lambda: self.bus_works),
            read_early=self.noted("read early"),
            watch_output=self.watched.append,
            latest_output_mv=self.noted("check", lambda: self.battery_mv),
        )
        self.tasks = [SimpleNamespace(poll=self.noted(name)) for name in ("link", "other", "third")]

    @property
    def now_us(self):
        return self.chip.now_us - self._start_us

    def noted(self, name, result=None):
        self.times[name] = []
        self.actions[name] = result or (lambda: False)

        def call():
            self.times[name].append(self.now_us)
            assert len(self.times[name]) < 2000
            return self.actions[name]()

        return call

    def spend(self, microseconds):
        self.chip.now_us += microseconds

    def run(self, steps):
        def feed():
            if len(self.times["step"]) >= steps:
                raise Ended

        registered = []
        console = SimpleNamespace(register=lambda *what: registered.append(what), ipoll=self._wait)
        self.chip.modules["select"] = SimpleNamespace(poll=lambda: console, POLLIN="in")
        self.chip.modules["mppt.watchdog"] = watchdog = SimpleNamespace(feed=feed)
        self.chip.modules["mppt"] = SimpleNamespace(watchdog=watchdog)
        with pytest.raises(Ended):
            self.chip.load("mppt.loop").run(self, self.tasks)
        assert registered == [("stdin", "in")]
        return self.times

    def _wait(self, timeout_ms):
        """Wait as late as the port may: up to a whole tick past the time."""
        assert isinstance(timeout_ms, int)
        self.times.setdefault("console", []).append(timeout_ms)
        tick_us = 10_000 if self.chip.modules["sys"].platform == "esp32" else 1000
        end_us = self.now_us + 1000 * timeout_ms + tick_us
        if self.input_us is not None and self.input_us <= end_us:
            self.spend(max(0, self.input_us - self.now_us))
            self.input_us = None
            return [("stdin", "in")]
        self.spend(end_us - self.now_us)
        return []


def gaps(times_us):
    return [later - earlier for earlier, later in pairwise(times_us)]


def after_first_step(rig, action):
    rig.actions["step"] = lambda: action() if len(rig.times["step"]) == 1 else None


@pytest.mark.parametrize("platform", ["rp2", "esp32"])
def test_steps_twenty_times_a_second_each_10_ms_after_its_trigger(platform):
    rig = Rig(platform)
    rig.actions["step"] = lambda: rig.spend(1900)
    times = rig.run(4)
    assert times["trigger"] == [50_000, 100_000, 150_000, 200_000]
    assert times["step"] == [60_000, 110_000, 160_000, 210_000]
    assert times["check"] == times["discard"] == times["trigger early"] == rig.watched == []


def test_a_hurried_sweep_steps_twice_as_often():
    rig = Rig()
    rig.sweep.hurried = True
    assert gaps(rig.run(3)["step"]) == [25_000, 25_000]


def test_an_idle_loop_polls_each_task_once_a_step_and_sleeps_on_the_console():
    times = Rig().run(3)
    assert times["link"] == times["other"] == times["third"] == [60_000, 110_000]
    assert times["console"] == [49, 9, 39, 9, 39, 9]


def test_input_on_the_console_is_attended_to_at_once():
    rig = Rig()
    rig.input_us = 75_000
    assert rig.run(2)["link"] == [60_000, 75_100]


def test_a_busy_task_shares_the_time_and_never_delays_the_sensors():
    rig = Rig()
    rig.actions["other"] = lambda: rig.spend(1890) or True
    times = rig.run(3)
    assert times["trigger"] == [50_000, 100_000, 150_000]
    assert times["step"] == [60_000, 110_000, 160_000]
    assert set(gaps(times["other"][:19])) == {1990}
    assert len(times["other"]) == 50
    assert len(times["link"]) - len(times["third"]) in (0, 1)


@pytest.mark.parametrize(("stall_us", "next_gap_us"), [(13_000, 50_000), (13_001, 63_001)])
def test_does_not_race_to_catch_up_after_a_stall(stall_us, next_gap_us):
    rig = Rig()
    after_first_step(rig, lambda: rig.spend(stall_us))
    assert gaps(rig.run(3)["step"]) == [next_gap_us, 50_000]


def test_a_ramp_moves_every_quarter_millisecond_and_does_not_delay_a_step():
    rig = Rig()
    after_first_step(rig, lambda: setattr(rig.stage, "ramping", True))
    times = rig.run(3)
    assert set(gaps(times["ramp"])) == {250}
    assert times["step"] == [60_000, 110_000, 160_000]


@pytest.mark.parametrize("platform", ["rp2", "esp32"])
@pytest.mark.parametrize(("busy", "longest_us"), [(None, 3000), ("ramp", 3000), ("task", 5000)])
def test_near_its_limit_the_battery_is_checked_every_few_milliseconds(platform, busy, longest_us):
    rig = Rig(platform)
    rig.near_limit = True
    rig.stage.ramping = busy == "ramp"
    if busy == "task":
        rig.actions["other"] = lambda: rig.spend(2000) or True
    times = rig.run(3)
    assert 3000 <= max(gaps([60_000, *times["check"], 160_000])) <= longest_us
    assert times["check"][0] == 60_000
    assert rig.checked_mv == [14_000] * len(times["check"])
    assert (rig.watched, times["pause"]) == ([True], [])


def test_after_a_step_the_battery_is_checked_before_the_slower_work():
    rig = Rig()
    rig.near_limit = True
    rig.actions["between steps"] = lambda: rig.spend(900)
    times = rig.run(3)
    assert times["between steps"] == [60_000, 110_000]
    assert times["review"] == [60_900, 110_900]
    assert (times["check"][:2], times["link"][0]) == ([60_000, 63_000], 60_900)


def test_the_battery_is_left_alone_with_the_output_off_or_far_from_its_limit():
    rig = Rig()
    rig.stage.on = False
    rig.actions["step"] = lambda: setattr(rig, "near_limit", len(rig.times["step"]) == 1)
    assert (rig.run(3)["check"], rig.watched) == ([], [True, False])


@pytest.mark.parametrize(("battery_mv", "paused"), [(-1, True), (0, False)])
def test_a_battery_that_cannot_be_read_near_its_limit_is_not_charged(battery_mv, paused):
    rig = Rig()
    rig.near_limit, rig.battery_mv = True, battery_mv
    times = rig.run(2)
    assert (bool(times["pause"]), bool(rig.checked_mv)) == (paused, not paused)


def test_a_conversion_during_which_the_output_was_cut_is_made_again():
    rig = Rig()
    rig.near_limit = True
    rig.check_battery = lambda _: setattr(rig.stage, "on", rig.now_us < 104_000)
    times = rig.run(3)
    assert times["trigger"] == [50_000, 100_000, 110_000, 150_000]
    assert (times["step"], times["discard"]) == ([60_000, 120_000, 160_000], [120_000])


def test_a_task_that_turns_the_output_off_gets_its_step_at_once():
    rig = Rig()
    rig.actions["link"] = lambda: setattr(rig.stage, "on", False)
    assert rig.run(3)["step"] == [60_000, 70_000, 120_000]


@pytest.mark.parametrize("asker", ["sensors", "sweep"])
def test_a_check_for_ripple_spreads_four_conversions_evenly_over_a_period(asker):
    rig = Rig()
    rig.sensors.ripple.check_due = asker == "sensors"
    rig.sweep.seeks_ripple = rig.sweep.hurried = asker == "sweep"
    times = rig.run(2)
    assert sorted(times["trigger early"] + times["trigger"]) == list(range(12_500, 100_001, 12_500))
    assert times["read early"] == [start + 10_000 for start in times["trigger early"]]


def test_a_check_for_ripple_is_given_up_at_the_first_failed_transfer():
    rig = Rig()
    rig.sensors.ripple.check_due, rig.bus_works = True, False
    times = rig.run(1)
    assert (times["trigger early"], times["read early"], times["step"]) == ([12_500], [], [60_000])


@pytest.mark.parametrize(("flicker", "gap_us"), [(True, 100_000), (False, 50_000)])
def test_under_a_lamp_an_opened_panel_gets_a_period_to_rise(flicker, gap_us):
    rig = Rig()
    rig.sensors.flicker = flicker
    rig.actions["step"] = lambda: setattr(rig.stage, "on", len(rig.times["step"]) < 2)
    assert gaps(rig.run(4)["step"]) == [50_000, gap_us, 50_000]


def test_under_a_lamp_a_panel_that_a_task_had_opened_gets_no_further_period():
    rig = Rig()
    rig.sensors.flicker = True
    rig.actions["link"] = lambda: setattr(rig.stage, "on", False)
    assert rig.run(3)["step"] == [60_000, 70_000, 120_000]


def test_one_late_step_does_not_move_the_later_ones():
    rig = Rig()
    rig.actions["third"] = lambda: len(rig.times["third"]) == 1 and rig.spend(41_000)
    assert rig.run(3)["trigger"] == [50_000, 101_000, 150_000]


def test_any_number_of_tasks_take_their_turns_in_order():
    rig, turns = Rig(), []
    rig.tasks = [SimpleNamespace(poll=lambda name=name: turns.append(name)) for name in "abcd"]
    rig.run(3)
    assert "".join(turns) == "abcdabcd"

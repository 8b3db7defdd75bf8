"""The controller with its real guards, between stand-ins for the sensors, stage and tracker."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import LEAD, LITHIUM, OPEN, Firmware, Sensors, Stage, profile

WANTED_MV, SWEEP_MV = 19900, 19950  # so near the reading that no soft start binds
LOAD = {"pin": 21, "inverted": False, "off_mv": 11700, "on_mv": 12600}


class Tracker:
    wanted_mv = WANTED_MV

    def __init__(self):
        self.calls, self.slow_turns = [], 0

    def between_steps(self):
        self.slow_turns += 1

    def start(self, mv):
        self.calls.append(("start", mv))

    def interrupt(self):
        self.calls.append("interrupt")

    def step(self, mv, counts):
        self.calls.append((mv, counts))
        return self.wanted_mv


class Sweep:
    def __init__(self, stage):
        self.running, self.outcome, self.readings, self.wanted_mv = False, "", [], SWEEP_MV

    def step(self, mv, counts):
        self.readings.append((mv, counts))
        return self.wanted_mv

    def abandon(self, reason):
        if self.running:
            self.running, self.outcome = False, reason


class Board:
    def __init__(self, battery=LEAD, **tables):
        self.sensors, self.stage, self.powers, self.tenths_c = Sensors(), Stage(), [], None
        probe = SimpleNamespace(read=lambda: self.tenths_c, fault="probe-missing")
        self.firmware = Firmware(
            mppt__meter=SimpleNamespace(Meter=lambda _: SimpleNamespace(add=self.powers.append)),
            mppt__sweep=SimpleNamespace(Sweep=Sweep),
            mppt__drivers__probes=SimpleNamespace(PROBES={"fake": lambda config: probe}),
        )
        kind = self.firmware.load("mppt.controller").Controller
        self.controller = kind(profile(battery, **tables), self.sensors, self.stage)
        self.first_tracker = self.controller.tracker
        self.tracker = self.controller.tracker = Tracker()
        self.sweep = self.controller.sweep

    def step(self, steps=1, **reading):
        """Return the state and the limit after so many steps with this reading."""
        self.sensors.show(**reading)
        for _ in range(steps):
            self.controller.step()
            self.controller.between_steps()
        return self.controller.state(), self.controller.limit()

    def tracking(self):
        self.step(12)
        self.step(counts=1000)
        assert self.stage.on
        return self

    def sweeping(self):
        self.sweep.running = True
        return self.tracking()


def test_begins_with_the_output_off_and_a_tracker_that_keeps_it_so():
    board = Board(battery=None)
    controller = board.controller
    assert (controller.state(), controller.limit()) == ("waiting", "starting")
    assert (controller.last_stop, controller.running, controller.near_limit) == (
        "boot",
        False,
        False,
    )
    assert (controller.tasks, controller.load, controller.temperature) == ([], None, None)
    assert (board.stage.calls, board.stage.suited) == ([("off",)], board.sensors.panel)
    assert board.first_tracker.step(20000, 0) == OPEN


def test_starts_from_open_circuit_and_then_follows_the_tracker():
    board = Board(battery=None)
    board.sensors.output = None
    board.step()
    assert board.controller.running
    assert board.step(counts=700) == ("tracking", "")
    assert board.tracker.calls == [("start", 20000), (20000, 700)]
    assert board.stage.calls[1:] == [("prepare", 20000, 0), ("drive", WANTED_MV, 20000, 700)]
    board.tracker.wanted_mv = OPEN
    board.step()
    assert board.stage.calls[-1] == ("pause", 20000)


def test_the_tracker_gets_time_between_steps_only_while_it_tracks():
    board = Board().sweeping()
    assert board.tracker.slow_turns == 0
    board = Board().tracking()
    board.tracker.slow_turns = 0
    board.step(3)
    assert board.tracker.slow_turns == 3


def test_starts_softly_into_a_battery_once_its_voltage_is_steady():
    board = Board()
    assert board.step(10) == ("waiting", "starting")
    assert board.step() == ("bulk", "")
    assert board.stage.calls[-2:] == [("prepare", 20000, 12500), ("soften", 3)]


def test_does_not_start_in_the_dark():
    assert Board().step(50, mv=0) == ("waiting", "dark")


@pytest.mark.parametrize("state", ["tracking", "sweeping"])
def test_a_trip_turns_the_output_off_and_is_retried_after_a_wait(state):
    board = getattr(Board(), state)()
    assert board.step(battery_mv=9000) == ("waiting", "no-battery")
    assert not board.stage.on
    assert not board.sweep.running
    assert board.step(19, battery_mv=12500) == ("waiting", "retrying")
    assert board.step() == ("bulk", "")
    assert board.controller.last_stop == "no-battery"


def test_a_trip_while_waiting_is_no_stop():
    board = Board()
    board.step(5, battery_mv=0)
    assert board.controller.last_stop == "boot"


def test_stops_when_the_panel_gives_nothing():
    board = Board().tracking()
    assert board.step(198, counts=0)[0] == "bulk"
    assert board.step(counts=0) == ("waiting", "no-power")
    assert not board.stage.on


def test_light_wakes_it_from_the_voltage_at_which_it_last_started():
    board = Board(battery=None).tracking()
    board.step(counts=-1000)
    assert board.step(12, counts=0)[0] == "waiting"
    assert board.step(8)[0] == "tracking"


def test_no_current_at_a_limit_is_no_reason_to_stop():
    board = Board().tracking()
    board.tracker.wanted_mv = 17000
    board.step(battery_mv=14300)
    assert board.step(450, counts=0) == ("absorption", "battery-voltage")


def test_the_output_goes_off_when_the_battery_is_full():
    board = Board(LITHIUM).tracking()
    board.tracker.wanted_mv = 17000
    assert board.step(210, battery_mv=12550, battery_counts=100) == ("full", "full")
    assert not board.stage.on
    assert board.step(battery_mv=11720) == ("full", "full")
    board.step(11)
    assert board.stage.on


def test_a_tracker_that_a_limit_holds_back_is_given_no_reading():
    board = Board().tracking()
    board.tracker.wanted_mv = 17000
    assert board.step(2) == ("bulk", "soft-start")
    assert board.tracker.calls[-2:] == [(20000, 1000), "interrupt"]
    assert board.stage.calls[-1][1] > 19000


def test_counts_the_energy_that_flows_with_the_output_on_or_through_a_diode():
    board = Board()
    board.step(counts=19)
    board.step(counts=20)
    board.tracking().step(counts=2)
    assert (board.powers[:2], board.powers[-1]) == ([0, 200_000], 20_000)


def test_rides_through_two_missed_readings_and_stops_at_the_third():
    board = Board().tracking()
    board.sensors.dead = True
    board.stage.calls.clear()
    board.step(2)
    assert (board.stage.calls, board.powers[-2:]) == ([], [0, 0])
    assert board.tracker.calls[-2:] == ["interrupt", "interrupt"]
    assert board.step() == ("waiting", "sensor")
    assert not board.stage.on


@pytest.mark.parametrize(("battery_mv", "near"), [(14112, False), (14113, True)])
def test_near_the_maximum_it_asks_for_fast_readings_and_never_runs_blind(battery_mv, near):
    board = Board().tracking()
    board.step(battery_mv=battery_mv)
    assert board.controller.near_limit == near
    board.sensors.dead = True
    board.step()
    assert board.stage.on != near


def test_a_fast_reading_over_the_set_point_cuts_the_output_until_the_panel_has_settled():
    board = Board().tracking()
    board.controller.check_battery(14443)
    assert board.stage.on
    board.controller.check_battery(14444)
    assert (board.stage.on, board.controller.limit()) == (False, "battery-voltage")
    assert board.step(battery_mv=14000)[0] == "absorption"
    assert not board.stage.on
    board.step()
    assert (board.stage.on, board.tracker.calls[-1]) == (True, "interrupt")


def test_a_fast_reading_over_the_maximum_trips_when_the_set_point_is_wrong():
    board = Board(LEAD | {"absorption_mv": 17000}).tracking()
    board.controller.check_battery(14700)
    assert board.stage.on
    board.controller.check_battery(14701)
    assert (board.stage.on, board.controller.last_stop) == (False, "over-voltage")


def test_a_fast_reading_means_nothing_without_a_battery():
    board = Board(battery=None).tracking()
    board.controller.check_battery(30000)
    assert board.stage.on


def test_a_pause_resumes_at_the_next_step_and_keeps_its_reading_from_the_tracker():
    board = Board().tracking()
    board.controller.pause()
    assert board.stage.calls[-1] == ("pause", 20000)
    board.step(counts=0)
    assert board.tracker.calls[-1] == "interrupt"
    assert board.stage.calls[-1] == ("drive", WANTED_MV, 20000, 0)
    board.step(counts=900)
    assert board.tracker.calls[-1] == (20000, 900)


def test_a_pause_does_not_start_an_output_that_is_off():
    board = Board()
    board.controller.pause()
    assert board.step() == ("waiting", "starting")


def test_a_pause_before_the_trackers_first_step_leaves_the_panel_open():
    board = Board(battery=None)
    board.step()
    board.controller.pause()
    board.step()
    assert not board.stage.on


@pytest.mark.parametrize(("misses", "outcome"), [(0, "command"), (1, "sensor")])
def test_a_pause_abandons_a_sweep(misses, outcome):
    board = Board().sweeping()
    board.sensors.misses = misses
    board.controller.pause()
    assert board.sweep.outcome == outcome


def test_a_sweep_takes_the_trackers_place_and_tracking_starts_afresh_after_it():
    board = Board().sweeping()
    assert board.step() == ("sweeping", "")
    assert board.sweep.readings[-1] == (20000, 1000)
    assert board.stage.calls[-1] == ("drive", SWEEP_MV, 20000, 1000)
    board.sweep.running = False
    assert board.step() == ("waiting", "starting")
    assert not board.stage.on
    assert board.step(2) == ("bulk", "")


def test_a_sweep_waits_for_a_soft_start_and_is_abandoned_at_a_limit():
    board = Board().sweeping()
    board.sweep.wanted_mv = 1000
    board.step()
    board.sweep.readings.clear()
    assert board.step(3) == ("sweeping", "soft-start")
    board.step(2, battery_counts=4000)
    assert (board.sweep.readings, board.sweep.outcome) == ([], "battery-current")


def test_the_stop_command_holds_until_start():
    board = Board().tracking()
    board.controller.stop()
    assert not board.stage.on
    assert board.step(100) == ("stopped", "command")
    board.controller.start()
    assert board.step() == ("waiting", "starting")
    assert board.step() == ("bulk", "")
    board.controller.start()
    assert board.controller.running


def test_a_stopped_board_still_sweeps_on_request():
    board = Board()
    board.controller.stop()
    board.sweeping().sweep.running = False
    assert board.step(5) == ("stopped", "command")


def test_a_restart_forgets_earlier_failures_and_starts_softly():
    board = Board().tracking()
    board.step(30)
    board.tracker.wanted_mv = 17000
    board.controller.restart()
    assert board.step() == ("waiting", "starting")
    assert board.step(2) == ("bulk", "soft-start")


def test_a_lasting_stop_refuses_start_and_sweeps():
    board = Board().tracking()
    board.controller.configure(LEAD, False, True)
    board.step()
    board.controller.start()
    board.sweep.running = True
    assert board.step(50) == ("stopped", "stopped")
    assert (board.stage.on, board.sweep.outcome) == (False, "stopped")


def test_lost_set_points_keep_the_output_off():
    board = Board()
    board.controller.configure(LEAD | {"absorption_mv": 14000}, True, False)
    assert board.step(50) == ("waiting", "settings")
    assert board.controller.charger.target_mv == 13946


def test_a_sweep_can_wait_for_the_probes_first_reading():
    board = Board(probe={"kind": "fake"})
    board.sweep.running = True
    board.step(50)
    assert (board.controller.running, board.sweep.running) == (False, True)
    board.tenths_c = -50
    (task,) = board.controller.tasks
    task.poll()
    assert board.step() == ("waiting", "too-cold")


@pytest.mark.parametrize("tables", [{}, {"load": LOAD}])
def test_release_turns_off_the_stage_and_any_load(tables):
    board = Board(**tables).tracking()
    for task in board.controller.tasks:
        task.poll()
    board.controller.release()
    assert board.stage.calls[-1] == ("release",)
    assert board.firmware.levels.get(21, [1, 0])[-2:] == [1, 0]
    assert len(board.controller.tasks) == len(tables)


@pytest.mark.parametrize(("panel_mv", "limit"), [(20000, ""), (20001, "panel-high")])
def test_says_when_a_boosts_diode_holds_the_panel_down(panel_mv, limit):
    board = Board(battery=None)
    board.stage.diode_to_output = True
    board.step(2, battery_mv=20000)
    assert board.step(mv=panel_mv, counts=1000) == ("tracking", limit)

"""The floor that holds a limit. The panel is at 2**15 mV here, so that each move is exact."""

import pytest

from tests.firmware.guards.fakes import OPEN, Chip, Firmware, Stage

MV = 32768


class Loop:
    def __init__(self, battery=None):
        self.stage = Stage(on=True)
        self.regulator = Firmware().load("mppt.guards.regulator").Regulator(self.stage, battery)

    def floor(self, excess, counts=1000, holding=True, mv=MV):
        return self.regulator.floor(excess, mv, counts, holding)

    def gain(self):
        """Return how far the floor falls for an excess of -16."""
        return MV - self.floor(-16)

    def overshoot_in_an_approach(self, times=1):
        for _ in range(times):
            self.floor(-17)
            self.floor(29)


@pytest.mark.parametrize(("excess", "move_mv"), [(-256, -1024), (0, 0), (1, 16), (28, 448)])
def test_leaves_a_limit_four_times_as_fast_as_it_approaches_it(excess, move_mv):
    assert Loop().floor(excess) == MV + move_mv


@pytest.mark.parametrize("on", [True, False])
def test_opens_the_output_when_well_over_the_limit(on):
    loop = Loop()
    loop.stage.on = on
    assert loop.floor(28) != OPEN
    assert loop.floor(29) == OPEN


def test_opens_the_output_when_over_the_limit_with_no_current_left_to_give_up():
    assert Loop().floor(1, counts=19) == OPEN
    assert Loop().floor(1, counts=20) != OPEN
    assert Loop().floor(0, counts=19) != OPEN


def test_each_approach_that_overshoots_halves_the_gain_up_to_five_times():
    loop, gains = Loop(), []
    for _ in range(7):
        gains.append(loop.gain())
        loop.overshoot_in_an_approach()
    assert gains == [64, 32, 16, 8, 4, 2, 2]
    loop.regulator.restore_gain()
    assert loop.gain() == 64


@pytest.mark.parametrize(("excess", "holding"), [(-16, True), (-100, False)])
def test_an_overshoot_from_outside_leaves_the_gain(excess, holding):
    loop = Loop()
    loop.floor(-100)
    loop.floor(excess, holding=holding)
    loop.floor(29)
    assert loop.gain() == 64


def test_one_overshoot_counts_once():
    loop = Loop()
    loop.overshoot_in_an_approach()
    loop.regulator.overshot()
    assert loop.gain() == 32


def test_every_half_second_of_approach_doubles_the_gain_up_to_its_first_value():
    loop = Loop()
    loop.overshoot_in_an_approach(2)
    falls = [MV - loop.floor(-64) for _ in range(40)]
    assert falls == [64] * 10 + [128] * 10 + [256] * 20


def test_an_overshoot_softens_the_stage_once_and_only_for_a_battery():
    loop, without = Loop(Chip()), Loop()
    loop.floor(29)
    without.floor(29)
    loop.stage.on = False
    loop.floor(29)
    assert (loop.stage.calls, without.stage.calls) == ([("soften", 1)], [])


@pytest.mark.parametrize(("lowest_mv", "fall_mv"), [(0, 512), (MV - 300, 300), (MV + 900, 64)])
def test_approaches_eight_times_as_fast_while_the_inductor_runs_dry(lowest_mv, fall_mv):
    loop = Loop(Chip(12000))
    loop.stage.light_load = lambda mv, output_mv: {(MV, 12000): lowest_mv}[mv, output_mv]
    assert loop.gain() == fall_mv
    assert loop.floor(1) == MV + 16


def test_after_an_overshoot_a_battery_waits_a_step_and_then_gets_no_more_than_before():
    loop = Loop(Chip())
    loop.regulator.overshot()
    assert [loop.floor(-16) for _ in range(4)] == [OPEN, MV, MV - 64, MV - 64]


def test_a_synchronous_stages_inductor_never_runs_dry():
    loop = Loop(Chip())
    loop.stage.reversible = True
    loop.stage.light_load = lambda mv, output_mv: 0
    assert loop.gain() == 64


def test_a_lower_gain_holds_while_the_inductor_runs_dry_too():
    loop = Loop(Chip())
    loop.stage.light_load = lambda mv, output_mv: 0
    loop.overshoot_in_an_approach()
    assert [loop.floor(-1) for _ in range(3)] == [OPEN, MV, MV - 16]


def test_there_is_no_floor_under_a_stage_at_its_highest_duty():
    loop = Loop()
    loop.stage.duty = loop.stage.duty_max
    assert (loop.floor(-1), loop.floor(0)) == (0, MV)
    loop.stage.on = False
    assert loop.floor(-1) == MV - 4


def test_the_tracker_may_return_from_a_probe_to_where_it_was():
    def after_a_probe(excess, holding):
        loop = Loop()
        loop.floor(0, mv=30000)
        return loop.floor(excess, holding=holding)

    assert after_a_probe(-1, holding=False) == 30000
    assert after_a_probe(-1, holding=True) == MV - 4
    assert after_a_probe(0, holding=False) == MV


@pytest.mark.parametrize("excess", [29, 1])
def test_a_floor_from_before_a_pause_is_forgotten(excess):
    loop = Loop()
    loop.floor(0, mv=30000)
    loop.floor(excess, counts=0)
    assert loop.floor(-1, holding=False) == MV - 4

"""Days and weeks of history, on the coarse board."""

import time
from datetime import date, datetime, timedelta

import pytest

from pvpeak.sim.runtime.clock import Reset
from tests.firmware.history.coarse_board import (
    DAY_S,
    HOUR_S,
    PEAK_W,
    STEP_S,
    CoarseBoard,
    month_with_power_cuts,
    season,
)

SENSOR_ERROR = 1e-3  # the coarse sensor only rounds. The rest is dawn's light, counted a day early


def office_hours(time_s):
    return 500 if 8 <= time_s / HOUR_S % 24 < 16 else 0


@pytest.fixture(scope="module")
def month():
    return month_with_power_cuts(days=35, cuts=60)


def may_be_lost_j(board, cut_s):
    """Return the true energy of the 15 minutes before a cut."""
    return sum(PEAK_W * board.light(s) / 1000 * STEP_S for s in range(cut_s - 900, cut_s, STEP_S))


def test_each_of_35_days_is_right_but_for_15_minutes_a_power_cut(month):
    board, _, cuts = month
    days = board.history().days
    assert len(days) == 35
    for index, day in enumerate(days):
        lost_j = sum(may_be_lost_j(board, cut) for cut in cuts if cut // DAY_S == index)
        true_j = board.true_j[index]
        assert true_j * (1 - 3 * SENSOR_ERROR) - lost_j <= day.energy_j
        assert day.energy_j <= true_j * (1 + 3 * SENSOR_ERROR)


def test_the_total_is_right_and_never_falls(month):
    board, totals, cuts = month
    history, true_j = board.history(), sum(board.true_j.values())
    lost_j = sum(may_be_lost_j(board, cut) for cut in cuts)
    assert true_j - lost_j <= history.energy_j <= true_j
    assert history.energy_j == pytest.approx(sum(day.energy_j for day in history.days))
    assert totals == sorted(totals)


def test_flash_is_written_under_a_hundred_times_a_day(month):
    assert month[0].saves / 35 < 100


def test_the_oldest_days_give_way_and_the_total_keeps_them():
    # Short days and nights, to save time.
    board = CoarseBoard(lambda time_s: 500 if time_s % (3 * HOUR_S) < HOUR_S / 2 else 0)
    board.run(40 * 3 * HOUR_S - 60)
    history = board.history()
    assert [day.number for day in history.days] == list(range(5, 41))
    assert history.energy_j == pytest.approx(40 * 20 * HOUR_S / 2, rel=SENSOR_ERROR)


def test_a_day_holds_its_peak_its_battery_its_phases_and_its_faults():
    board = CoarseBoard(office_hours)
    board.full = lambda time_s: 13 * HOUR_S <= time_s < 16 * HOUR_S
    board.run(10 * HOUR_S)
    for board.fault, board.battery_mv in [("too-hot", 14_400), ("", 12_100), ("sensor", 12_500)]:
        board.run(HOUR_S / 2)
    board.fault = ""
    board.run(DAY_S)
    first, second = board.history().days
    assert first.highest_power_w == pytest.approx(20, rel=1e-3)
    assert (first.lowest_battery_v, first.highest_battery_v) == (12.1, 14.4)
    assert first.phase_s["bulk"] == pytest.approx(4 * HOUR_S, abs=30)
    assert first.phase_s["full"] == pytest.approx(3 * HOUR_S, abs=30)
    assert (first.faults, first.fault_names) == (2, ("too-hot", "sensor"))
    assert (second.faults, second.lowest_battery_v) == (0, 12.5)


@pytest.mark.parametrize(
    "light",
    [
        lambda s: 0 if 11 <= s / HOUR_S % 24 < 12.5 else office_hours(s),
        lambda s: 300 if 1 <= s / HOUR_S % 24 < 1.05 else office_hours(s),
        lambda s: office_hours(s) or 0.002,
        lambda s: office_hours(s) / (1 if s < DAY_S else 25),
        lambda s: 500,
    ],
    ids=["a black storm", "a torch at night", "a street lamp", "gloom after sun", "no night"],
)
def test_three_days_are_three_days(light):
    board = CoarseBoard(light)
    board.run(3 * DAY_S - 60)
    found = [day.energy_j for day in board.history().days]
    assert found == pytest.approx(list(board.true_j.values()), rel=0.01)


def test_a_night_is_seen_with_a_full_battery_and_across_a_reset():
    board = CoarseBoard(office_hours)
    board.full = lambda time_s: True
    board.run(DAY_S + 7.5 * HOUR_S)
    board.boot()
    board.run(2 * HOUR_S)
    assert [day.restarts for day in board.history().days] == [1, 0]


def test_dates_are_counted_back_from_the_time_that_a_host_gives(monkeypatch):
    board = CoarseBoard(office_hours)
    board.run(DAY_S + 12 * HOUR_S)
    board.boot()
    board.run(2 * DAY_S)
    monkeypatch.setattr(time, "time", lambda: datetime(2031, 3, 2, 12).timestamp())
    days = board.history().days
    assert [day.date for day in days] == ["2031-02-27", "2031-02-28", "2031-03-01", "2031-03-02"]
    assert [day.date_estimated for day in days] == [True, True, False, False]


def test_a_board_that_was_off_all_night_begins_a_day_once_it_has_the_time(monkeypatch):
    board, noon = CoarseBoard(lambda time_s: 500), datetime(2031, 6, 1, 12)
    for days_later in (0, 0, 3):
        monkeypatch.setattr(time, "time", (noon + timedelta(days_later)).timestamp)
        board.boot()
        board.run(900)
        days = board.history().days
    assert [day.start.date() for day in days] == [date(2031, 6, 1), date(2031, 6, 4)]


@pytest.mark.parametrize("atomic_rename", [True, False], ids=["littlefs", "FAT"])
def test_a_power_cut_at_each_step_of_a_write_loses_nothing_older(atomic_rename):
    """The write at dawn is the one that replaces both records."""
    board = CoarseBoard(office_hours)
    board.run(2 * DAY_S + 8 * HOUR_S - 2 * STEP_S)
    before, files = board.history(), dict(board.flash.files)
    day_counts, steps = set(), 0
    while True:
        board = CoarseBoard(lambda time_s: 500, dict(files))
        board.flash.atomic_rename = atomic_rename
        left = iter(range(steps, -1, -1))

        def fail(left=left):
            if next(left, None) == 0:
                raise Reset

        board.flash.before_step = fail
        board.run(STEP_S)
        if next(left, None) is not None:
            break  # the write had fewer steps
        after = board.history(save=False)
        assert after.energy_j >= before.energy_j
        assert [day.energy_j for day in after.days[:2]] == pytest.approx(
            [day.energy_j for day in before.days], abs=20 * STEP_S + 1
        )
        assert not after.warnings
        day_counts.add(len(after.days))
        steps += 1
    assert day_counts == {2, 3}
    assert steps > 200


@pytest.mark.parametrize(("name", "days_left", "lost_days"), [("today", 3, 1), ("days", 1, 0)])
def test_damage_to_one_record_loses_at_most_a_day_of_the_total(name, days_left, lost_days):
    board = CoarseBoard(office_hours)
    board.run(3 * DAY_S - 60)
    board.flash.files[f"{name}.dat"] = board.flash.files[f"{name}.dat"][:-3]
    board.boot()
    history = board.history()
    assert len(history.days) == days_left
    assert history.energy_j == pytest.approx((3 - lost_days) * 20 * 8 * HOUR_S, rel=SENSOR_ERROR)
    assert [warning.code for warning in history.warnings] == ["history-damaged"]


def test_a_full_flash_is_named_and_nothing_is_lost_once_there_is_room():
    def no_room():
        raise OSError(28)

    board = CoarseBoard(season(1, 2))
    board.flash.before_step = no_room
    board.run(2 * DAY_S - 60)
    history = board.history()
    assert (history.energy_j, history.warnings[0].code) == (0, "history-not-stored")
    board.flash.before_step = lambda: None
    board.history()
    board.boot()
    assert board.history().energy_j == pytest.approx(sum(board.true_j.values()), rel=SENSOR_ERROR)


def test_a_host_that_asks_every_minute_cannot_wear_the_flash():
    board = CoarseBoard(lambda time_s: 500)
    for _ in range(600):
        board.run(60)
        history = board.history()
    assert board.saves < 30 + 2 * 600 / 12
    assert history.energy_j > 20 * (board.time_s - 900)


def test_a_page_sees_what_is_unsaved_without_a_write_and_reuses_the_ended_days():
    board = CoarseBoard(office_hours)
    board.run(DAY_S + 8 * HOUR_S + 300)
    saves, earlier = board.saves, board.history(save=False)
    board.run(240)
    later = board.history(save=False, known=earlier)
    assert later.unsaved_j - earlier.unsaved_j == pytest.approx(20 * 240, rel=1e-3)
    assert later.unsaved_s - earlier.unsaved_s == 240
    assert later.days[0] is earlier.days[0]
    assert (board.saves, later.energy_j) == (saves, earlier.energy_j)

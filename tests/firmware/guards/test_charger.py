"""The charge phases. The sensor here counts milliamps, and there are 20 steps to a second."""

import pytest

from tests.firmware.guards.fakes import LEAD, LITHIUM, Chip, Firmware, profile

WINDOW = 200
WAKE = {"wake_ma": 100, "wake_s": 3}


class Charging:
    def __init__(self, battery=LEAD, **charging):
        self.sensor = Chip(battery["recharge_mv"])
        kind = Firmware().load("mppt.guards.charger").Charger
        self.charger = kind(profile(battery, charging=charging), self.sensor)

    def read(self, steps, mv, counts=0, running=True, at_set_point=False):
        """Return the phase after so many such readings."""
        self.sensor.bus_mv, self.sensor.counts = mv, counts
        for _ in range(steps):
            self.charger.update(running, at_set_point)
        return self.charger.phase

    def held(self, steps, counts, under_mv=0):
        return self.read(steps, self.charger.target_mv - under_mv, counts, at_set_point=True)

    def stopped(self, steps, mv):
        return self.read(steps, mv, running=False)

    def filled(self):
        self.held(1 + WINDOW, 0)
        return self


def test_a_battery_needs_a_sensor():
    with pytest.raises(ValueError, match="sensor"):
        Firmware().load("mppt.guards.charger").Charger(profile(), None)


def test_starts_in_bulk_with_the_profiles_limits():
    charger = Charging().charger
    assert (charger.phase, charger.reason) == ("bulk", "")
    assert (charger.min_mv, charger.target_mv, charger.max_mv) == (9600, 14344, 14700)
    assert charger.max_counts == 4000


def test_watches_from_as_far_under_the_maximum_as_the_sun_can_lift_it():
    assert Charging().charger.watch_mv == 14700 - 588


def test_pauses_seven_tenths_of_a_percent_over_the_target():
    assert Charging(LEAD | {"absorption_mv": 28912, "max_mv": 30000}).charger.pause_mv == 29000
    assert Charging().charger.pause_mv == 14344 + 99


@pytest.mark.parametrize(
    ("mv", "counts", "near"), [(13771, 4000, False), (13772, 0, True), (12000, 4001, True)]
)
def test_is_near_within_four_percent_of_the_voltage_or_over_the_current(mv, counts, near):
    charging = Charging()
    charging.read(1, mv, counts)
    assert charging.charger.near() == near


def test_absorption_begins_at_the_set_point():
    charging = Charging()
    assert charging.read(500, 14000, 3000) == "bulk"
    assert charging.held(1, 3000) == "absorption"
    assert charging.charger.target_mv == 14344


def test_absorption_ends_after_ten_seconds_under_the_cut_off_current():
    charging = Charging()
    assert charging.held(1 + 2 * WINDOW, 280) == "absorption"
    assert charging.held(WINDOW - 1, 279) == "absorption"
    assert charging.held(1, 279) == "float"
    assert (charging.charger.target_mv, charging.charger.reason) == (13800, "")


def test_a_low_current_counts_only_close_to_the_set_point():
    charging = Charging(LEAD | {"absorption_mv": 160_627, "max_mv": 170_000})
    assert charging.charger.target_mv == 160_000
    assert charging.held(1 + WINDOW, 0, under_mv=401) == "absorption"
    assert charging.held(WINDOW, 0, under_mv=400) == "float"


def test_a_cloud_does_not_pass_for_a_taper():
    charging = Charging()
    charging.held(WINDOW, 0)
    assert charging.read(WINDOW, 14344) == "absorption"
    assert charging.held(WINDOW - 1, 0) == "absorption"


def test_absorption_has_a_time_limit():
    charging = Charging(absorption_s=30)
    assert charging.held(600, 1000) == "absorption"
    assert charging.held(1, 1000) == "float"


@pytest.mark.parametrize("battery", [LEAD, LITHIUM])
@pytest.mark.parametrize(("cloud_steps", "steps_left"), [(36_000, 100), (36_001, 600)])
def test_the_time_adds_up_across_clouds_of_up_to_half_an_hour(battery, cloud_steps, steps_left):
    charging = Charging(battery, absorption_s=30)
    charging.held(501, 1000)
    assert charging.read(cloud_steps, battery["recharge_mv"] - 1) == "bulk"
    assert charging.held(steps_left, 1000) == "absorption"
    assert charging.held(1, 1000) != "absorption"


def test_a_cloud_in_float_earns_no_second_absorption():
    charging = Charging(absorption_s=30)
    charging.held(601, 1000)
    assert charging.read(WINDOW, 13000) == "bulk"
    assert charging.held(2, 1000) == "float"


def test_lithium_that_has_been_used_gets_a_whole_absorption():
    charging = Charging(LITHIUM, absorption_s=30)
    charging.held(601, 1000)
    assert charging.read(WINDOW, 11000) == "bulk"
    assert charging.held(600, 1000) == "absorption"
    assert charging.held(1, 1000) == "full"


def test_bulk_returns_after_ten_seconds_in_a_row_under_the_recharge_voltage():
    charging = Charging().filled()
    for _ in range(2):
        assert charging.read(WINDOW - 1, 13199) == "float"
        assert charging.read(1, 13200) == "float"
    assert charging.read(WINDOW, 13199) == "bulk"


def test_full_lithium_has_the_output_off_until_a_load_draws_on_it():
    charging = Charging(LITHIUM, hold_percent=10).filled()
    charger = charging.charger
    assert (charging.stopped(500, 12462), charger.reason) == ("full", "full")
    assert (charging.stopped(1, 12461), charger.reason) == ("full", "")
    assert charger.target_mv == 12462


def test_a_float_that_takes_no_current_stops_to_see_whether_a_battery_is_there():
    charging = Charging().filled()
    charging.held(2 * WINDOW, 20)
    charging.read(WINDOW, 13500)  # a cloud
    charging.held(WINDOW - 1, 19)
    assert charging.charger.reason == ""
    assert (charging.held(1, 19), charging.charger.reason) == ("float", "full")


def test_new_set_points_take_effect_at_once_and_a_full_battery_stays_full():
    charging = Charging()
    charging.held(1, 1000)
    charging.charger.configure(LEAD | {"absorption_mv": 14000}, True)
    assert (charging.charger.phase, charging.charger.target_mv) == ("bulk", 13986)
    charging.filled().charger.configure(LEAD | {"float_mv": 13500}, False)
    assert (charging.charger.phase, charging.charger.target_mv) == ("float", 13500)


def test_the_target_follows_the_temperature():
    charger = Charging(mv_per_k=-18).charger
    charger.compensate(450)
    assert charger.target_mv == 13986


def test_a_pack_at_zero_volts_is_not_woken_unless_the_profile_allows():
    assert Charging(LITHIUM).stopped(3 * WINDOW, 0) == "bulk"


def test_a_pack_whose_cells_are_too_low_is_not_woken():
    assert Charging(LITHIUM, **WAKE).stopped(3 * WINDOW, 7500 // 4) == "bulk"


def test_waking_begins_after_ten_seconds_with_a_small_current_and_a_low_voltage():
    charging = Charging(LITHIUM, **WAKE)
    assert charging.stopped(WINDOW - 1, 1874) == "bulk"
    assert charging.stopped(1, 1874) == "waking"
    charger = charging.charger
    assert (charger.min_mv, charger.target_mv, charger.max_counts) == (0, 11700, 100)


def test_waking_lasts_its_time_with_the_output_on_and_then_stops():
    charging = Charging(LITHIUM, **WAKE)
    charging.stopped(5 * WINDOW, 0)
    charging.read(30, 9000)
    charging.stopped(WINDOW, 9000)
    charging.read(29, 9000)
    assert charging.charger.reason == ""
    charging.read(1, 9000)
    assert charging.charger.reason == "wake-ended"
    assert (charging.stopped(1, 9000), charging.charger.reason) == ("bulk", "")
    assert (charging.charger.min_mv, charging.charger.max_counts) == (7500, 4000)


def test_a_battery_that_comes_before_the_sun_ends_the_waking():
    charging = Charging(LITHIUM, **WAKE)
    charging.stopped(WINDOW, 0)
    assert charging.stopped(1, 7499) == "waking"
    assert charging.stopped(1, 7500) == "bulk"


def woken_in_vain():
    charging = Charging(LITHIUM, **WAKE)
    charging.stopped(WINDOW, 0)
    charging.read(60, 9000)
    assert charging.stopped(1, 0) == "bulk"
    return charging


def test_a_pack_that_charged_can_be_woken_again_at_once():
    charging = woken_in_vain()
    charging.read(1, 9000, 1000)
    assert charging.stopped(1, 0) == "waking"


def test_waking_is_tried_again_after_six_hours():
    charging = woken_in_vain()
    assert charging.stopped(6 * 3600 * 20, 0) == "bulk"
    assert charging.stopped(1, 0) == "waking"


def test_a_float_that_takes_just_the_least_current_goes_on():
    charging = Charging().filled()
    charging.held(WINDOW, 20)
    assert charging.charger.reason == ""

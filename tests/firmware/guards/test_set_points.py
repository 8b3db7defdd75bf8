"""What the charger aims for. The sensor here counts milliamps."""

import pytest

from tests.firmware.guards.fakes import LEAD, LITHIUM, Chip, Firmware, profile


def set_points(battery=LEAD, panel=None, sensor=None, **charging):
    tables = {"charging": charging} if charging else {}
    kind = Firmware().load("mppt.guards.set_points").SetPoints
    return kind(profile(battery, panel, **tables), sensor or Chip())


def voltages(points):
    return points.absorption_mv, points.hold_mv, points.recharge_mv


def test_takes_the_owners_limits():
    points = set_points()
    assert (points.min_mv, points.max_mv) == (9600, 14700)
    assert (points.charge_counts, points.cutoff_counts) == (4000, 280)
    assert set_points(LEAD | {"cutoff_ma": 2000}).cutoff_counts == 2000


@pytest.mark.parametrize(("trimmed", "room_mv"), [(False, 10_000), (True, 2560)])
def test_aims_under_the_set_point_by_the_sensors_error(trimmed, room_mv):
    points = set_points()
    points.configure(LEAD | {"absorption_mv": 2_560_000, "max_mv": 3_000_000}, trimmed)
    assert points.absorption_mv == 2_560_000 - room_mv


def test_lead_acid_is_held_at_its_float_voltage():
    assert voltages(set_points()) == (14344, 13800, 13200)


def test_the_float_voltage_is_never_above_the_absorption_voltage():
    assert set_points(LEAD | {"float_mv": 14400}).hold_mv == 14344


@pytest.mark.parametrize(("charging", "hold_mv"), [({"hold_percent": 10}, 12462), ({}, 12103)])
def test_lithium_is_held_part_of_the_way_down_to_its_recharge_voltage(charging, hold_mv):
    assert set_points(LITHIUM, **charging).hold_mv == hold_mv


@pytest.mark.parametrize(
    ("battery", "charging", "seconds"),
    [(LEAD, {}, 7200), (LITHIUM, {}, 1500), (LEAD, {"absorption_s": 60}, 60)],
)
def test_absorption_has_a_time_limit_with_any_profile(battery, charging, seconds):
    assert set_points(battery, **charging).absorption_steps == 20 * seconds


def test_heat_lowers_every_voltage():
    points = set_points(mv_per_k=-18)
    assert voltages(points) == (14344, 13800, 13200)
    points.compensate(450)
    assert voltages(points) == (14040 - 54, 13440, 12840)


def test_cold_raises_the_set_points_but_not_to_the_maximum():
    points = set_points(mv_per_k=-18)
    points.compensate(0)
    assert voltages(points) == (14586 - 56, 14250, 13200)


def test_new_set_points_keep_the_compensation():
    points = set_points(mv_per_k=-18)
    points.compensate(450)
    points.configure(LEAD | {"absorption_mv": 14200}, False)
    assert points.absorption_mv == 13840 - 54


def test_a_set_point_that_the_owner_put_near_the_maximum_is_kept():
    assert set_points(LEAD | {"absorption_mv": 14690}).absorption_mv == 14690 - 57


def test_a_profile_without_a_coefficient_is_not_compensated():
    points = set_points()
    points.compensate(450)
    assert voltages(points) == (14344, 13800, 13200)


def test_waking_is_off_unless_the_profile_allows_it():
    assert not set_points().wakes
    assert set_points(wake_ma=1, wake_s=60).wakes


def test_the_waking_current_is_no_more_than_the_charge_current():
    assert set_points(wake_ma=2000, wake_s=60).wake_counts == 2000
    assert set_points(wake_ma=5000, wake_s=60).wake_counts == 4000
    assert set_points(wake_ma=5000, wake_s=60).wake_steps == 1200


@pytest.mark.parametrize(("microamps_a_count", "counts"), [(1, 20_000), (10_000, 20)])
def test_no_current_is_20_ma_or_the_sensors_offset(microamps_a_count, counts):
    sensor = Chip()
    sensor.limit_counts = lambda microamps: microamps // microamps_a_count
    assert set_points(sensor=sensor).no_current_counts == counts


@pytest.mark.parametrize(("panel_a", "jump_mv"), [(0.1, 600), (3, 6000)])
def test_sudden_sun_lifts_a_battery_by_4_percent_for_each_charge_current(panel_a, jump_mv):
    battery = LEAD | {"max_mv": 15000, "charge_ma": 500}
    assert set_points(battery, {"max_ua": round(panel_a * 1e6)}).jump_mv == jump_mv

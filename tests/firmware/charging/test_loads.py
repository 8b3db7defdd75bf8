"""A load on the battery, and the output that switches it."""

import pytest

from pvpeak.weather.weather import steady
from tests.firmware.charging.packs import charger, maximum_v, phases, profile_with


def test_absorption_ends_though_a_load_hides_the_tail_current(bench):
    rig = charger("lifepo4", 6, 0.994, load_a=0.8)
    board = bench(rig, steady(1000), files=profile_with(rig, absorption_s=25))
    board.run(20)
    assert phases(board, 20) == ["absorption", "full"]


def test_the_time_at_the_set_point_adds_up_across_clouds(bench):
    rig = charger("agm", 7, 1.0, load_a=2.0)
    clouds = ["cloud@15-35", "cloud@50-70"]
    board = bench(rig, steady(1000), *clouds, files=profile_with(rig, absorption_s=35))
    board.run(14)
    assert phases(board, 71) == ["absorption", "bulk", "absorption", "bulk", "absorption", "float"]


def test_the_panel_supplies_a_pulsed_load_with_no_long_wait(bench):
    rig = charger("li-ion", 2.5, 0.96)
    board = bench(rig, steady(1000), "pulsed-load@2", files={})
    board.run(2)
    charge, waiting = board.plant.battery.state_of_charge, 0
    for _ in board.each_step(40):
        waiting = waiting + 1 if board.controller.state() == "waiting" else 0
        assert waiting < 15
    load_ah = 2.0 * 20 / 3600
    assert (charge - board.plant.battery.state_of_charge) * 2.5 < 0.1 * load_ah


def test_the_panel_carries_a_full_packs_load_and_charges_it_no_further(bench):
    rig = charger("li-ion", 0.25, 0.99, load_a=0.22)
    board = bench(rig, steady(1000), files=profile_with(rig, absorption_s=3))
    board.run(10)
    assert board.host.status().state == "full"
    battery = board.plant.battery
    full = battery.state_of_charge
    assert max(battery.state_of_charge for _ in board.each_step(60)) <= full
    assert phases(board, 5) == ["full"]
    assert battery.volts > 3 * 4.14
    # What is left of the pack's own surplus still flows out, ever more slowly.
    assert 0.7 * 0.22 < sum(battery.amps for _ in board.each_step(5)) / 100 < 0.22
    assert battery.highest_v < maximum_v(rig)


def test_a_full_pack_with_no_load_has_the_output_off(bench):
    board = bench(charger("li-ion", 2.5, 0.98), files={})
    board.run(15)
    assert not any(plant.switching for plant in board.each_step(10))
    status = board.host.status()
    assert (status.state, status.limit) == ("full", "full")


@pytest.mark.parametrize("chemistry", ["agm", "lifepo4", "li-ion"])
def test_the_load_is_cut_before_the_pack_is_flat_and_returns_with_the_sun(bench, chemistry):
    charge = {"agm": 0.35, "lifepo4": 0.06, "li-ion": 0.08}[chemistry]
    rig = charger(chemistry, 0.5, charge, load_a=0.15, load_output=True)
    board = bench(rig, steady(1000), "dark@0-900", files={})
    battery = board.plant.battery
    board.run(1)
    assert battery.load_on
    while battery.load_on and board.now_s < 900:
        board.run(1)
    board.run(30)  # the voltage recovers, but not as far as the on voltage
    assert not battery.load_on
    assert not battery.protected
    assert battery.state_of_charge > 0
    battery.state_of_charge = 0.9
    board.run(11)
    assert battery.load_on


def test_an_inrush_does_not_cut_the_load(bench):
    rig = charger("li-ion", 2.5, 0.3, load_a=0.2, load_output=True)
    board = bench(rig, steady(0), "overload@5-7", files={})
    board.run(1)
    rows = [(plant.battery.load_on, plant.battery.volts) for plant in board.each_step(15)]
    assert min(volts for _, volts in rows) < 3 * 3.3
    assert all(on for on, _ in rows)


def test_the_load_is_off_when_nothing_watches_the_battery(bench):
    board = bench(charger("agm", 7, 0.8, load_a=0.2, load_output=True), steady(0), files={})
    board.run(1)
    assert board.plant.battery.load_on
    board.type(b"\x03")
    assert board.at_repl
    assert not board.plant.battery.load_on

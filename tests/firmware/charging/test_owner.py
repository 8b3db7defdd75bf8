"""What the owner has set holds: a trim, a lasting stop, and set points that were lost."""

import pytest

from tests.firmware.charging.packs import charger

CHARGER = charger("agm", 7, 0.5)


def test_a_lasting_stop_outlives_resets_and_the_serial_start(bench):
    board = bench(CHARGER, files={})
    board.run(2)
    board.host.hold()
    board.inject("power-cut@1-2")
    assert not any(plant.switching for plant in board.each_step(6))
    assert board.boots == 2
    board.controller.start()
    board.controller.sweep.start()
    assert not any(plant.switching for plant in board.each_step(3))
    status = board.host.status()
    assert (status.state, status.limit) == ("stopped", "stopped")
    board.host.release()
    board.run(4)
    assert board.plant.battery.amps > 2


def test_lost_set_points_keep_the_output_off_whatever_else_is_stored(bench):
    board = bench(CHARGER, files={})
    board.host.change({"charge_ma": 500})
    board.inject("damaged-settings")
    board.run(1)
    board.host.change({"tracker": "po"})
    board.host.reboot()
    assert not any(plant.switching for plant in board.each_step(4))
    assert board.host.status().limit == "settings"
    points = {"absorption_mv": 14400, "float_mv": 13800, "recharge_mv": 13200, "charge_ma": 500}
    board.host.change(points)
    board.run(5)
    assert board.plant.battery.amps == pytest.approx(0.5, rel=0.15)

"""No fault of the network holds up the control loop."""

from functools import cache

import pytest

from pvpeak.device.wifi import read_wifi
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import steady
from tests.broker import wifi_file
from tests.firmware.network.trouble import run_through

PROBLEMS = {
    "no-access-point": "no-access-point",
    "no-dns": "name",
    "dead-broker": "no-answer",
    "slow-broker": None,
    "flood": "not-mqtt",
}
NEARLY_FULL = RIGS["charger"].changed(battery={"state_of_charge": 0.97})


@cache
def with_no_network(seconds):
    return run_through("", REFERENCE, steady(800), seconds)


@pytest.mark.parametrize("fault", PROBLEMS)
def test_no_step_is_late_and_the_harvest_is_within_a_hundredth_of_a_point(broker, fault):
    seconds = 600 if fault == "no-access-point" else 60  # its tries are minutes apart
    outcome = run_through(fault, REFERENCE, steady(800), seconds, broker.port)
    assert (outcome.boots, outcome.problem) == (1, PROBLEMS[fault])
    assert outcome.longest_gap_s < with_no_network(seconds).longest_gap_s + 0.002
    assert outcome.efficiency > with_no_network(seconds).efficiency - 1e-4


@pytest.mark.parametrize("fault", ["", "dead-broker", "flood"])
def test_a_battery_near_its_limit_is_still_read_every_few_milliseconds(broker, fault):
    outcome = run_through(fault, NEARLY_FULL, steady(800), 15, broker.port, from_s=12)
    assert 0 < outcome.longest_gap_s < 0.007


@pytest.mark.parametrize("fault", ["no-access-point", "dead-broker", "flood"])
def test_it_is_online_again_soon_after_a_fault(bench, broker, fault):
    board = bench(REFERENCE, None, f"{fault}@10-45", files=wifi_file(broker.port))
    board.lan.names["broker.lan"] = "127.0.0.1"
    board.run(44)
    assert read_wifi(board.host).state != "online"
    board.run(100 if fault == "no-access-point" else 40)
    assert read_wifi(board.host).state == "online"

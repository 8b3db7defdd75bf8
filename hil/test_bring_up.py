"""From a bare board to tracking, through nothing but its serial port."""

import pytest

from pvpeak.device.client import connect
from pvpeak.device.flashing.flash import await_firmware

SETTLING_S, SCORED_S = 3, 10


def assert_tracks(bench, peak):
    """Let the tracker settle, then hold it to the fitted peak, and to the true one if known."""
    with connect(bench.port) as board:  # only listens, where `track` would also start it
        started_s = board.status().time_s
        while (status := board.status()).time_s < started_s + SETTLING_S:
            board.wait(0.5)
    assert (status.limit, status.mode) == ("none", "model")

    before = bench.wiring and bench.wiring.energy_j()
    run = bench.run("track", "--duration", SCORED_S)
    share = run["mean_power_w"] / peak["p_mp"]
    print(f"{share:.3%} of the fitted peak, by the board's sensor")
    assert (run["last"]["mode"], run["warnings"]) == ("model", [])
    assert share >= bench.least_share
    if bench.wiring:
        harvested, available = bench.wiring.energy_j()
        true_share = (harvested - before[0]) / (available - before[1])
        print(f"{true_share:.3%} of the panel's true peak")
        assert true_share >= 0.995


def test_doctor_finds_nothing_wrong(bench):
    assert bench.run("doctor")["healthy"]


def test_after_sweep_fit_and_push_the_panel_is_held_at_its_peak(bench, peak):
    assert_tracks(bench, peak)


def test_after_a_reboot_it_is_still_tracking(bench, peak):
    with connect(bench.port) as board:
        while (uptime_s := board.status().time_s) < 10:
            board.wait(0.5)
        board.reboot()
    await_firmware(bench.port)
    with connect(bench.port) as board:
        assert board.status().time_s < uptime_s
    assert_tracks(bench, peak)


def test_flashing_a_tracking_board_again_keeps_its_model(bench, peak):
    if bench.flashed is None:
        pytest.skip("the simulator is not flashed")
    assert bench.flash()["files_written"] == 0
    assert_tracks(bench, peak)

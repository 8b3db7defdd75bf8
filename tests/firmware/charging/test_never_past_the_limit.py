"""Sudden light on a small, nearly full battery. The whole sweep is a benchmark."""

import pytest

from pvpeak.device.lines import encode
from pvpeak.weather.weather import Weather
from tests.bench import calibrated
from tests.benchmarks import charging_limits
from tests.firmware.charging.packs import charger, maximum_v, with_panel

SMALL_CELL = with_panel(charger("li-ion", 0.15, 0.93, cells=1), 3.2, cells=12)


@pytest.mark.parametrize("host_is_busy", [False, True])
def test_a_clouds_edge_does_not_take_a_small_cell_past_its_maximum(bench, host_is_busy):
    rows = [(0, 1000)]
    for start_s in (4, 8.013, 12.027):
        rows += [(start_s, 1000), (start_s + 0.1, 200), (start_s + 2, 200), (start_s + 2.1, 1000)]
    board = bench(SMALL_CELL, Weather.through(rows), files=calibrated(SMALL_CELL))
    for _ in board.each_step(15):
        if host_is_busy:
            board.console.to_host.clear()
            board.console.to_board.extend(3 * encode(1, "status"))
    assert 4.17 < board.plant.battery.highest_v < maximum_v(SMALL_CELL)
    assert board.host.status().state == "absorption"


@pytest.mark.parametrize("seed", [*range(4), 27, 39])  # the last two resume after an overshoot
def test_no_pack_passes_its_maximum_under_cloud_edges(seed):
    assert charging_limits.highest_under_edges(charging_limits.draw_case(seed), clouds=3) < 1


def test_a_pack_is_back_under_its_maximum_within_10_ms_of_a_tenfold_jump():
    case = charging_limits.Case(SMALL_CELL, edge_s=0, cloud_share=0.1, seed=0)
    assert 0 < charging_limits.seconds_over_after_jumps(case) < 0.010

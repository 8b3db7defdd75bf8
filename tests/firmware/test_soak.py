"""A long run across the wrap of the ticks, with the counters started near their limits."""

import gc
import tracemalloc

import pytest

from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.runtime.clock import TICKS_PERIOD
from pvpeak.weather.skies import clouds

# With a true sensor, so that the count can be held to the panel's own energy.
RIG = REFERENCE.changed(sensor={"voltage_gain": 1.0, "current_gain": 1.0, "current_offset": 0.0})


def firmware_bytes():
    gc.collect()
    only = [tracemalloc.Filter(True, str(FIRMWARE_DIR / "*"))]
    return sum(trace.size for trace in tracemalloc.take_snapshot().filter_traces(only).traces)


def test_soak_ends_with_the_right_energy_and_a_flat_heap(bench):
    board = bench(RIG, clouds(1, 1800))
    board.run(1)
    meter = board.controller.meter
    meter.seconds = 2**30 - 3000
    meter.joules = 2**30 - 100_000
    assert board.clock.ticks_ms() > TICKS_PERIOD - 20_000
    first, started_s, started_j = board.host.status(), board.now_s, board.energy_j()[0]

    board.run(1200)
    sizes = []
    tracemalloc.start()
    try:
        for _ in range(3):
            for _ in range(20):
                board.run(5)
                last = board.host.status()
            sizes.append(firmware_bytes())
    finally:
        tracemalloc.stop()

    assert board.clock.ticks_ms() < 2_000_000
    assert last.time_s - first.time_s == pytest.approx(board.now_s - started_s, abs=0.1)
    assert last.energy_j - first.energy_j == pytest.approx(
        board.energy_j()[0] - started_j, rel=3e-4
    )
    assert max(meter.seconds, meter.joules) < 2**30
    assert sizes[2] - sizes[0] < 400  # CPython boxes the integers that a board holds in place

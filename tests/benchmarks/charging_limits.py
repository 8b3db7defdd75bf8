"""Seeded packs and panels under cloud edges and jumps of light: part of `make benchmarks`."""

import random
import sys
from dataclasses import dataclass
from math import exp, log

from pvpeak.sim.rig import Rig
from pvpeak.weather.weather import Weather, steady
from tests.bench import Bench
from tests.firmware.charging.packs import charger, maximum_v, with_panel

CASES = 60
CELLS = {"flooded": (3, 6), "agm": (3, 6), "lifepo4": (1, 2, 4), "li-ion": (1, 2, 3)}
NEARLY_FULL = {"flooded": 0.9, "agm": 0.9, "lifepo4": 0.96, "li-ion": 0.85}
SAMPLE_S = 0.00025


@dataclass
class Case:
    rig: Rig
    edge_s: float
    cloud_share: float
    seed: int

    def __str__(self):
        battery, watts = self.rig.battery, 40 * self.rig.panel.I_L_ref / 2.45
        return (
            f"{battery.cells} {battery.chemistry} cells of {battery.capacity_ah:.2g} Ah at "
            f"{battery.state_of_charge:.0%}, {watts * self.rig.panel.cells_in_series / 36:.0f} W, "
            f"{self.rig.stage.kind}, edges of {self.edge_s:.2g} s"
        )


def draw_case(seed):
    draw = random.Random(seed)

    def spread(low, high):
        return exp(draw.uniform(log(low), log(high)))

    chemistry = list(CELLS)[seed % len(CELLS)]
    cells = draw.choice(CELLS[chemistry])
    # Every third case has the smallest pack, and every other one the fastest edge.
    capacity_ah = spread(0.2, 100) if seed % 3 else 0.2
    edge_s = spread(0.2, 2) if seed // len(CELLS) % 2 else 0.2
    stage = draw.choice(["real-charger", "real-charger", "real-buck"])
    rig = charger(chemistry, capacity_ah, draw.uniform(NEARLY_FULL[chemistry], 0.985), stage)
    rig = rig.changed(battery={"cells": cells}, sensor={"voltage_gain": draw.uniform(0.995, 1.005)})
    watts = spread(1, 40)
    small_panel = cells == 1 and watts < 10 and draw.random() < 0.5
    rig = with_panel(rig, watts, 12 if small_panel else 36)
    return Case(rig, edge_s, draw.choice([0.1, 0.2, 0.4]), seed)


def highest_under_edges(case, clouds=6):
    """Return the battery's highest true voltage, as a share of its maximum."""
    draw, rows, time_s = random.Random(case.seed), [], 0.0
    for light in [1000 * case.cloud_share, 1000] * clouds:
        stay_s = draw.uniform(1.5, 3.5) + (0 if rows else 4)
        rows += [(time_s, light), (time_s + stay_s, light)]
        time_s += stay_s + case.edge_s
    with Bench(case.rig, Weather.through(rows), files={}, seed=case.seed) as board:
        board.run(time_s)
        board.raise_crash()
        return board.plant.battery.highest_v / maximum_v(case.rig)


def seconds_over_after_jumps(case, jumps=4):
    """Return the longest time from a tenfold jump of light to the last moment over the maximum."""
    draw, longest_s = random.Random(case.seed), 0.0
    with Bench(case.rig, steady(1000), "cloud@0-4", files={}, seed=case.seed) as board:
        board.run(4.1)
        for _ in range(jumps):
            cloud_s = round(draw.uniform(2, 3), 4)
            board.inject(f"cloud@0-{cloud_s}")
            board.run(cloud_s)
            jumped_s = board.now_s
            while board.now_s < jumped_s + 0.12:
                board.run(SAMPLE_S)
                board.energy_j()
                if board.plant.battery.volts > maximum_v(case.rig):
                    longest_s = max(longest_s, board.now_s - jumped_s)
        board.raise_crash()
    return longest_s


def main(seeds):
    rows = []
    for case in map(draw_case, seeds):
        rows.append((highest_under_edges(case), seconds_over_after_jumps(case), case))
        print(
            f"{case.seed}: {rows[-1][0] - 1:+.2%}, {1000 * rows[-1][1]:.1f} ms: {case}", flush=True
        )
    highest, _, worst = max(rows, key=lambda row: row[0])
    _, longest_s, slowest = max(rows, key=lambda row: row[1])
    print(
        f"\nUnder cloud edges, {sum(row[0] > 1 for row in rows)} of {len(rows)} pass the maximum."
    )
    print(f"The highest is {highest - 1:+.2%} from it: {worst}.")
    print(f"After a tenfold jump, {sum(row[1] > 0 for row in rows)} pass it.")
    print(f"The last is back under it in {1000 * longest_s:.1f} ms: {slowest}.")


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or range(CASES))

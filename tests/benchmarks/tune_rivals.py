"""Find each rival's best step and period: `make tune`, or name the suites wanted.

The search begins at the rival's present setting, and goes on until no neighbour on the grid is
better. The field suite's skies are each tuned alone, on three modules for ten minutes.
"""

import sys
from functools import cache, partial
from itertools import product

from pvpeak.sim.rig import REFERENCE
from tests.benchmarks import field_suite
from tests.benchmarks.suite import efficiencies, mean_loss, whole_suite

# Steps in 0.01 % of the voltage (for voc, the share of Voc); periods in control steps of 50 ms.
CLIMBING = ((15, 25, 40, 60, 90, 140, 200, 300, 450), (1, 2, 4, 8, 16, 32, 64))
GRIDS = {
    "po": CLIMBING,
    "dp-po": (CLIMBING[0], CLIMBING[1][1:]),
    "inc-cond": CLIMBING,
    "voc": ((7800, 8000, 8100, 8200, 8300, 8400, 8600), (200, 400, 800, 1600, 3200, 6400)),
}
DEFAULTS = {"po": (60, 1), "dp-po": (60, 16), "inc-cond": (90, 1), "voc": (8200, 1600)}
TUNING_MODULES, TUNING_S = ("mSi0166", "HIT05662", "CdTe75638"), 600


def reference_loss(tracker, tuning):
    return 100 * mean_loss(efficiencies(REFERENCE, {}, whole_suite(), tracker, *tuning))


def field_loss(sky, tracker, tuning):
    panels = field_suite.nrel_modules()
    runs = [
        field_suite.scores(sky, panels[name], tracker, [seed], tuning, TUNING_S)[0]
        for seed, name in enumerate(TUNING_MODULES)
    ]
    return field_suite.loss_percent(runs)


def tune(tracker, first, loss_of):
    steps, periods = GRIDS[tracker]

    @cache
    def loss(point):
        tuning = steps[point[0]], periods[point[1]]
        percent = loss_of(tracker, tuning)
        print(f"{tracker:<9} step {tuning[0]:>4}, period {tuning[1]:>4}: {percent:.4f} % lost")
        return percent

    grid = list(product(range(len(steps)), range(len(periods))))
    best, last = (steps.index(first[0]), periods.index(first[1])), None
    while best != last:
        near = [(r, c) for r, c in grid if abs(r - best[0]) + abs(c - best[1]) <= 1]
        best, last = min(near, key=loss), best
    print(f"Best for {tracker}: step {steps[best[0]]}, period {periods[best[1]]}")


SUITES = {
    "clouds": (field_suite.RIVALS["clouds"], partial(field_loss, "clouds")),
    "overcast": (field_suite.RIVALS["overcast"], partial(field_loss, "overcast")),
    "reference": (DEFAULTS, reference_loss),
}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or SUITES:
        print(f"\n{name}\n")
        settings, loss_of = SUITES[name]
        for tracker, first in settings.items():
            tune(tracker, first, loss_of)

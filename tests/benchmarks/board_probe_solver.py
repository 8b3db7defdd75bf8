"""Runs on the board, for board_speed.py: mppt.diode against the same equations in floats."""

import json
from math import exp, log
from time import ticks_diff, ticks_us

from mppt import diode
from mppt.host import storage
from mppt.model import Model

REFERENCE_COUNTS = 20_000
WARMTH_Q14 = 400
slots = Model(storage.load("settings")["model"], REFERENCE_COUNTS).slots


class Floats:
    """The single-diode case, with the same warm start and the same rule for stopping."""

    def __init__(self):
        self.unit_mv, self.knee = slots[diode.UNIT] / 8, slots[diode.KNEE] / 4096
        self.series, self.leak = slots[diode.SERIES] / 1024, slots[diode.LEAK] / 2**18
        self.gap, self.depth = slots[diode.GAP] / 4096, slots[diode.DEPTH] / 4096

    def infer_light(self, mv, counts, warmth):
        current = counts / REFERENCE_COUNTS
        x = mv / self.unit_mv + current * self.series
        return (current + exp(x + warmth * (self.gap - x) - self.knee)) / (1 - self.leak * x)

    def solve_peak(self, light, warmth):
        cold, series, leak, depth = 1 - warmth, light * self.series, self.leak, self.depth
        top = log(light) + self.knee - warmth * self.gap
        for _ in range(12):
            x = (top - depth) / cold
            share = exp(-depth)
            current = 1 - share - x * leak
            conductance = share * cold + leak
            loss, drop = series * conductance, series * current
            f = current * (1 + 2 * loss) - x * conductance
            falling = 2 * conductance * (1 + loss) + (x - 2 * drop) * share * cold * cold
            step = max(-1, min(1, f / falling))
            depth -= step * cold
            if abs(step) < 1 / 64:
                break
        self.depth = depth
        return (x + step - drop) * self.unit_mv


def race(infer_light, solve_peak, model, warmth):
    """Return the mean time of one estimate and solve, and the last answer, as the light falls."""
    mv, readings = 17_000, range(REFERENCE_COUNTS, REFERENCE_COUNTS // 4, -50)
    solve_peak(model, infer_light(model, mv, readings[0], warmth), warmth)
    started = ticks_us()
    for counts in readings:
        peak_mv = solve_peak(model, infer_light(model, mv, counts, warmth), warmth)
    return {"us": ticks_diff(ticks_us(), started) / len(readings), "peak_mv": peak_mv}


fixed = race(diode.infer_light, diode.solve_peak, slots, WARMTH_Q14)
floats = race(Floats.infer_light, Floats.solve_peak, Floats(), WARMTH_Q14 / 16384)
print(json.dumps({"fixed": fixed, "floats": floats}))

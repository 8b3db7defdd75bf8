"""A cell that answers slowly, as perovskites do.

    I = I_settled(V) - g·(V - x)        dx/dt = (V - x) / τ

x is the voltage to which the cell has adapted. A quick change of voltage meets the conductance g.
"""

from math import exp

from pvpeak.sim.plant.panels.panel import Panel


class SlowPanel(Panel):
    slow = True

    def __init__(self, settled: Panel, a_per_v: float, lag_s: float) -> None:
        self._settled = settled
        self._g, self._lag_s = a_per_v, lag_s
        self._adapted_v = 0.0
        self._exposed = False

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        self._settled.expose(lights, temps_c)
        self.peak_w, self.peak_v = self._settled.peak_w, self._settled.peak_v
        if not self._exposed:  # it has been lying open in this light
            self._exposed = True
            self._adapted_v = self._settled.open_v()

    def current(self, volts: float, ohms: float) -> float:
        # The source and the slow branch in parallel are one source behind one resistance.
        both_ohms = 1 / (1 / ohms + self._g)
        both_v = (volts / ohms + self._g * self._adapted_v) * both_ohms
        settled_a = self._settled.current(both_v, both_ohms)
        return settled_a - self._g * (both_v + both_ohms * settled_a - self._adapted_v)

    def open_v(self) -> float:
        return self._adapted_v + self._settled.current(self._adapted_v, 1 / self._g) / self._g

    def relax(self, seconds: float, panel_v: float) -> None:
        self._adapted_v += (panel_v - self._adapted_v) * (1 - exp(-seconds / self._lag_s))

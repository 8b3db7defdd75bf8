"""Stages with no inductor and no losses. The panel's voltage settles towards a resting point."""

from math import exp, inf

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.plant.stages.power_path import Flow, PowerPath
from pvpeak.sim.rig import Rig

_AT_REST_V = 1e-5
_LONG_WAY_SHARE, _LONG_WAY_V = 0.02, 1e-3
_PIECES_A_TIME_CONSTANT = 8
_BATTERY_MOVED_V = 1e-4
_LEAK_S = 1.0  # with nothing to charge or drain it, a capacitor leaks away in about this time

Line = tuple[float, float]  # a voltage behind a resistance


class IdealStage(PowerPath):
    reversible = False  # otherwise a diode blocks current into the panel

    def __init__(self, rig: Rig, panel: Panel, battery: Battery) -> None:
        super().__init__(rig, panel, battery)
        self._duty = 0.0
        self._switching = False
        self._rest: tuple[float, float] | None = None  # where V and I will settle, once known

    def drive(self, duty: float, enabled: bool) -> None:
        self._duty = duty if enabled else 0.0
        self._switching = enabled and (duty > 0 or self.reversible)
        self._rest = None

    def connect(self, panel: Panel) -> None:
        self._panel, self._rest = panel, None

    def run(self, seconds: float) -> Flow:
        bus_v, amps, watts = self._settle(seconds)
        battery = self._battery
        ceiling_v = 0.0
        if self._switching and (not battery.plugged or battery.protected):
            ceiling_v = self._unloaded_v(self._panel.open_v())
        source_v = battery.source_v
        battery.take(watts - amps * amps * self._shunt_ohm, seconds, ceiling_v)
        if abs(battery.source_v - source_v) > _BATTERY_MOVED_V:
            self._rest = None
        return bus_v, amps, watts, battery.volts, battery.amps

    def _seen_by_panel(self) -> Line | None:
        """Return the stage as a voltage behind a resistance, or None if it is open."""
        raise NotImplementedError

    def _unloaded_v(self, open_v: float) -> float:
        """Return the voltage to which the output rises with nothing on it."""
        return inf

    def _settling_s(self, volts: float, gap_v: float) -> float:
        """Return the time constant at this voltage, which is `gap_v` above the resting one."""
        return self._spec.settling_s

    def _find_rest(self) -> tuple[float, float]:
        line = self._seen_by_panel()
        if line is not None:
            volts, ohms = line
            amps = self._panel.current(volts, ohms + self._shunt_ohm)
            if amps > 0 or self.reversible:
                return volts + ohms * amps, amps
        return self._panel.open_v(), 0.0

    def _settle(self, seconds: float) -> tuple[float, float, float]:
        """Move towards the resting point for this long. Return the mean volts, amps and watts."""
        if self._rest is None:
            self._rest = self._find_rest()
        mean_v, mean_a = rest_v, rest_a = self._rest
        mean_w = rest_w = (rest_v + rest_a * self._shunt_ohm) * rest_a
        gap_v, left_s = self.bus_v - rest_v, seconds
        while left_s > 0 and abs(gap_v) > _AT_REST_V:
            settling_s = self._settling_s(rest_v + gap_v, gap_v)
            piece_s = left_s
            if abs(gap_v) > _LONG_WAY_SHARE * rest_v + _LONG_WAY_V:
                # The curve bends along a long way, so it is taken in pieces, each at its middle.
                piece_s = min(left_s, settling_s / _PIECES_A_TIME_CONSTANT)
                middle_gap_v = gap_v * (1 - piece_s / settling_s / 2)
                settling_s = self._settling_s(rest_v + middle_gap_v, middle_gap_v)
            gap_left = exp(-piece_s / settling_s)
            # The midpoint rule in the gap is exact while the power is quadratic in the voltage.
            middle = (1 + gap_left) / 2
            volts = rest_v + gap_v * middle
            amps = self._amps_at(volts)
            weight = settling_s * (1 - gap_left) / middle / seconds
            mean_v += weight * (volts - rest_v)
            mean_a += weight * (amps - rest_a)
            mean_w += weight * ((volts + amps * self._shunt_ohm) * amps - rest_w)
            gap_v *= gap_left
            left_s -= piece_s
        if abs(gap_v) > _AT_REST_V:
            self.bus_v, self.amps = rest_v + gap_v, self._amps_at(rest_v + gap_v)
        else:
            self.bus_v, self.amps = rest_v, rest_a
        return mean_v, mean_a, mean_w

    def _amps_at(self, volts: float) -> float:
        amps = self._panel.current(volts, self._shunt_ohm)
        return amps if amps > 0 or self.reversible else 0.0


class IdealBuck(IdealStage):
    def _seen_by_panel(self) -> Line | None:
        duty, battery = self._duty, self._battery
        return (battery.source_v / duty, battery.ohms / duty**2) if duty else None

    def _unloaded_v(self, open_v: float) -> float:
        return open_v


class IdealSyncBuck(IdealBuck):
    reversible = True

    def _unloaded_v(self, open_v: float) -> float:
        return self._duty * open_v


class IdealBoost(IdealStage):
    def _seen_by_panel(self) -> Line | None:
        off_share, battery = 1 - self._duty, self._battery
        return off_share * battery.source_v, off_share**2 * battery.ohms


class SwitchedLoad(IdealStage):
    """A resistor, switched behind a capacitor: C·dV/dt = I - duty·V/R."""

    def run(self, seconds: float) -> Flow:
        bus_v, amps, watts = self._settle(seconds)
        return bus_v, amps, watts, bus_v, amps

    def _seen_by_panel(self) -> Line | None:
        return (0.0, self._spec.load_ohm / self._duty) if self._duty else None

    def _settling_s(self, volts: float, gap_v: float) -> float:
        surplus_a = self._amps_at(volts) - self._duty * volts / self._spec.load_ohm
        if gap_v * surplus_a >= 0:
            return _LEAK_S
        return min(_LEAK_S, -self._spec.capacitor_f * gap_v / surplus_a)

    def _amps_at(self, volts: float) -> float:
        return self._panel.current(volts, self._shunt_ohm)  # the capacitor can feed the panel


IDEAL_STAGES: dict[str, type[IdealStage]] = {
    "buck": IdealBuck,
    "sync-buck": IdealSyncBuck,
    "boost": IdealBoost,
    "load": SwitchedLoad,
}

"""The true panel: De Soto's model, with a bypass diode across each substring.

It shares no code with the fitted models. It is scalar Python, since it is asked for one point at a
time, each close to the last.
"""

from math import exp, log
from typing import Protocol

from pvpeak.sim.rig import PanelSpec

BYPASS_DROP_V = 0.5
_BOLTZMANN_EV = 8.617333262e-5
_REFERENCE_K = 298.15
_GAP_EV, _GAP_PER_K = 1.121, -0.0002677
_TOLERANCE = 1e-5  # of a, on Newton's last step: the error left is its square


class Panel(Protocol):
    peak_w: float

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        """Set the W/m² and °C of the whole panel, or of each substring."""

    def current(self, volts: float, ohms: float) -> float:
        """Return the current driven into a source of `volts` behind a resistance above 0."""

    def open_v(self) -> float: ...


class Cells:
    """Cells in series under one light: `share` of the panel."""

    def __init__(self, spec: PanelSpec, share: float = 1.0) -> None:
        self._spec = spec
        self._share = share
        self.series = spec.R_s * share
        self._depth = 3.0  # of the last peak's junction below the ideal Voc, in units of a
        self.expose(0.0, 25.0)

    def expose(self, light: float, temp_c: float) -> None:
        spec = self._spec
        kelvin = temp_c + 273.15
        warmer, heat, suns = kelvin - _REFERENCE_K, kelvin / _REFERENCE_K, light / 1000
        gap = _GAP_EV * (1 + _GAP_PER_K * warmer)
        growth = exp((_GAP_EV / _REFERENCE_K - gap / kelvin) / _BOLTZMANN_EV)
        self.dark = spec.I_o_ref * heat * heat * heat * growth
        self.source = suns * max(0.0, spec.I_L_ref + spec.alpha_sc * warmer) + self.dark
        self.a = spec.a_ref * heat * self._share
        self.shunt = suns / (spec.R_sh_ref * self._share)
        self.ideal_open_v = self.a * log(self.source / self.dark)

    def junction_v(self, drain: float, conductance: float, guess: float) -> float:
        """Solve source - diode - drain = conductance·V, from a guess at or above the answer."""
        a, dark, source = self.a, self.dark, self.source - drain
        while True:
            diode = dark * exp(guess / a)
            step = (source - diode - conductance * guess) / (diode / a + conductance)
            guess += step
            if step > -_TOLERANCE * a:
                return guess

    def current(self, volts: float, ohms: float) -> float:
        ohms += self.series
        guess = volts + self.source * ohms
        if guess > self.ideal_open_v:
            guess = min(guess, self.a * log((self.source + volts / ohms) / self.dark))
        return (self.junction_v(-volts / ohms, self.shunt + 1 / ohms, guess) - volts) / ohms

    def voltage(self, current: float) -> tuple[float, float]:
        """Return the voltage at this current, and its slope; the bypass diode bounds it below."""
        spare = self.source - current
        bypass_junction = current * self.series - BYPASS_DROP_V
        if spare - self.shunt * bypass_junction <= self.dark * exp(
            min(bypass_junction / self.a, 99)
        ):
            return -BYPASS_DROP_V, 0.0
        guess = self.a * log(spare / self.dark) if spare > self.dark else 0.0
        junction = self.junction_v(current, self.shunt, guess)
        conductance = self.dark * exp(junction / self.a) / self.a + self.shunt
        return junction - current * self.series, -1 / conductance - self.series

    def peak_w(self) -> float:
        a, dark, source, shunt, series = self.a, self.dark, self.source, self.shunt, self.series
        low, high = 0.0, self.ideal_open_v
        if high < 1e-6 * a:
            return 0.0
        junction = max(high - self._depth * a, high / 2)
        while True:
            diode = dark * exp(junction / a)
            current = source - diode - shunt * junction
            slope = diode / a + shunt
            gain = current * (1 + 2 * series * slope) - junction * slope
            fall = (
                2 * slope * (1 + series * slope) + (junction - 2 * series * current) * diode / a / a
            )
            step = gain / fall if fall > 0 else high
            if abs(step) < 1e-3 * min(a, junction) or high - low < 1e-9 * a:
                self._depth = (self.ideal_open_v - junction - step) / a
                return current * (junction - series * current) + gain * step / 2
            low, high = (junction, high) if gain > 0 else (low, junction)
            junction = junction + step if low < junction + step < high else (low + high) / 2


class DiodePanel:
    def __init__(self, spec: PanelSpec) -> None:
        self.peak_w = 0.0
        self._whole = Cells(spec)
        self._parts = [Cells(spec, 1 / spec.substrings) for _ in range(spec.substrings)]
        self._even = True
        self._last_current = 0.0
        self._peak_currents = [0.0] * spec.substrings

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        self._even = len(lights) == 1
        if self._even:
            self._whole.expose(lights[0], temps_c[0])
            self.peak_w = self._whole.peak_w()
            return
        for part, light, temp_c in zip(self._parts, lights, temps_c, strict=True):
            part.expose(light, temp_c)
        self.peak_w = self._global_peak_w()

    def open_v(self) -> float:
        return self._whole.voltage(0.0)[0] if self._even else self._voltage(0.0)[0]

    def current(self, volts: float, ohms: float) -> float:
        if self._even:
            return self._whole.current(volts, ohms)
        low, high = -volts / ohms, 1.01 * max(part.source for part in self._parts)
        current = min(max(self._last_current, low), high)
        for _ in range(100):
            voltage, slope = self._voltage(current)
            excess = voltage - volts - ohms * current
            low, high = (current, high) if excess > 0 else (low, current)
            step = excess / (ohms - slope)
            if abs(excess) < 1e-6:
                break
            current = current + step if low < current + step < high else (low + high) / 2
        self._last_current = current
        return current

    def _voltage(self, current: float) -> tuple[float, float]:
        total = total_slope = 0.0
        for part in self._parts:
            voltage, slope = part.voltage(current)
            total += voltage
            total_slope += slope
        return total, total_slope

    def _global_peak_w(self) -> float:
        """There is at most one peak between one substring's bypassing and the next one's limit."""
        best = low = 0.0
        for index, part in enumerate(sorted(self._parts, key=lambda part: part.source)):
            best = max(best, self._peak_between(index, low, part.source - part.dark))
            low = part.source + part.shunt * BYPASS_DROP_V
        return best

    def _peak_between(self, index: int, low: float, high: float) -> float:
        scale, best = high, 0.0
        current = self._peak_currents[index]
        while high - low > 1e-4 * scale:
            if not low < current < high:
                current = (low + high) / 2
            voltage, slope = self._voltage(current)
            best = max(best, voltage * current)
            self._peak_currents[index] = current
            gain = voltage + current * slope
            if abs(gain) < 2e-3 * abs(voltage):
                break
            low, high = (current, high) if gain > 0 else (low, current)
            # Near its short-circuit current a substring's slope goes as 1 / (the current to spare).
            current += (scale - current) * max(-0.5, min(0.5, gain / (abs(voltage) + 1e-9)))
        return best


class Unplugged:
    peak_w = 0.0

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        pass

    def current(self, volts: float, ohms: float) -> float:
        return 0.0

    def open_v(self) -> float:
        return 0.0

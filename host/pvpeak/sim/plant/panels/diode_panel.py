"""A panel of substrings in series, each with its own light and its own bypass diode."""

from pvpeak.sim.plant.panels.cells import BYPASS_DROP_V, Cells, Law
from pvpeak.sim.plant.panels.panel import Panel

_QUICK_TRIES = 12  # the quick step can swing between two currents for ever, and halving cannot


class DiodePanel(Panel):
    """`volts` and `amps` scale the law's panel."""

    def __init__(self, law: Law, substrings: int, volts: float = 1.0, amps: float = 1.0) -> None:
        self._whole = Cells(law, volts, amps)
        self._parts = [Cells(law, volts / substrings, amps) for _ in range(substrings)]
        self._even = True
        self._last_current = 0.0
        self._peak_currents = [0.0] * substrings

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        self._even = len(lights) == 1
        if self._even:
            self._whole.expose(lights[0], temps_c[0])
            self.peak_w, self.peak_v = self._whole.peak()
            return
        for part, light, temp_c in zip(self._parts, lights, temps_c, strict=True):
            part.expose(light, temp_c)
        self.peak_w, self.peak_v = self._global_peak()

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

    def _global_peak(self) -> tuple[float, float]:
        """There is at most one peak between one substring's bypassing and the next one's limit."""
        best, low = (0.0, 0.0), 0.0
        for index, part in enumerate(sorted(self._parts, key=lambda part: part.source)):
            best = max(best, self._peak_between(index, low, part.source - part.dark))
            low = part.source + part.shunt * BYPASS_DROP_V
        return best

    def _peak_between(self, index: int, low: float, high: float) -> tuple[float, float]:
        scale, best = high, (0.0, 0.0)
        current = self._peak_currents[index]
        tries = 0
        while high - low > 1e-4 * scale:
            tries += 1
            if not low < current < high or tries > _QUICK_TRIES:
                current = (low + high) / 2
            voltage, slope = self._voltage(current)
            best = max(best, (voltage * current, voltage))
            self._peak_currents[index] = current
            gain = voltage + current * slope
            if abs(gain) < 2e-3 * abs(voltage):
                break
            low, high = (current, high) if gain > 0 else (low, current)
            # Near its short-circuit current a substring's slope goes as 1 / (the current to spare).
            current += (scale - current) * max(-0.5, min(0.5, gain / (abs(voltage) + 1e-9)))
        return best

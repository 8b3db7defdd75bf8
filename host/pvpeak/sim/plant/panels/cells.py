"""Cells in series under one light, as a single-diode circuit with a bypass diode across it.

This shares no code with the fitted models. It is scalar Python, since it is asked for one point at
a time, each close to the last.
"""

from collections.abc import Callable
from math import exp, log

BYPASS_DROP_V = 0.5
_TOLERANCE = 1e-5  # of a, on Newton's last step: the error left is its square

# A whole panel's photocurrent and saturation current in A, its a = n·Ns·kT/q in V, its series
# resistance in Ω and its shunt's conductance in S.
Circuit = tuple[float, float, float, float, float]
# The circuit at an irradiance in W/m² and a temperature in °C.
Law = Callable[[float, float], Circuit]


class Cells:
    """`volts` and `amps` scale the law's panel: half its cells have `volts=0.5`."""

    def __init__(self, law: Law, volts: float = 1.0, amps: float = 1.0) -> None:
        self._law = law
        self._volts, self._amps = volts, amps
        self._depth = 3.0  # of the last peak's junction below the ideal Voc, in units of a
        self.expose(0.0, 25.0)

    def expose(self, light: float, temp_c: float) -> None:
        photocurrent, dark, a, series, shunt = self._law(light, temp_c)
        volts, amps = self._volts, self._amps
        self.dark = dark * amps
        self.source = photocurrent * amps + self.dark
        self.a = a * volts
        self.series = series * volts / amps
        self.shunt = shunt * amps / volts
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

    def peak(self) -> tuple[float, float]:
        """Return the highest power and its voltage."""
        a, dark, source, shunt, series = self.a, self.dark, self.source, self.shunt, self.series
        low, high = 0.0, self.ideal_open_v
        if high < 1e-6 * a:
            return 0.0, 0.0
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
                volts = junction - series * current
                return current * volts + gain * step / 2, volts + step * (1 + series * slope)
            low, high = (junction, high) if gain > 0 else (low, junction)
            junction = junction + step if low < junction + step < high else (low + high) / 2

"""How two small linear circuits move, in closed form, so that a step can be of any length."""

import cmath
from math import exp, expm1, inf, log1p
from typing import NamedTuple

State = tuple[float, float, float]  # the input's volts, the inductor's amps, the output's volts
Coupling = tuple[float, float, float]  # a, b and the drop, in the equations of `Ladder`

_DIED_AWAY = -12.0  # a mode's exponent, below which nothing is left of it
_RADIANS_A_LOOK = 0.45  # of a ringing, so that its peak is found within 3 % of its amplitude


class Node(NamedTuple):
    """A capacitor, and what is across it: C·dV/dt = source_a - siemens·V."""

    farads: float
    source_a: float
    siemens: float

    def settle(self, volts: float, seconds: float) -> tuple[float, float]:
        """Return the voltage after this time, and its mean until then."""
        gap_v = self.source_a / self.siemens - volts
        exponent = seconds * self.siemens / self.farads
        done = -expm1(-exponent)
        return volts + gap_v * done, volts + gap_v * (1 - done / exponent)

    def time_to_move(self, volts: float, down_v: float, up_v: float) -> float:
        """Return how long the voltage takes to fall by `down_v` or to rise by `up_v`."""
        gap_v = self.source_a / self.siemens - volts
        room_v = up_v if gap_v > 0 else down_v
        if abs(gap_v) <= room_v:
            return inf
        return -log1p(-room_v / abs(gap_v)) * self.farads / self.siemens


def resting_state(nodes: tuple[Node, Node], coupling: Coupling, ohms: float) -> State:
    """Return where a `Ladder` of these parts ends up."""
    (_, j1, g1), (_, j2, g2) = nodes
    a, b, drop_v = coupling
    amps = (a * j1 / g1 - b * j2 / g2 - drop_v) / (ohms + a * a / g1 + b * b / g2)
    return (j1 - a * amps) / g1, amps, (j2 + b * amps) / g2


class Ladder:
    """Two nodes, joined by an inductor that sees a share `a` of the first and `b` of the second.

        C1·dv/dt = J1 - G1·v - a·i
         L·di/dt = a·v - b·u - drop - R·i
        C2·du/dt = J2 - G2·u + b·i

    Each of v, i and u is its resting value plus three modes, A·exp(s·t). Where two of the rates s
    are complex, the circuit rings.
    """

    def __init__(
        self,
        start: State,
        nodes: tuple[Node, Node],
        coupling: Coupling,
        henries: float,
        ohms: float,
    ) -> None:
        (c1, _, g1), (c2, _, g2) = nodes
        a, b, _ = coupling
        self.rest = rest_v, rest_a, rest_u = resting_state(nodes, coupling, ohms)

        # The distances from rest, and their first and second derivatives.
        v, i, u = start[0] - rest_v, start[1] - rest_a, start[2] - rest_u
        dv, du = -(g1 * v + a * i) / c1, (b * i - g2 * u) / c2
        di = (a * v - b * u - ohms * i) / henries
        ddv, ddu = -(g1 * dv + a * di) / c1, (b * di - g2 * du) / c2
        ddi = (a * dv - b * du - ohms * di) / henries

        rate1, rate2, rate_l = g1 / c1, g2 / c2, ohms / henries
        ring1, ring2 = a * a / (henries * c1), b * b / (henries * c2)
        s1, s2, s3 = _cubic_roots(
            rate1 + rate2 + rate_l,
            rate1 * rate2 + (rate1 + rate2) * rate_l + ring1 + ring2,
            rate1 * rate2 * rate_l + ring1 * rate2 + ring2 * rate1,
        )
        # A complex pair are each other's mirror, so one of them, doubled, stands for both.
        wanted = [(s1, s2, s3, 1), (s2, s3, s1, 2 if s2.imag else 1)]
        if not s2.imag:
            wanted.append((s3, s1, s2, 1))
        self._modes: list[tuple[complex, complex, complex, complex]] = []
        for rate, other, third, count in wanted:
            total, product = other + third, other * third
            scale = count / ((rate - other) * (rate - third))
            in_v = (ddv - total * dv + product * v) * scale
            in_i = (ddi - total * di + product * i) * scale
            in_u = (ddu - total * du + product * u) * scale
            self._modes.append((rate, in_v, in_i, in_u))
        self._rates = s1, s2, s3
        self._slowest = max(s1.real, s3.real)

    def has_settled(self, seconds: float) -> bool:
        return self._slowest * seconds < _DIED_AWAY

    def at(self, seconds: float) -> State:
        v, i, u = self.rest
        for rate, in_v, in_i, in_u in self._modes:
            left = cmath.exp(rate * seconds)
            v += (in_v * left).real
            i += (in_i * left).real
            u += (in_u * left).real
        return v, i, u

    def mean(self, seconds: float) -> State:
        """Return the means from the start until this time."""
        v, i, u = self.rest
        for rate, in_v, in_i, in_u in self._modes:
            exponent = rate * seconds
            share = (
                (cmath.exp(exponent) - 1) / exponent if abs(exponent) > 1e-6 else 1 + exponent / 2
            )
            v += (in_v * share).real
            i += (in_i * share).real
            u += (in_u * share).real
        return v, i, u

    def envelope(self, seconds: float) -> State:
        """Return how far from rest each can be, at most, from this time on."""
        v = i = u = 0.0
        for rate, in_v, in_i, in_u in self._modes:
            left = exp(rate.real * seconds)
            v += abs(in_v) * left
            i += abs(in_i) * left
            u += abs(in_u) * left
        return v, i, u

    def next_look_s(self, seconds: float) -> float:
        """Return the latest time after this one that misses no turn of the curves."""
        ringing = self._rates[1]
        if ringing.imag and ringing.real * seconds > _DIED_AWAY:
            return seconds + _RADIANS_A_LOOK / abs(ringing)
        return 2 * seconds + _RADIANS_A_LOOK / sorted(map(abs, self._rates))[1]


def _cubic_roots(p: float, q: float, r: float) -> tuple[complex, complex, complex]:
    """Solve s³ + p·s² + q·s + r = 0, for positive coefficients. The first root is real.

    Cardano's formula would lose the slow roots, which can be a billionth of the fast one. Newton's
    method closes in steadily from the side of the inflection that has a root.
    """
    inflection = -p / 3
    root = -p if ((inflection + p) * inflection + q) * inflection + r > 0 else 0.0
    for _ in range(60):
        step = (((root + p) * root + q) * root + r) / ((3 * root + 2 * p) * root + q)
        root -= step
        if abs(step) < -1e-8 * root:
            break
    # The other two solve s² + total·s + product = 0. Each form below avoids a cancellation.
    product = -r / root
    total = (product - q) / root if root * root > product else p + root
    discriminant = total * total - 4 * product
    fast = -(total + (discriminant**0.5 if discriminant >= 0 else cmath.sqrt(discriminant))) / 2
    return root, fast, product / fast

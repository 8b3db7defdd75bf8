"""The switches and diodes around a converter's inductor, averaged over one switching period.

Throughout, `v` is the input capacitor's voltage, `i` the inductor's mean current, and `u` the
output capacitor's voltage. The current either flows all through the period, or stops in each.
"""

from math import inf
from typing import NamedTuple

from pvpeak.sim.rig import StageSpec

MARGIN_A = 2e-4  # a mode holds this far past its edge, so that the circuit does not chatter there


class Continuous(NamedTuple):
    """L·di/dt = input_share·v - output_share·u - drop_v - R·i, for i from `low_a` to `high_a`."""

    input_share: float  # of the period, for which the inductor is joined to the input
    output_share: float
    drop_v: float  # the diodes' mean
    low_a: float
    high_a: float
    ripple_a: float  # from the mean to the peak


class Discontinuous(NamedTuple):
    """The current starts from zero in each period, so the voltages alone decide it.

    It holds until input_share·v - output_share·u has risen by `room_up_v`, or fallen by
    `room_down_v`.
    """

    input_share: float
    output_share: float
    room_up_v: float
    room_down_v: float


class Pulses(NamedTuple):
    """The currents of discontinuous conduction."""

    input_a: float
    output_a: float
    inductor_a: float
    peak_a: float


class Switches:
    blocking_diode = True  # between the output capacitor and the battery

    def __init__(self, spec: StageSpec) -> None:
        assert spec.inductor_h is not None
        self.duty = 0.0
        self.enabled = False
        self._diode_v, self._ohms = spec.diode_v, spec.resistance_ohm
        self._amps_per_v = 1 / (spec.pwm_hz * spec.inductor_h)  # gained in a whole period
        self._dead_share = spec.dead_time_s * spec.pwm_hz

    def mode(self, v: float, i: float, u: float) -> Continuous | Discontinuous:
        raise NotImplementedError

    def pulses(self, v: float, u: float) -> Pulses:
        raise NotImplementedError

    def _rise_a(self, on_v: float, on_share: float) -> float:
        """Return the current gained from zero, with this voltage on for this share of a period."""
        gain = on_share * self._amps_per_v
        return on_v * gain / (1 + self._ohms * gain / 2) if on_v > 0 else 0.0

    def _triangle(self, on_v: float, off_v: float) -> tuple[float, float]:
        """Return a pulse's peak, and the share of the period that it takes to fall to zero."""
        peak_a = self._rise_a(on_v, self.duty)
        fall_a = (off_v + self._ohms * peak_a / 2) * self._amps_per_v
        off_share = 1 - self.duty
        return peak_a, peak_a / fall_a if peak_a < fall_a * off_share else off_share

    def _diode_mode(
        self, on_v: float, off_v: float, i: float, input_share: float, output_share: float
    ) -> Continuous | Discontinuous:
        """One switch drives the current up with `on_v`, and a diode lets it fall with `off_v`."""
        duty = self.duty
        edge_a = self._rise_a(on_v, duty) / 2  # the mean at which the ripple just reaches zero
        drive_v = duty * on_v - (1 - duty) * off_v - self._ohms * edge_a
        if drive_v < 0 and i <= edge_a + MARGIN_A:
            return Discontinuous(input_share, output_share, -drive_v, inf)
        ripple_a = self._ripple_a(edge_a, off_v, i)
        drop_v = (1 - duty) * self._diode_v
        low_a = min(i, edge_a) - MARGIN_A
        return Continuous(input_share, output_share, drop_v, low_a, inf, ripple_a)

    def _ripple_a(self, edge_a: float, off_v: float, i: float) -> float:
        """While the mean is on the move, the ripple about it is that of the lesser slope."""
        fall_a = (off_v + self._ohms * i) * (1 - self.duty) * self._amps_per_v / 2
        return max(0.0, min(edge_a, fall_a))


class BoostSwitches(Switches):
    """With no duty, the diode still conducts from a panel that is above the battery."""

    blocking_diode = False

    def mode(self, v: float, i: float, u: float) -> Continuous | Discontinuous:
        return self._diode_mode(v, u + self._diode_v - v, i, 1.0, 1 - self.duty)

    def pulses(self, v: float, u: float) -> Pulses:
        peak_a, fall_share = self._triangle(v, u + self._diode_v - v)
        mean_a = peak_a * (self.duty + fall_share) / 2
        return Pulses(mean_a, peak_a * fall_share / 2, mean_a, peak_a)


class BuckSwitches(Switches):
    """A high switch and a freewheeling diode."""

    def mode(self, v: float, i: float, u: float) -> Continuous | Discontinuous:
        if i < -2 * MARGIN_A or (i <= MARGIN_A and u > v + self._diode_v):
            # Backwards, through the high switch or its body diode.
            drop_v = -(1 - self.duty) * self._diode_v
            return Continuous(1.0, 1.0, drop_v, -inf, max(i, 0.0) + MARGIN_A / 2, 0.0)
        return self._diode_mode(v - u, u + self._diode_v, i, self.duty, 1.0)

    def pulses(self, v: float, u: float) -> Pulses:
        peak_a, fall_share = self._triangle(v - u, u + self._diode_v)
        mean_a = peak_a * (self.duty + fall_share) / 2
        return Pulses(peak_a * self.duty / 2, mean_a, mean_a, peak_a)


class SyncBuckSwitches(BuckSwitches):
    """Two switches, which conduct both ways. When it is not enabled, their body diodes remain.

    In each dead time a forward current takes the low diode, and a backward one the high diode. So
    the pulse is shorter while the current is forward all through the period, and longer while it is
    backward. A ripple that goes both ways leaves it as it is. Where the ripple just reaches zero,
    the current stops in the dead time.
    """

    def mode(self, v: float, i: float, u: float) -> Continuous | Discontinuous:
        if not self.enabled:
            return super().mode(v, i, u)
        duty = self.duty
        dead = min(self._dead_share, duty) if duty < 1 else 0.0
        edge_a = self._rise_a(v - u, duty - dead) / 2
        ripple_a = self._ripple_a(edge_a, u, i)
        if not dead:
            return Continuous(duty, 1.0, 0.0, -inf, inf, ripple_a)
        drop_v = 2 * dead * self._diode_v
        both_ways_v = duty * v - u - self._ohms * edge_a
        forward_v = both_ways_v - dead * v - drop_v
        # Within this much of the edge, the dead time itself brings the current to zero.
        reach_a = MARGIN_A + abs(v) * dead * self._amps_per_v / 4
        if i > edge_a + reach_a or (i >= edge_a - reach_a and forward_v >= 0):
            return Continuous(duty - dead, 1.0, drop_v, min(i, edge_a) - MARGIN_A, inf, ripple_a)
        if i < -edge_a - reach_a:
            return Continuous(min(1, duty + dead), 1.0, -drop_v, -inf, reach_a - edge_a, ripple_a)
        if i < edge_a - reach_a or both_ways_v <= 0:
            low_a, high_a = -edge_a - reach_a - MARGIN_A, max(i, edge_a) + MARGIN_A
            return Continuous(duty, 1.0, 0.0, low_a, high_a, ripple_a)
        return Discontinuous(duty, 1.0, -forward_v, both_ways_v)

    def pulses(self, v: float, u: float) -> Pulses:
        if not self.enabled or v <= u:
            return super().pulses(v, u)
        mean_a = self._rise_a(v - u, max(0.0, self.duty - self._dead_share)) / 2
        return Pulses(mean_a * (u + self._ohms * mean_a) / v, mean_a, mean_a, 2 * mean_a)


SWITCHES: dict[str, type[Switches]] = {
    "buck": BuckSwitches,
    "sync-buck": SyncBuckSwitches,
    "boost": BoostSwitches,
}

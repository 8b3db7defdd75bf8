"""The direct method: infer the light from each reading, and go to the model's peak in that light.

The temperature and the model's error change slowly, so they are looked after once a tick.
"""

import micropython
from micropython import const

from mppt.diode import REFERENCE, SENSITIVITY, UNIT, Z_PER_OFFSET, infer_light, solve_peak
from mppt.fixed import clamp, fraction, log
from mppt.lazy import lazy
from mppt.model import OWN_MODEL_REACH
from mppt.trackers.direct.correction import Correction
from mppt.trackers.direct.probe import Probe
from mppt.trackers.direct.thermometer import COLDEST_Q14, HOTTEST_Q14, Thermometer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

# A probe is due when the correction's variance passes this. Noisier readings are probed less often
# and further. The noise is the light's third difference, in 1/4096 of the light.
_PROBE_VARIANCE = const(5000)  # Q22
_PROBE_VARIANCE_PER_NOISE = const(200)
_NARROWEST_PROBE_Q8 = const(90)  # of the diode's a: 2 % of a silicon panel's voltage
_WIDEST_PROBE_Q8 = const(256)
_MOST_NOISE = const(1024)
_LEAST_HOP_Q8 = const(128)
# On a few cells the sensor's steps of 4 mV pass for hops, and would show a knee that is too sharp.
_FEW_CELLS_UNIT = const(1024)
_NO_HOP_Q8 = const(1024)
# A slow stage's probes last longer and cost more, so they are kept apart by some ticks.
_REST_PER_HOLD = const(10)
_LONGEST_REST_TICKS = const(80)
# In a small, noisy current, one with this many times the variance of what is known already has
# cost more than it taught.
_USELESS_PROBE = const(4)
_DROWNING_NOISE = const(384)
_REST_AFTER_USELESS_TICKS = const(240)

_ALIGNED_Q12 = const(40)  # 1 % of the light
# How far in z a panel's knee is from its own model's: 0.45, and 0.6 for each factor e of light.
_TOLERANCE_Q12 = const(1840)
_TOLERANCE_PER_DIMNESS = const(10)
_DIMMEST_VERDICT_Q8 = const(512)  # in under 1/7 of its light, no model is expected to be right
_SWINGING_TICKS = const(6)
_PROBES_ERROR_DK = const(100)  # in the temperature, beyond that of a check


class Follower:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.thermometer = Thermometer(model)
        self.correction = Correction()
        self.light_q16 = self.peak_mv = self._rest_ticks = self._swings = 0
        self.probe_wanted = False
        self._slots = model.slots
        self._count_q16 = 65536 // model.slots[REFERENCE] + 1  # the light of one count
        self._least_hop_q8 = _NO_HOP_Q8 if model.slots[UNIT] < _FEW_CELLS_UNIT else _LEAST_HOP_Q8
        self._offset_q14 = 0  # the temperature offset that stands for heat and softening together
        self.probe = Probe(model, self._count_q16)
        if model.settling_steps:
            self.probe = lazy("trackers.direct.slow_probe", "SlowProbe")(model, self._count_q16)

    @micropython.native
    def step(self, mv: int, counts: int) -> int:
        slots, probe, offset_q14 = self._slots, self.probe, self._offset_q14
        self.light_q16 = light_q16 = infer_light(slots, mv, counts, offset_q14)
        probe.take(light_q16, slots[SENSITIVITY])
        self.peak_mv = peak_mv = solve_peak(slots, light_q16, offset_q14)
        target_mv = peak_mv + probe.offset_mv
        return target_mv if target_mv > 0 else 1

    def tick(self) -> None:
        """Follow the sun's heating, and the change of the light."""
        heating_q24 = self.thermometer.heat(self.light_q16)
        self.correction.tick(self.light_q16, heating_q24 * self._slots[Z_PER_OFFSET] >> 12)
        self._update_offset()
        self._swings = self._swings + 1 if self.probe.light_swung() else max(0, self._swings - 1)

    def plan_probe(self, mv: int) -> None:
        """Ask for a probe if the correction has grown unsure."""
        correction, probe = self.correction, self.probe
        noise = self._noise()
        probe.hop_q8 = self._least_hop_q8 + (noise >> 2)  # noise moves the target too
        unsure = correction.variance > _PROBE_VARIANCE + _PROBE_VARIANCE_PER_NOISE * noise
        if self._rest_ticks:
            self._rest_ticks -= 1
        elif unsure or correction.suspect_q12 or self.probe_wanted:
            self._request_probe(noise, mv)

    def _noise(self) -> int:
        return min(_MOST_NOISE, fraction(self.probe.roughness_q21 >> 5, self.light_q16))

    def _request_probe(self, noise: int, mv: int) -> None:
        width_q8 = min(_WIDEST_PROBE_Q8, _NARROWEST_PROBE_Q8 + noise)
        self.probe_wanted = False
        self._rest_ticks = min(_LONGEST_REST_TICKS, _REST_PER_HOLD * (self.probe.hold_steps - 1))
        self.probe.request((width_q8 * self._slots[UNIT] >> 11) + 1, mv - self.peak_mv)

    def learn(self) -> None:
        """Take a finished probe's result."""
        probe = self.probe
        if probe.moved():
            variance = probe.variance()
            is_useless = variance > _USELESS_PROBE * self.correction.variance
            if is_useless and probe.hold_steps > 1 and self._noise() > _DROWNING_NOISE:
                self._rest_ticks = _REST_AFTER_USELESS_TICKS
            self._warm(self.correction.measure(probe.error_q12(), variance))
            self._update_offset()
        probe.clear()

    def coast(self, counts: int) -> None:
        """Keep up with the sun's heating for a tick in which the model is not in use."""
        self.thermometer.heat(infer_light(self._slots, 0, counts, 0))

    def take_loaded(self, mv: int, counts: int) -> None:
        """Take the reading of an open-circuit check that was made with the output on."""
        self.light_q16 = infer_light(self._slots, mv, counts, self.thermometer.offset_q14)
        # At far too high a temperature, the diode would swamp this reading too.
        self.light_q16 = min(self.light_q16, 2 * self._count_q16 * max(0, counts))

    def align(self, open_mv: int, open_counts: int) -> bool:
        """Take one Newton step to the temperature that puts both readings on one curve.

        Return True once it is there.
        """
        open_q16 = infer_light(self._slots, open_mv, open_counts, self.thermometer.offset_q14)
        error_q12 = log(self.light_q16) - log(open_q16)
        self._warm(error_q12)
        return abs(error_q12) < _ALIGNED_Q12

    def begin(self) -> None:
        """Go on from a finished alignment."""
        self.thermometer.begin(self.light_q16)
        self.correction.restart(self.light_q16)
        self.probe.interrupt()
        self._swings = 0
        self._update_offset()

    def disagrees(self) -> bool:
        """Return whether the last check and the probes since show another panel than the model."""
        dimness_q8 = self.correction.dimness_q8
        if dimness_q8 > _DIMMEST_VERDICT_Q8 or self.is_outgrown():
            return False
        tolerance_q12 = _TOLERANCE_Q12 + _TOLERANCE_PER_DIMNESS * abs(dimness_q8)
        return abs(self.correction.knee_q12()) > tolerance_q12 or self._is_implausible(0)

    def is_outgrown(self) -> bool:
        """Return whether this is the board's own model, from much weaker light than the present."""
        return self.model.is_own and self.light_q16 > OWN_MODEL_REACH << 16

    def is_swinging(self) -> bool:
        """Return whether the light swings as no sky does: the model's peak is past open circuit."""
        return self._swings >= _SWINGING_TICKS

    def is_lost(self) -> bool:
        """Return whether it takes a temperature that no panel has."""
        if not COLDEST_Q14 < self._offset_q14 < HOTTEST_Q14:
            return True
        is_bright = self.correction.dimness_q8 <= _DIMMEST_VERDICT_Q8
        return is_bright and self._is_implausible(_PROBES_ERROR_DK)

    def _is_implausible(self, margin_dk: int) -> bool:
        rise_dk, model = self.thermometer.rise_dk(), self.model
        return rise_dk < model.coldest_dk - margin_dk or rise_dk > model.hottest_dk + margin_dk

    def _warm(self, z_q12: int) -> None:
        self.thermometer.warm((z_q12 << 12) // self._slots[Z_PER_OFFSET])

    def _update_offset(self) -> None:
        softening_q14 = (self.correction.softening_q12 << 2) // self._slots[Z_PER_OFFSET]
        offset_q14 = self.thermometer.offset_q14 + softening_q14
        self._offset_q14 = clamp(offset_q14, COLDEST_Q14, HOTTEST_Q14)

"""The direct method: infer the light from each reading, and go to the model's peak in that light.

Temperature needs a second point on the curve. So now and then one step is spent a little above the
peak. The mean of the readings on either side cancels a changing sky, and what is left is the error
in the diode's current. Probes go upwards, where they learn more for the energy that they cost, and
where they cannot raise the current past a limit.
"""

from micropython import const

from mppt.diode import REFERENCE, SENSITIVITY, UNIT, Z_PER_OFFSET, infer_light, solve_peak
from mppt.fixed import clamp, log
from mppt.trackers.direct.thermometer import Thermometer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

HOLDING = const(0)
_AWAY = const(1)
_BACK = const(2)

# Noisier readings are probed less often and further. Noise is in 1/4096 of the light.
_PROBE_VARIANCE = const(10_000)
_PROBE_VARIANCE_PER_NOISE = const(830)
_PROBE_Q8 = const(128)  # in units of the diode's a
_PROBE_PER_NOISE = const(3)
_WIDEST_PROBE_Q8 = const(384)
_ROUGHEST = const(1 << 23)
_NOISE_READINGS = const(16)  # before the first probe, which is judged against their scatter


class Follower:
    def __init__(self, model: Model) -> None:
        self.thermometer = Thermometer(model)
        self.light_q16 = 0
        self.peak_mv = 0
        self.surprise_q12 = 0  # a confirmed outlier, for the caller to take and clear
        self.probe_wanted = False
        self._slots = model.slots
        self._count_q16 = 65536 // model.slots[REFERENCE] + 1
        self._roughness = 0  # 32 times the mean size of the light's second difference
        self._noise_readings = 0
        self._noise = self._second_difference = self._last_light_q16 = 0
        self._unprobed = self._probed = 0  # the sensitivity before a probe, and in it
        self.interrupt()

    def interrupt(self) -> None:
        self.phase = HOLDING
        self._run = 0  # readings in a row that can be compared

    def coast(self, counts: int) -> None:
        """Keep up with the sun's heating for a tick in which the model is not in use."""
        self.thermometer.tick(infer_light(self._slots, 0, counts, 0), self._slots[Z_PER_OFFSET])

    def align(self, mv: int, counts: int, open_mv: int, open_counts: int) -> bool:
        """Move the temperature towards the one that puts both readings on one curve.

        Return True once it is there. One iteration a call keeps the control step short.
        """
        # At far too high a temperature the diode would swamp the loaded reading too.
        self.light_q16 = self._light(mv, counts)
        self.light_q16 = min(self.light_q16, 2 * self._count_q16 * (counts if counts > 0 else 0))
        error_q12 = -log(self._light(open_mv, open_counts)) + log(self.light_q16)
        self.thermometer.shift(error_q12, self._slots[Z_PER_OFFSET])
        self.thermometer.checked(self.light_q16)
        self.interrupt()
        return abs(error_q12) < 40

    def _light(self, mv: int, counts: int) -> int:
        return infer_light(self._slots, mv, counts, self.thermometer.temp_offset_q14)

    def step(self, mv: int, counts: int) -> int:
        temp_offset_q14 = self.thermometer.temp_offset_q14
        light = infer_light(self._slots, mv, counts, temp_offset_q14)
        # With the right temperature the light is smooth, wherever on the curve it was read.
        self._second_difference = 2 * self.light_q16 - self._last_light_q16 - light
        self._last_light_q16 = self.light_q16
        self.light_q16 = light
        if self.phase == _AWAY:
            self.phase = _BACK
            self._probed = self._slots[SENSITIVITY]
            return self.peak_mv
        self.peak_mv = solve_peak(self._slots, light, temp_offset_q14)
        if self.phase == _BACK:
            self._learn()
        elif self._run < 2:
            self._run += 1
        elif self._noise_readings < _NOISE_READINGS:
            self._noise_readings += 1
            self._roughness += (
                min(abs(self._second_difference), _ROUGHEST >> 5) * 32 // _NOISE_READINGS
            )
        elif self.probe_wanted:
            return self._probe(mv)
        else:
            self._follow_noise()
        return self.peak_mv

    def tick(self) -> None:
        """Let the thermometer's time go by, and ask for a probe if it has grown unsure."""
        thermometer = self.thermometer
        thermometer.tick(self.light_q16, self._slots[Z_PER_OFFSET])
        self._noise = min(1024, self._roughness * 80 // (self.light_q16 + 1))
        if thermometer.variance > _PROBE_VARIANCE + _PROBE_VARIANCE_PER_NOISE * self._noise:
            self.probe_wanted = True

    def _probe(self, mv: int) -> int:
        self.phase = _AWAY
        self._unprobed = self._slots[SENSITIVITY]
        width_q8 = min(_WIDEST_PROBE_Q8, _PROBE_Q8 + _PROBE_PER_NOISE * self._noise)
        # A stage at its full duty holds the panel above the peak.
        return max(self.peak_mv, mv) + (width_q8 * self._slots[UNIT] >> 11)

    def _follow_noise(self) -> None:
        roughness = self._roughness
        size = self._second_difference if self._second_difference > 0 else -self._second_difference
        most = (roughness >> 3) + self._count_q16  # one step in the light must not pass for noise
        roughness += (size if size < most else most) - (roughness >> 5)
        self._roughness = roughness if roughness < _ROUGHEST else _ROUGHEST

    def _learn(self) -> None:
        self.interrupt()
        slots = self._slots
        reach = 2 * self._probed - self._unprobed - slots[SENSITIVITY]
        if reach >= 8:  # or else the stage did not move
            # A deviation is 1.25 mean sizes, and the probed reading is noisier than the rest. On a
            # single cell the voltage's steps of 4 mV count too, the more the steeper the curve.
            deviation = (self._roughness * 3 >> 6) + 2 * self._count_q16
            deviation = _ratio_q12(deviation + self._probed * 16 // slots[UNIT], reach)
            self.surprise_q12 = self.thermometer.measure(
                _ratio_q12(-self._second_difference, reach), deviation, slots[Z_PER_OFFSET]
            )
        self.probe_wanted = self.thermometer.suspect_q12 != 0


def _ratio_q12(value: int, unit: int) -> int:
    """Return value / unit, held within ±1."""
    value = clamp(value, -unit, unit)
    if unit > 65535:
        return (value << 6) // (unit >> 6)
    return (value << 12) // unit

"""Tenfold jumps of light on an emulated board, timed by the emulator's own clock."""

import random

from tests.firmware.charging.packs import maximum_v

_JUMPS = 16
_START_S = 4.0  # for the probe's first reading, and the soft start
_WATCHED_S = 0.12
_SAMPLE_S = 0.0002


class LightJumps:
    """`over_s` has the time from each jump to the last moment with the battery over its maximum."""

    def __init__(self, pico, plant):
        self.over_s, self.finished = [], False
        self._pico, self._plant = pico, plant
        self._script = self._play()
        with pico.lock:
            self._alarm = pico.chip.clock.create_alarm(self._go_on)
            self._go_on()

    def _go_on(self):
        self._plant.advance(self._pico.seconds * 1e6)
        if wait_s := next(self._script, None):
            self._alarm.schedule(wait_s * 1e9)

    def _play(self):
        """Yield each time to wait."""
        draw, most_v = random.Random(0), maximum_v(self._plant.rig)
        self._dim(0.1)
        yield _START_S
        for _ in range(_JUMPS):
            yield draw.uniform(1, 1.5)  # to any moment within a step
            self._dim(1)
            jumped_s = last_over_s = self._pico.seconds
            while self._pico.seconds < jumped_s + _WATCHED_S:
                yield _SAMPLE_S
                if self._plant.battery.volts > most_v:
                    last_over_s = self._pico.seconds
            self.over_s.append(last_over_s - jumped_s)
            self._dim(0.1)
        self.finished = True

    def _dim(self, share):
        self._plant.dimming = share
        self._plant.disturbed()

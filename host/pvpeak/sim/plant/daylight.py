"""The light on the panel as time passes: the weather, a fault's dimming, and a lamp's flicker."""

from math import inf, sin, tau

from pvpeak.sim.rig import LampSpec
from pvpeak.weather.weather import Weather

_USUAL_LOOK_US = 15_000  # a calm sky is looked at no more often than this
_CLOSEST_LOOK_US = 1_000
_CALM_SHARE, _CALM_W_M2 = 0.03, 2.0  # a greater change between two looks is followed more closely
_LOOKS_A_RIPPLE = 16


class Daylight:
    """It holds one light at a time: that of the end of the span of time asked for."""

    def __init__(self, weather: Weather, lead_s: float, repeat: bool) -> None:
        self.dimming = 1.0
        self.looked_us = 0.0
        self.next_look_us = 0.0
        self._weather, self._lead_s = weather, lead_s
        self._period_s = weather.duration_s if repeat else inf
        self.lights, self.air_c = self._at(0.0)

    def look(self, now_us: float, end_us: float) -> float:
        """Take the light for a span from now. Return its end, sooner if the light moves fast."""
        wanted_us = end_us
        lights, air_c = self._at(end_us)
        while end_us - now_us > _CLOSEST_LOOK_US and self._is_far(lights):
            end_us = (now_us + end_us) / 2
            lights, air_c = self._at(end_us)
        calm = end_us == wanted_us and not self._is_far(lights)
        self.lights, self.air_c, self.looked_us = lights, air_c, end_us
        self.next_look_us = end_us + _USUAL_LOOK_US if calm else end_us
        return end_us

    def _is_far(self, lights: list[float]) -> bool:
        for light, before in zip(lights, self.lights, strict=True):
            if abs(light - before) > _CALM_SHARE * before + _CALM_W_M2:
                return True
        return False

    def _at(self, time_us: float) -> tuple[list[float], float]:
        lights, air_c = self._weather.at(max(0.0, time_us / 1e6 - self._lead_s) % self._period_s)
        if self.dimming != 1:
            lights = [light * self.dimming for light in lights]
        return lights, air_c


class Lamp:
    """A sine on top of the light, which is followed in short steps."""

    def __init__(self, spec: LampSpec) -> None:
        self.longest_step_us = 1e6 / spec.flicker_hz / _LOOKS_A_RIPPLE
        self._flicker = spec.flicker
        self._radians_per_us = tau * spec.flicker_hz / 1e6

    def mean_share(self, start_us: float, end_us: float) -> float:
        """Return the light over this span, as a share of its mean."""
        middle = self._radians_per_us * (start_us + end_us) / 2
        half_span = self._radians_per_us * (end_us - start_us) / 2
        return 1 + self._flicker * sin(middle) * sin(half_span) / half_span

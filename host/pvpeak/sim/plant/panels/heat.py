"""The cells' temperature: warmed by the light, and cooled by still air or by a gusty wind."""

import random
from math import exp, sqrt

from pvpeak.sim.rig.panel import PanelSpec

# Faiman's heat balance, with a heat capacity.
_CAPACITY_J_M2_K = 11_000.0
_STILL_W_M2_K = 25.0
_PER_WIND_W_M2_K = 6.84

_MODULES_WIND_M_S = 2.0  # a measured module stands in this wind, unless the rig gives another
_GUST_SHARE = 0.4  # the wind's standard deviation over its mean
_GUST_MEMORY = exp(-1 / 30)  # from one second to the next: a gust lasts about half a minute


def rise_k(spec: PanelSpec, light: float) -> float:
    """Return how far above the air the cells settle in this light, in the mean wind."""
    wind = _mean_wind(spec)
    return spec.heating_k_per_w_m2 * light if wind is None else light / _cooling(wind)


class Heat:
    def __init__(self, spec: PanelSpec, lights: list[float], air_c: float, seed: int = 0) -> None:
        self.temps_c = [air_c + rise_k(spec, light) for light in lights]
        self._k_per_w_m2, self._lag_s = spec.heating_k_per_w_m2, spec.thermal_lag_s
        self._mean_wind = _mean_wind(spec)
        self._gauss = random.Random(f"wind {seed}").gauss
        self._gust = 0.0  # in standard deviations
        self._until_gust_s = 0.0

    def advance(self, seconds: float, lights: list[float], air_c: float) -> None:
        if self._mean_wind is not None:
            # The wind changes on the second, so that every tracker meets the same gusts.
            self._until_gust_s -= seconds
            while self._until_gust_s <= 0:
                self._until_gust_s += 1
                self._blow(self._mean_wind)
        approach = 1 - exp(-seconds / self._lag_s)
        temps_c = self.temps_c
        for index, light in enumerate(lights):
            temps_c[index] += (air_c + self._k_per_w_m2 * light - temps_c[index]) * approach

    def _blow(self, mean_wind: float) -> None:
        self._gust = _GUST_MEMORY * self._gust + self._gauss(0.0, sqrt(1 - _GUST_MEMORY**2))
        cooling = _cooling(max(0.0, mean_wind * (1 + _GUST_SHARE * self._gust)))
        self._k_per_w_m2, self._lag_s = 1 / cooling, _CAPACITY_J_M2_K / cooling


def _mean_wind(spec: PanelSpec) -> float | None:
    return _MODULES_WIND_M_S if spec.wind_m_s is None and spec.is_module else spec.wind_m_s


def _cooling(wind_m_s: float) -> float:
    return _STILL_W_M2_K + _PER_WIND_W_M2_K * wind_m_s

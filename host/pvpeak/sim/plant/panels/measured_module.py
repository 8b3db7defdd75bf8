"""A module whose Isc, Voc, Imp and Vmp were measured at many lights and temperatures.

Each is smoothed by least squares on 1, ln G, ln² G, T and T·ln G. In every condition the curve is
a diode curve through those points, with its peak at Vmp. No law of physics joins one condition to
the next, so no tracker's model can be right by construction.
"""

from collections.abc import Sequence
from math import exp, log

from pvpeak.sim.plant.panels.cells import Circuit

# The weights of the five terms, for each of Isc and Imp per sun, Voc and Vmp.
Weights = Sequence[Sequence[float]]

# The smoothing is not trusted far beyond the measurements, so its terms are held at these limits.
_DIMMEST_W_M2, _BRIGHTEST_W_M2 = 60.0, 1400.0
_COLDEST_C, _HOTTEST_C = -30.0, 90.0
_TWILIGHT_W_M2 = 10.0  # below this the diode stays as it is, so that Voc falls to 0 in the dark

# Four conditions leave one of the five parameters free. So a is chosen to leave some of the loss
# at the peak to the shunt, and some to the series resistance, as in a real module.
_DIODE_SHARE = 0.8  # of the current that is lost at the peak, at most
_LEAST_KNEE_WIDTH = 3.2  # Voc - Vmp, in units of a
_MOST_ITERATIONS = 40
_TOLERANCE = 1e-3  # of a


def terms(light: float, temp_c: float) -> tuple[float, ...]:
    log_suns = log(min(max(light, _DIMMEST_W_M2), _BRIGHTEST_W_M2) / 1000)
    warmer = min(max(temp_c, _COLDEST_C), _HOTTEST_C) - 25
    return 1.0, log_suns, log_suns * log_suns, warmer, warmer * log_suns


class MeasuredModule:
    """A `Law`: call it for the circuit at an irradiance and a temperature."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._drop_v = 0.0  # across the series resistance at the last peak: the next one's guess

    def __call__(self, light: float, temp_c: float) -> Circuit:
        _, x, xx, t, tx = terms(light, temp_c)
        i_sc, i_mp, v_oc, v_mp = [
            w0 + w1 * x + w2 * xx + w3 * t + w4 * tx for w0, w1, w2, w3, w4 in self._weights
        ]
        # Far from the measurements the smoothed points can be ones that no curve passes through.
        i_mp = min(max(i_mp, 0.55 * i_sc), 0.98 * i_sc)
        v_mp = min(max(v_mp, 0.55 * v_oc), 0.92 * v_oc)
        a = min(_DIODE_SHARE * (i_sc - i_mp) * v_mp / i_mp, (v_oc - v_mp) / _LEAST_KNEE_WIDTH)

        lit = max(light, _TWILIGHT_W_M2)
        suns = lit / 1000
        photocurrent, dark, a, series, shunt = through_points(
            i_sc * suns, i_mp * suns, v_oc, v_mp, a, self._drop_v
        )
        self._drop_v = series * i_mp * suns
        return photocurrent * light / lit, dark, a, series, shunt


def through_points(
    i_sc: float, i_mp: float, v_oc: float, v_mp: float, a: float, drop_v: float = 0.0
) -> Circuit:
    """Return the circuit with this a and these key points. `drop_v` is a guess at Imp·Rs."""
    most_drop_v = 0.8 * (v_oc - v_mp)
    next_drop_v = min(drop_v, most_drop_v)
    for _ in range(_MOST_ITERATIONS):
        drop_v = next_drop_v
        # How far below open circuit the junction is, at short circuit and at the peak.
        short_v, peak_v = v_oc - drop_v * i_sc / i_mp, v_oc - v_mp - drop_v
        short_share, peak_share = 1 - exp(-short_v / a), 1 - exp(-peak_v / a)
        # I = diode·share + shunt·volts holds at both, where `diode` is its current at Voc.
        determinant = short_share * peak_v - peak_share * short_v
        shunt = max(0.0, (short_share * i_mp - peak_share * i_sc) / determinant)
        diode = (i_mp - shunt * peak_v) / peak_share
        # At the peak, the junction's conductance is Imp / (Vmp - Imp·Rs).
        wanted = i_mp / (v_mp - drop_v) - shunt
        step_v = a * log(wanted * a / (diode * (1 - peak_share)))
        next_drop_v = min(max(drop_v + step_v, 0.0), most_drop_v)
        if abs(next_drop_v - drop_v) < _TOLERANCE * a:
            break
    dark = diode * exp(-v_oc / a)
    return diode - dark + shunt * v_oc, dark, a, drop_v / i_mp, shunt

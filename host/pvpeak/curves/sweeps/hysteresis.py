"""Telling hysteresis from a change of light, in a forward and a reverse sweep of one device."""

import math
from dataclasses import replace

from pvpeak.curves.curve import FORWARD, REVERSE, Curve
from pvpeak.errors import Notice

_LEAST_POWER_DIFFERENCE = 0.02
_SAME_CURRENT = 0.1  # hysteresis may shift Isc a little too


def hysteresis_warning(curves: list[Curve], taken: Curve) -> Notice | None:
    """Compare `taken` with the sweep in the other direction that it is paired with, if any."""
    first = (taken.sweep - 1) // 2 * 2  # sweeps 1 and 2 are a pair, then 3 and 4
    pair = [curve for curve in curves[first : first + 2] if curve.lit and curve.power_max > 0]
    by_direction = {curve.direction: curve for curve in pair}
    if by_direction.keys() != {FORWARD, REVERSE}:
        return None
    forward, reverse = by_direction[FORWARD], by_direction[REVERSE]
    power_change = abs(math.log(forward.power_max / reverse.power_max))
    current_change = abs(math.log(_short_circuit(forward) / _short_circuit(reverse)))
    # A change of light would move the current as much as the power.
    if current_change > _SAME_CURRENT or power_change - current_change < _LEAST_POWER_DIFFERENCE:
        return None
    unit = "W/cm²" if taken.per_cm2 else "W"
    return Notice(
        f"The device shows hysteresis: under the same light, the forward sweep peaks at "
        f"{forward.power_max:.4g} {unit} and the reverse one at {reverse.power_max:.4g} {unit}. "
        "For its steady state, sweep more slowly, until the two agree.",
        "hysteresis",
    )


def with_shape_explained(curves: list[Curve], curve: Curve) -> Curve:
    """Hysteresis can put a hump in a sweep. Where it did, say so, and do not blame the light."""
    others = tuple(warning for warning in curve.warnings if warning.code != "not-a-curve")
    if len(others) < len(curve.warnings) and (hysteresis := hysteresis_warning(curves, curve)):
        return replace(curve, warnings=(*others, hysteresis))
    return curve


def _short_circuit(curve: Curve) -> float:
    """Return the current of the point that delivers power at the lowest voltage."""
    inside = (curve.voltage >= 0) & (curve.current > 0)
    return float(curve.current[inside][curve.voltage[inside].argmin()])

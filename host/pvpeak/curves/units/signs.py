"""Making current positive where the panel delivers power, whichever way the file counts it."""

from dataclasses import replace

from pvpeak.curves.columns.points import Points
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import correlation, signs


def with_delivered_power(points: Points, remarks: Remarks) -> Points:
    trend = _trend_within_groups(points) if len(points.groups) > 1 else None
    voltage_sign, current_sign = signs(points.voltage, points.current, trend)
    changed = [
        name for name, sign in (("voltage", voltage_sign), ("current", current_sign)) if sign < 0
    ]
    said = f"{' and '.join(changed)} reversed" if changed else "as in the file"
    remarks.note("signs", f"Signs: {said}")
    return replace(
        points,
        voltage=voltage_sign * points.voltage + 0.0,  # adding 0 turns -0.0 into 0.0
        current=current_sign * points.current + 0.0,
    )


def _trend_within_groups(points: Points) -> float:
    """More light raises both voltage and current, which would hide how each curve falls."""
    voltage, current = points.voltage.copy(), points.current.copy()
    for group in points.groups:
        voltage[group.members] -= voltage[group.members].mean()
        current[group.members] -= current[group.members].mean()
    return correlation(voltage, current)

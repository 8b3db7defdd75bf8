"""Making current positive where the panel delivers power, whichever way the file counts it."""

from dataclasses import replace

import numpy as np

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
    group_of = np.zeros(points.rows.size, int)
    for number, group in enumerate(points.groups):
        group_of[group.members] = number
    sizes = np.maximum(np.bincount(group_of), 1)
    voltage, current = (
        values - (np.bincount(group_of, values) / sizes)[group_of]  # less each group's mean
        for values in (points.voltage, points.current)
    )
    return correlation(voltage, current)

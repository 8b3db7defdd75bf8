"""Today's sweep, beside what the stored model expects of the panel."""

from typing import TYPE_CHECKING

import numpy as np

from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import BLUE, INK, ORANGE, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvpeak.device.health import Health

_POINTS = 300
_FINDINGS = {
    "lost-current": "too little current",
    "series-resistance": "more series resistance",
    "leak": "a leak",
    "shape": "the curve has another shape",
}


def draw_health(health: "Health") -> "Figure":
    verdict = ", ".join(_FINDINGS[name] for name in health.findings) or "no fault shows"
    figure = new_figure(7, 6, f"The panel's health: {verdict}")
    current_axes, power_axes = figure.subplots(2, sharex=True)
    sweep = health.sweep
    amps = PrefixedUnit.suiting(float(sweep.current.max()), "A")
    watts = PrefixedUnit.suiting(float((sweep.voltage * sweep.current).max()), "W")

    def draw(voltage: np.ndarray, current: np.ndarray, style: str, colour: str, label: str) -> None:
        looks = {"color": colour, "markersize": 3, "label": label}
        current_axes.plot(voltage, current * amps.factor, style, **looks)
        power_axes.plot(voltage, voltage * current * watts.factor, style, **looks)

    draw(sweep.voltage, sweep.current, "o", INK, "Measured")
    expected = health.expected.scaled(current=1 / (1 - (health.current_loss or 0.0)))
    for parameters, style, colour, label in (
        (health.fitted, "-", ORANGE, "Fitted"),
        (expected, "--", BLUE, "Stored model, in this light and heat"),
    ):
        voltage = np.linspace(0, parameters.key_points().v_oc, _POINTS)
        draw(voltage, parameters.current(voltage), style, colour, label)
    current_axes.set(ylabel=f"Current ({amps.name})", ylim=(0, None))
    power_axes.set(ylabel=f"Power ({watts.name})", ylim=(0, None))
    power_axes.set(xlabel="Voltage (V)", xlim=(0, None))
    return figure

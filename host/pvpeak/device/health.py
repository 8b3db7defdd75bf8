"""Comparing a new sweep with the stored model, to tell what has changed in the panel."""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from pvpeak.device.calibration import is_misfit
from pvpeak.device.client import BoardSweep
from pvpeak.device.fixed_model import FixedModel
from pvpeak.models import Array, Parameters

# A share of the power. Below this a change is within what a noisy, partial sweep can make up.
_NOTABLE_LOSS = 0.03
_NOTABLE_CURRENT_LOSS = 0.05  # few irradiance readings are better


@dataclass(frozen=True)
class Health:
    """Each loss is the share of today's peak power that undoing that change would bring back."""

    light: float
    warming_k: float
    resistance_series: float
    resistance_series_stored: float
    series_loss: float
    leak_loss: float
    current_loss: float | None  # known only from the irradiance, then and now
    findings: list[str]

    def to_dict(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if value is not None}


def compare(sweep: BoardSweep, model: FixedModel, irradiance: float | None) -> Health:
    """Fit light, temperature and the two resistances, keeping the stored diode."""
    stored = model.parameters()
    unit_ohm = stored.nNsVth / stored.photocurrent
    most_a = float(sweep.current.max())

    def panel(unknowns: Array) -> Parameters:
        light, warming, series, leak = unknowns.tolist()
        return replace(
            model.parameters(light, 100 * warming),
            resistance_series=series * unit_ohm,
            resistance_shunt=100 * unit_ohm / leak if leak else math.inf,
        )

    def errors(unknowns: Array) -> Array:
        return (panel(unknowns).current(sweep.voltage) - sweep.current) / most_a

    light = max(1e-3, most_a / stored.photocurrent)
    found = least_squares(
        errors,
        [light, 0.0, stored.resistance_series / unit_ohm + 0.01, 0.1],
        bounds=([1e-4, -1.2, 0, 0], [np.inf, 1.5, np.inf, np.inf]),
    ).x
    now, warming_k = panel(found), 100 * float(found[1])
    sound = model.parameters(float(found[0]), warming_k)
    peak_w = now.key_points().p_mp

    def loss(repaired: Parameters) -> float:
        return max(0.0, 1 - peak_w / repaired.key_points().p_mp)

    light = float(found[0]) / model.heat_gain(warming_k)
    health = Health(
        light,
        warming_k,
        now.resistance_series,
        stored.resistance_series,
        loss(replace(now, resistance_series=sound.resistance_series)),
        loss(replace(now, resistance_shunt=sound.resistance_shunt)),
        max(0.0, 1 - light * model.sun / irradiance) if irradiance and model.sun else None,
        [],
    )
    if is_misfit(sweep, now.current(sweep.voltage), tolerance=0.01):
        return replace(health, findings=["shape"])
    causes = {
        "lost-current": (health.current_loss or 0.0) > _NOTABLE_CURRENT_LOSS,
        "series-resistance": health.series_loss > _NOTABLE_LOSS,
        "leak": health.leak_loss > _NOTABLE_LOSS,
    }
    return replace(health, findings=[cause for cause, present in causes.items() if present])

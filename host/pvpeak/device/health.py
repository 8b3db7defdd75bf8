"""Comparing a new sweep with the stored model, to tell what has changed in the panel."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from pvpeak.device.calibration import is_misfit, trusted_sweep
from pvpeak.device.calibration.hysteresis import measure_hysteresis
from pvpeak.device.client import Board, BoardSweep
from pvpeak.device.fixed_model import FixedModel
from pvpeak.errors import DeviceError
from pvpeak.models import Array, Parameters

# Each finding's tolerance in the calibration's own light and heat, as a share. Below it, a change
# is within what a noisy, partial sweep can make up. Few irradiance readings are better than 5 %.
_LEAST_TOLERANCE = {"lost-current": 0.05, "series-resistance": 0.03, "leak": 0.03}
# In other conditions a healthy panel leaves its model, the more the lower its fill factor. So each
# tolerance grows by this much of (the lacking fill factor) · (the distance from the calibration).
# These cover NREL's measured modules from 100 to 1050 W/m², and from 15 to 65 °C.
_TOLERANCE_GROWTH = {"lost-current": 0.5, "series-resistance": 0.25, "leak": 1.0}
_IDEAL_FILL_FACTOR = 0.80
_LEAST_LACK = 0.02
_KELVIN_PER_DISTANCE = 30.0  # which count as much as a factor of e in the light
_SHAPE_TOLERANCE = 0.01  # of the current


@dataclass(frozen=True)
class Health:
    """Each loss is the share of today's peak power that undoing that change would bring back."""

    light: float
    warming_k: float
    series_loss: float
    leak_loss: float
    current_loss: float | None  # known only from the irradiance, then and now
    tolerances: dict[str, float]  # the loss above which each finding is reported
    findings: list[str]
    sweep: BoardSweep
    fitted: Parameters  # the stored diode, with the resistances that fit the sweep
    expected: Parameters  # the stored model, in the sweep's light and heat

    def to_dict(self) -> dict[str, object]:
        values = {
            "light": self.light,
            "warming_k": self.warming_k,
            "resistance_series": self.fitted.resistance_series,
            "resistance_series_stored": self.expected.resistance_series,
            "series_loss": self.series_loss,
            "leak_loss": self.leak_loss,
            "current_loss": self.current_loss,
            "tolerances": self.tolerances,
            "findings": self.findings,
        }
        return {name: value for name, value in values.items() if value is not None}

    def __str__(self) -> str:
        if "shape" in self.findings:
            return (
                "The curve has another shape: part of the panel is shaded, or it is another panel."
            )
        meanings = {
            "lost-current": f"The current is {self.current_loss or 0:.0%} short for this light: "
            "look for dirt or even shade.",
            "series-resistance": "The series resistance has grown from "
            f"{self.expected.resistance_series:.3g} to {self.fitted.resistance_series:.3g} Ω, "
            f"which costs {self.series_loss:.0%} of the power: look for a bad contact.",
            "leak": f"A leak across the cells costs {self.leak_loss:.0%} of the power: "
            "look for damp, a cracked cell or a failing bypass diode.",
        }
        sentences = [
            f"The current shows {self.light:.0%} of the calibration's light, "
            f"and the cells are at {self.warming_k:+z.0f} K from it."
        ]
        sentences += [meanings[name] for name in self.findings] or ["No fault shows."]
        if self.tolerances["leak"] > 2 * _LEAST_TOLERANCE["leak"]:
            sentences.append(
                f"So far from the calibration, a leak that costs {self.tolerances['leak']:.0%} "
                "would pass for healthy. For a finer check, try in light and heat like its own."
            )
        if self.current_loss is None:
            sentences.append(
                "To tell dirt from a dimmer sky, give --irradiance here and to calibrate."
            )
        return "\n".join(sentences)


def check_health(board: Board, irradiance: float | None = None) -> Health:
    """Sweep, and compare with the pushed model. The board's own is too rough to judge by."""
    model = board.model()
    if model is None:
        message = "The board has no pushed model to compare with. First: pvpeak calibrate"
        raise DeviceError(message, code="no-model")
    hysteresis = measure_hysteresis(board) if model.lag else None
    sweep = trusted_sweep(board) if hysteresis is None else hysteresis.settled
    return compare(sweep, model, irradiance)


def compare(sweep: BoardSweep, model: FixedModel, irradiance: float | None) -> Health:
    fitted, photocurrent_share, warming_k = _fit(sweep, model)
    expected = model.parameters(photocurrent_share, warming_k)
    light = photocurrent_share / model.heat_gain(warming_k)

    def loss(repaired: Parameters) -> float:
        return max(0.0, 1 - fitted.key_points().p_mp / repaired.key_points().p_mp)

    losses = {
        "series-resistance": loss(replace(fitted, resistance_series=expected.resistance_series)),
        "leak": loss(replace(fitted, resistance_shunt=expected.resistance_shunt)),
    }
    if irradiance and model.sun:
        losses = {"lost-current": max(0.0, 1 - light * model.sun / irradiance), **losses}
    tolerances = _tolerances(model, light, warming_k)
    findings = [name for name in losses if losses[name] > tolerances[name]]
    if is_misfit(sweep, fitted.current(sweep.voltage), _SHAPE_TOLERANCE):
        findings = ["shape"]
    return Health(
        light=light,
        warming_k=warming_k,
        series_loss=losses["series-resistance"],
        leak_loss=losses["leak"],
        current_loss=losses.get("lost-current"),
        tolerances=tolerances,
        findings=findings,
        sweep=sweep,
        fitted=fitted,
        expected=expected,
    )


def _fit(sweep: BoardSweep, model: FixedModel) -> tuple[Parameters, float, float]:
    """Fit light, temperature and the two resistances, keeping the stored diode.

    Return the curve, its photocurrent as a share of the stored one, and its warming in K.
    """
    stored = model.parameters()
    unit_ohm = stored.nNsVth / stored.photocurrent
    most_a = float(sweep.current.max())

    def panel(unknowns: Array) -> Parameters:
        share, hundreds_k, series, leak = unknowns.tolist()  # all are near 1, for the solver
        return replace(
            model.parameters(share, 100 * hundreds_k),
            resistance_series=series * unit_ohm,
            resistance_shunt=100 * unit_ohm / leak if leak else math.inf,
        )

    def errors(unknowns: Array) -> Array:
        return (panel(unknowns).current(sweep.voltage) - sweep.current) / most_a

    share = max(1e-3, most_a / stored.photocurrent)
    found = least_squares(
        errors,
        [share, 0.0, stored.resistance_series / unit_ohm + 0.01, 0.1],
        bounds=([1e-4, -1.2, 0, 0], [np.inf, 1.5, np.inf, np.inf]),
    ).x
    return panel(found), float(found[0]), 100 * float(found[1])


def _tolerances(model: FixedModel, light: float, warming_k: float) -> dict[str, float]:
    points = model.parameters().key_points()
    lack = max(_LEAST_LACK, _IDEAL_FILL_FACTOR - points.p_mp / (points.v_oc * points.i_sc))
    distance = abs(math.log(light)) + abs(warming_k) / _KELVIN_PER_DISTANCE
    return {
        name: min(1.0, least + _TOLERANCE_GROWTH[name] * lack * distance)
        for name, least in _LEAST_TOLERANCE.items()
    }

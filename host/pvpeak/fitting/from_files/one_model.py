"""One model of one curve from a file, or of several together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pvpeak.curves import Curve
from pvpeak.errors import InputError
from pvpeak.fitting.core.posing import points_for
from pvpeak.fitting.curve_fit import fit_points
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult
from pvpeak.fitting.together import fit_together
from pvpeak.models import PanelModel
from pvpeak.models.translation import translate


@dataclass(frozen=True)
class Fitted:
    """Curves, and their one fit. The result's warnings begin with the reader's."""

    curves: Sequence[Curve]
    result: FitResult

    @classmethod
    def of(cls, curves: Sequence[Curve], result: FitResult) -> "Fitted":
        readers = dict.fromkeys(warning for curve in curves for warning in curve.warnings)
        if readers:
            result = replace(result, warnings=(*readers, *result.warnings))
        return cls(curves, result)

    def model_of(self, curve: Curve) -> PanelModel:
        """Return the model at one curve's conditions."""
        model = self.result.panel_model
        if (curve.irradiance, curve.temp_cell) == (model.irradiance, model.temp_cell):
            return model
        return translate(model, curve.irradiance, curve.temp_cell)

    def to_dict(self) -> dict[str, Any]:
        inputs = [curve.summary() for curve in self.curves]
        return {**self.result.to_dict(), "input": inputs if len(inputs) > 1 else inputs[0]}


def at_conditions_of(curve: Curve, options: FitOptions) -> FitOptions:
    return replace(options, irradiance=curve.irradiance, temp_cell=curve.temp_cell)


def fit_one_model(curves: Sequence[Curve], options: FitOptions) -> Fitted:
    """Fit one model to the curves, each at its own conditions."""
    if len({curve.per_cm2 for curve in curves}) > 1:
        raise InputError(
            "Some curves are densities and some are currents. Give --area in cm².", code="per-area"
        )
    if len(curves) == 1:
        points = points_for(options, curves[0].voltage, curves[0].current)
        return Fitted.of(curves, fit_points(points, at_conditions_of(curves[0], options)))
    curves = _as_repeats_unless_all_known(curves)
    return Fitted.of(curves, fit_together(curves, options))


def _as_repeats_unless_all_known(curves: Sequence[Curve]) -> Sequence[Curve]:
    """Without every curve's light and temperature, keep only the conditions that all share."""
    if all(curve.irradiance is not None and curve.temp_cell is not None for curve in curves):
        return curves
    lights = {curve.irradiance for curve in curves}
    temperatures = {curve.temp_cell for curve in curves}
    irradiance = lights.pop() if len(lights) == 1 else None
    temp_cell = temperatures.pop() if len(temperatures) == 1 else None
    return [replace(curve, irradiance=irradiance, temp_cell=temp_cell) for curve in curves]


def check_in_amperes(curves: Sequence[Curve]) -> None:
    """Refuse curves whose model could not be saved."""
    if any(curve.per_cm2 for curve in curves):
        raise InputError(
            "A model file is in amperes, and this current is a density. Give the device's --area "
            "in cm², or --area 1 for a model of 1 cm².",
            code="per-area",
        )

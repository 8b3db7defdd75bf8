"""Predicting a model's curves under other light, heat or shade."""

from itertools import product
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import InputError
from pvpeak.models.circuit import as_floats
from pvpeak.models.model_file import HasModel, as_panel_model
from pvpeak.models.panel import PanelModel
from pvpeak.models.predicted import PredictedCurve, Prediction
from pvpeak.models.quantities import Range, check_conditions
from pvpeak.models.strings import String
from pvpeak.models.translation import Translation, assumptions, translate

MAX_CURVES, MAX_PAIRS, MAX_MODULES = 100, 100_000, 100
_BYPASS_DIODES = Range(0, 1000, whole=True)


def predict(
    model: PanelModel | HasModel | str | PathLike[str],
    irradiance: ArrayLike | None = None,
    temp_cell: ArrayLike | None = None,
    *,
    string: ArrayLike | None = None,
    bypass_diodes: int = 3,
    law: str = "t3",
    paired: bool | None = None,
) -> Prediction:
    """Return a model's curve and peak at each condition. One that is not given is the model's own.

    Args:
        model: A model, a fit's result, or the name of a model file.
        irradiance: In W/m²: one value, or several.
        temp_cell: In °C: one value, or several.
        string: In place of `irradiance`, that of each module in a string.
        bypass_diodes: In each module of a string.
        law: How the saturation current grows with heat: "t3" or "t2".
        paired: Take the two lists row by row, as a time series, and not in every combination.
            That is the default if either is a pandas column. Up to 100,000 rows are taken, and
            up to 100 combinations.

    Raises:
        InputError: If a condition is out of range, or there are too many.
    """
    panel = as_panel_model(model)
    own = Translation.of(panel, law)
    temperatures = _checked(own.temp_cell if temp_cell is None else temp_cell, "temp_cell")
    if string is None:
        irradiances = _checked(own.irradiance if irradiance is None else irradiance, "irradiance")
        if paired is None:
            from_pandas = hasattr(irradiance, "iloc") or hasattr(temp_cell, "iloc")
            paired = from_pandas or min(len(irradiances), len(temperatures)) == 1
        pairs = (_pairs if paired else _combinations)(irradiances, temperatures)
        curves = [_panel_curve(panel, light, heat, law) for light, heat in pairs]
    else:
        modules = _string_irradiances(string, irradiance, bypass_diodes)
        _check_count(len(temperatures), MAX_CURVES)
        diodes = int(bypass_diodes)
        curves = [_string_curve(panel, modules, heat, law, diodes) for heat in temperatures]
    warnings = assumptions(
        panel,
        light=irradiance is not None or string is not None,
        heat=temp_cell is not None and any(heat != panel.temp_cell for heat in temperatures),
    )
    return Prediction(curves, warnings)


def _checked(values: ArrayLike, condition: str) -> list[float]:
    """Return one value or several as a list. In a long one, an error says which is at fault."""
    try:
        numbers = np.atleast_1d(as_floats(values))
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.ndim != 1 or not numbers.size:
        message = f"{condition} must be a number, or one list of numbers."
        raise InputError(message, code="not-numbers")
    _check_count(len(numbers), MAX_PAIRS)
    for place, value in enumerate(numbers.tolist(), 1):
        try:
            check_conditions(**{condition: value})
        except InputError as error:
            which = f" That is value {place:,} of {len(numbers):,}." if len(numbers) > 1 else ""
            raise InputError(f"{error}{which}", code=error.code) from None
    return list(numbers.tolist())


def _combinations(irradiances: list[float], temperatures: list[float]) -> list[tuple[float, float]]:
    _check_count(len(irradiances) * len(temperatures), MAX_CURVES)
    return [(light, heat) for heat, light in product(temperatures, irradiances)]


def _pairs(irradiances: list[float], temperatures: list[float]) -> list[tuple[float, float]]:
    if len(irradiances) == 1:
        irradiances = irradiances * len(temperatures)
    if len(temperatures) == 1:
        temperatures = temperatures * len(irradiances)
    if len(irradiances) != len(temperatures):
        raise InputError(
            f"There are {len(irradiances)} irradiances but {len(temperatures)} temperatures. Give "
            "pairs, or paired=False for every combination.",
            code="not-pairs",
        )
    return list(zip(irradiances, temperatures, strict=True))


def _check_count(count: int, most: int) -> None:
    if count > most:
        message = f"That is more than {most:,} curves. Ask for fewer at a time."
        raise InputError(message, code="too-many-curves")


def _string_irradiances(
    string: ArrayLike, irradiance: ArrayLike | None, bypass_diodes: int
) -> list[float]:
    if irradiance is not None:
        message = "--string gives each module's irradiance. Leave out --irradiance."
        raise InputError(message, code="conflicting-options")
    _BYPASS_DIODES.check("The number of bypass diodes", bypass_diodes)
    lights = _checked(string, "irradiance")
    if len(lights) > MAX_MODULES:
        message = f"--string has {len(lights)} modules. The most is {MAX_MODULES}."
        raise InputError(message, code="too-many-modules")
    return lights


def _panel_curve(model: PanelModel, light: float, heat: float, law: str) -> PredictedCurve:
    moved = translate(model, light, heat, law)
    return PredictedCurve([light], heat, [moved.key_points()], moved)


def _string_curve(
    model: PanelModel, lights: list[float], heat: float, law: str, bypass_diodes: int
) -> PredictedCurve:
    modules = [translate(model, light, heat, law).parameters for light in lights]
    string = String(modules, bypass_diodes)
    return PredictedCurve(lights, heat, string.peaks(), string)

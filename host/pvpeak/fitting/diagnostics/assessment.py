"""From a solved problem to a result: the model, its errors, its uncertainty and its warnings."""

from dataclasses import replace

import numpy as np

from pvpeak.errors import InputError
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.diagnostics import parameters
from pvpeak.fitting.diagnostics.shape import with_shape_warnings
from pvpeak.fitting.diagnostics.uncertainty import standard_errors
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array, PanelModel
from pvpeak.models.circuit import Diode

# Of Isc. It stands for a diode that the curve does not show, and keeps its logarithm finite.
_LEAST_SATURATION = 1e-120
# Of Isc. A diode that never carries this much is not conducting.
_IDLE_CURRENT = 1e-12
# A model that misses a point by this many times the largest current is no fit at all.
_HOPELESS = 1e3


def assess(problem: Problem, vector: Array, options: FitOptions) -> FitResult:
    """Return the result that a solution stands for."""
    vector, points = in_standard_order(problem, vector), problem.points
    model = PanelModel(
        problem.kind,
        problem.layout.parameters(vector),
        options.cells_in_series,
        options.temp_cell,
        options.irradiance,
        options.alpha_sc,
    )
    peak = model.key_points()
    solved, residual = problem.current_errors(vector), problem.residuals(vector)
    if not (peak.p_mp > 0 and np.abs(solved).max() < _HOPELESS * np.abs(points.current).max()):
        raise InputError(
            "No model that delivers power fits these points. Check that they are a lit "
            "panel's voltage and current, and any bounds that you set.",
            code="no-fit",
        )
    minimised = residual if problem.objective == "residual" else solved
    spread = standard_errors(problem, vector, minimised, peak)
    at_bound = parameters.at_bound(problem, vector, polished=not options.plain)
    not_determined = parameters.not_determined(problem, vector, spread)

    warnings = [
        *parameters.peak_warnings(peak, spread),
        *parameters.parameter_warnings(problem, model.parameters, at_bound, not_determined),
        *parameters.ideality_warnings(model),
    ]
    if problem.shift is None:  # sweeps under different conditions have no one shape
        warnings = with_shape_warnings(points, solved, peak, warnings)
    if of_alpha := parameters.alpha_warnings(options.alpha_sc, peak.i_sc):
        model, warnings = replace(model, alpha_sc=None), warnings + of_alpha
    return FitResult(
        model,
        options.method,
        peak,
        tuple(warnings),
        problem.objective,
        len(points),
        _error_sizes(solved, residual),
        spread,
        options.cells_in_parallel or 1,
        at_bound,
        not_determined,
    )


def _error_sizes(solved: Array, residual: Array) -> dict[str, float]:
    count = len(solved)
    return {
        "rmse_current": float(np.sqrt(solved @ solved / count)),
        "rmse_residual": float(np.sqrt(residual @ residual / count)),
        "mae_current": float(np.abs(solved).sum() / count),
    }


def in_standard_order(problem: Problem, vector: Array) -> Array:
    """Put the steeper diode first, or the only one that conducts, where the bounds allow."""
    layout, points, vector = problem.layout, problem.points, vector.copy()
    saturations, nNsVths = vector[layout.saturations], vector[layout.nNsVths]
    if layout.diodes == 2:
        junction = np.max(points.voltage + points.current * vector[layout.series])
        idle = Diode(saturations, nNsVths).forward(junction) < _IDLE_CURRENT * points.current_scale
        saturations[idle] = problem.lower[layout.saturations][idle]
        order = np.lexsort((nNsVths, idle))
        swapped = vector.copy()
        swapped[layout.saturations], swapped[layout.nNsVths] = saturations[order], nNsVths[order]
        if ((problem.lower <= swapped) & (swapped <= problem.upper)).all():
            vector = swapped
    first = layout.saturations.start
    vector[first] = max(vector[first], _LEAST_SATURATION * points.current_scale)
    return vector

"""Fitting one model to several sweeps: repeats, or one panel under different conditions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pvpeak.curves import Curve
from pvpeak.errors import InputError, Notice
from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.polish import polish
from pvpeak.fitting.core.posing import points_for, pose
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.curve_fit import fit_points
from pvpeak.fitting.diagnostics.assessment import assess
from pvpeak.fitting.diagnostics.shape import dent_warnings
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array
from pvpeak.models.translation import Translation, assumptions

# Of a sweep's own current: more than a pyranometer's error, less than a passing cloud's.
_DISAGREEMENT = 0.02


def fit_together(curves: Sequence[Curve], options: FitOptions | None = None) -> FitResult:
    """Fit one model to all the curves, each at its own irradiance and temperature.

    Curves whose conditions are alike, or not known, are repeats. Otherwise the model holds at the
    brightest curve's conditions, and reaches the others by the T³ law.
    """
    if not curves:
        raise InputError("There are no sweeps to fit. Give at least one.", code="no-sweeps")
    options = options or FitOptions()
    each = [replace(options, irradiance=one.irradiance, temp_cell=one.temp_cell) for one in curves]
    sweeps = [_checked(curve, number, options) for number, curve in enumerate(curves, 1)]
    pooled = MeasuredPoints(
        np.concatenate([sweep.voltage for sweep in sweeps]),
        np.concatenate([sweep.current for sweep in sweeps]),
    )
    if all(one == each[0] for one in each):
        result = fit_points(points_for(options, pooled.voltage, pooled.current), each[0])
        errors = result.current(pooled.voltage) - pooled.current
        advice = "If the light or heat differed, give each sweep's with --at."
    else:
        result, errors = _across_conditions(sweeps, pooled, each)
        advice = "Check the irradiance and temperature given for each."
    return replace(result, warnings=_with_disagreement(result, sweeps, errors, advice))


def _checked(curve: Curve, number: int, options: FitOptions) -> MeasuredPoints:
    try:
        return points_for(options, curve.voltage, curve.current)
    except InputError as error:
        raise InputError(f"Sweep {number}: {error}", code=error.code) from error


def _across_conditions(
    sweeps: list[MeasuredPoints], pooled: MeasuredPoints, each: list[FitOptions]
) -> tuple[FitResult, Array]:
    """Fit the brightest sweep alone, then refine that model on all. Return the errors too."""
    conditions = np.array([(one.irradiance, one.temp_cell) for one in each], dtype=float)
    if np.isnan(conditions).any():
        raise InputError(
            "Give every sweep both an irradiance and a temperature, or give none.",
            code="conditions-missing",
        )
    brightest = int(conditions[:, 0].argmax())
    options = each[brightest]
    alone = pose(sweeps[brightest], options)
    start = solve(alone, options.method, options.seed, plain=options.plain).vector
    first_model = assess(alone, start, options).panel_model

    irradiance, temp_cell = np.repeat(conditions, [len(sweep) for sweep in sweeps], axis=0).T
    shift = partial(Translation.of(first_model).apply, irradiance=irradiance, temp_cell=temp_cell)
    problem = replace(alone, points=pooled, shift=shift)
    if options.plain:
        vector = solve(problem, options.method, options.seed, plain=True).vector
    else:
        vector = polish(problem, start)

    result, errors = assess(problem, vector, options), problem.current_errors(vector)
    warnings = [*result.warnings, *assumptions(first_model, light=True, heat=np.ptp(temp_cell) > 0)]
    for number, (sweep, part) in enumerate(zip(sweeps, _split(errors, sweeps), strict=True), 1):
        dents = dent_warnings(sweep, part)
        warnings += [Notice(f"Sweep {number}: {dent}", dent.code) for dent in dents]
    return replace(result, warnings=tuple(warnings)), errors


def _split(errors: Array, sweeps: list[MeasuredPoints]) -> list[Array]:
    return np.split(errors, np.cumsum([len(sweep) for sweep in sweeps])[:-1])


def _with_disagreement(
    result: FitResult, sweeps: list[MeasuredPoints], errors: Array, advice: str
) -> tuple[Notice, ...]:
    """Return the warnings. A sweep far from the model leads them, and explains odd parameters."""
    offsets = [
        abs(float(np.median(part))) / sweep.current_scale
        for sweep, part in zip(sweeps, _split(errors, sweeps), strict=True)
    ]
    if max(offsets) < _DISAGREEMENT:
        return tuple(result.warnings)
    worst = int(np.argmax(offsets))
    lead = f"The sweeps disagree: sweep {worst + 1} is {offsets[worst]:.0%} off the common model."
    return (Notice(f"{lead} {advice}", "sweeps-disagree"), *result.tracking_warnings)

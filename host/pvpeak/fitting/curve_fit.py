"""Fitting one measured curve: check the points, pose the problem, solve it, assess the result."""

from numpy.typing import ArrayLike

from pvpeak.fitting.core.points import MeasuredPoints
from pvpeak.fitting.core.posing import points_for, pose
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.diagnostics.assessment import assess
from pvpeak.fitting.options import Bounds, FitOptions
from pvpeak.fitting.result import FitResult


def fit(
    voltage: ArrayLike,
    current: ArrayLike,
    model: str = "single",
    method: str = "auto",
    objective: str = "current",
    cells_in_series: int | None = None,
    temp_cell: float | None = None,
    seed: int = 0,
    *,
    irradiance: float | None = None,
    alpha_sc: float | None = None,
    plain: bool = False,
    bounds: Bounds | None = None,
    cells_in_parallel: int = 1,
) -> FitResult:
    """Fit a diode model to a measured curve. It needs no starting guess.

    Args:
        voltage: In V, in any order: a list, an array or a pandas column.
        current: In A, positive while the panel delivers power.
        model: "single", "double" or "explicit-double".
        method: The search, by a name that `pvpeak fit --help` lists.
        objective: "current" (RMSE of the solved current), "residual" (RMSE of the implicit
            equation) or "absolute" (mean absolute error of the solved current).
        cells_in_series: With `temp_cell` in °C, this yields ideality factors.
        irradiance: In W/m². Kept with the model for predictions, as is `alpha_sc` in A/K.
        plain: Search all five or seven parameters and do not polish, as the papers do.
        bounds: (low, high) by parameter name or "ideality", in SI units for the whole panel.
        cells_in_parallel: Only changes the parameters that are reported for one cell.

    Raises:
        InputError: If the points or an argument cannot be used.
    """
    options = FitOptions(
        model=model,
        method=method,
        objective=objective,
        cells_in_series=cells_in_series,
        temp_cell=temp_cell,
        seed=seed,
        irradiance=irradiance,
        alpha_sc=alpha_sc,
        plain=plain,
        bounds=bounds,
        cells_in_parallel=cells_in_parallel,
    )
    return fit_points(points_for(options, voltage, current), options)


def fit_points(points: MeasuredPoints, options: FitOptions) -> FitResult:
    problem = pose(points, options)
    solution = solve(problem, options.method, options.seed, plain=options.plain)
    return assess(problem, solution.vector, options)

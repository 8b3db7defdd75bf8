"""Comparisons and predictions as CSV."""

from collections.abc import Sequence

from pvpeak.fitting.comparison_result import Comparison
from pvpeak.models.predicted import PredictedCurve


def runs_csv(comparison: Comparison) -> str:
    """Return a row for each run: its error in A, and its parameters in SI units."""
    names = comparison.best.parameters
    lines = [",".join(["method", "plain", "seed", "error", *names])]
    for result in comparison.results:
        runs = zip(comparison.seeds, result.errors.tolist(), result.run_parameters, strict=True)
        for seed, error, parameters in runs:
            cells = [result.method, int(result.plain), seed, error, *parameters.values()]
            lines.append(",".join(map(str, cells)))
    return "\n".join(lines) + "\n"


def predictions_csv(curves: Sequence[PredictedCurve]) -> str:
    """Return every point with its conditions. `curve` counts from 1, in the order of the table."""
    modules = len(curves[0].irradiances)
    lights = [f"irradiance_{number}_w_m2" for number in range(1, modules + 1)]
    lights = lights if modules > 1 else ["irradiance_w_m2"]
    lines = [",".join(["voltage_v", "current_a", "power_w", "curve", *lights, "temp_cell_c"])]
    for number, curve in enumerate(curves, 1):
        shared = ",".join(f"{x:.9g}" for x in (number, *curve.irradiances, curve.temp_cell))
        points = zip(curve.voltage.tolist(), curve.current.tolist(), strict=True)
        lines += [f"{volts:.9g},{amps:.9g},{volts * amps:.9g},{shared}" for volts, amps in points]
    return "\n".join(lines) + "\n"

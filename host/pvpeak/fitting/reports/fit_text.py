"""A fit's result, for a person to read."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pvpeak.fitting.result import FitResult

_PARAMETERS = {
    "photocurrent": ("Photocurrent", "A"),
    "saturation_current": ("Saturation current", "A"),
    "saturation_current_2": ("Saturation current 2", "A"),
    "nNsVth": ("n·Ns·kT/q", "V"),
    "nNsVth_2": ("n·Ns·kT/q 2", "V"),
    "resistance_series": ("Series resistance", "Ω"),
    "resistance_shunt": ("Shunt resistance", "Ω"),
}
_IDEALITIES = {"ideality": ("Ideality factor", ""), "ideality_2": ("Ideality factor 2", "")}
_KEY_POINTS = {
    "p_mp": ("Maximum power", "W"),
    "v_mp": ("  at voltage", "V"),
    "i_mp": ("  and current", "A"),
    "v_oc": ("Open circuit", "V"),
    "i_sc": ("Short circuit", "A"),
}
ERROR_LABELS = {
    "rmse_current": ("RMSE of current", "A"),
    "rmse_residual": ("RMSE of residual", "A"),
    "mae_current": ("Mean absolute error", "A"),
}


def fit_text(result: "FitResult") -> str:
    """Return the model, its key points and its errors, without the warnings."""
    errors = _rows(result, ERROR_LABELS, result.errors)
    if result.explicit_deviation is not None:
        errors.append(f"  {'Off the exact model by':<24}{result.explicit_deviation:.6g} A at most")
    blocks = (
        _heading(result),
        _rows(result, _KEY_POINTS, result.key_points),
        _rows(result, _PARAMETERS, result.parameters) + _cell_rows(result),
        errors,
    )
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _heading(result: "FitResult") -> list[str]:
    model = result.panel_model
    source = f"{result.points} points" if result.points else "the datasheet"
    objective = f", objective {result.objective}" if result.objective else ""
    lines = [
        f"{model.kind.capitalize()}-diode model of {source} (method {result.method}{objective})"
    ]
    known = ((model.irradiance, "W/m²"), (model.temp_cell, "°C"))
    if conditions := [f"{value:g} {unit}" for value, unit in known if value is not None]:
        lines.append("At " + " and ".join(conditions))
    coefficients = (("Isc", model.alpha_sc, "A/K"), ("Voc", model.beta_voc, "V/K"))
    if changes := [f"{of} {value:+.4g} {unit}" for of, value, unit in coefficients if value]:
        lines.append("Temperature coefficients: " + ", ".join(changes))
    return lines


def _rows(
    result: "FitResult", labels: Mapping[str, tuple[str, str]], values: Mapping[str, float]
) -> list[str]:
    rows = []
    for name, (label, unit) in labels.items():
        if name in values:
            quantity = f"{values[name]:.6g} {unit}"
            rows.append(f"  {label:<24}{quantity:<15}{_uncertainty(result, name)}".rstrip())
    return rows


def _uncertainty(result: "FitResult", name: str) -> str:
    source = name.replace("ideality", "nNsVth")
    if source not in result.standard_errors:
        return ""
    error = result.quotable_errors().get(name)
    if error is None:
        text = "not determined"
    elif error == 0 and source in result.parameters:
        text = "fixed"
    else:
        text = f"± {_two_digits(error)}"
    return f"{text}, at a bound" if source in result.at_bound else text


def _two_digits(error: float) -> str:
    """Return 440, and not 4.4e+02."""
    return f"{float(f'{error:.2g}'):g}"


def _cell_rows(result: "FitResult") -> list[str]:
    model = result.panel_model
    rows = _rows(result, _IDEALITIES, result.idealities)
    if (model.cells_in_series or 0) * result.cells_in_parallel > 1:
        cell = result.per_cell
        rows.append(
            f"  {'One cell':<24}Iph {cell['photocurrent']:.4g} A, "
            f"Rs {cell['resistance_series']:.4g} Ω, Rsh {cell['resistance_shunt']:.4g} Ω"
        )
    return rows

"""A fit's result, for a person to read."""

from collections.abc import Iterable

from pvpeak.fitting import FitResult

_PARAMETERS = {
    "photocurrent": ("Photocurrent", "A"),
    "saturation_current": ("Saturation current", "A"),
    "saturation_current_2": ("Saturation current 2", "A"),
    "nNsVth": ("n·Ns·kT/q", "V"),
    "nNsVth_2": ("n·Ns·kT/q 2", "V"),
    "resistance_series": ("Series resistance", "Ω"),
    "resistance_shunt": ("Shunt resistance", "Ω"),
}
_KEY_POINTS = {
    "p_mp": ("Maximum power", "W"),
    "v_mp": ("  at voltage", "V"),
    "i_mp": ("  and current", "A"),
    "v_oc": ("Open circuit", "V"),
    "i_sc": ("Short circuit", "A"),
}
_ERRORS = {
    "rmse_current": ("RMSE of current", "A"),
    "rmse_residual": ("RMSE of residual", "A"),
    "mae_current": ("Mean absolute error", "A"),
}


def print_fit(result: FitResult) -> None:
    """Print the model, its key points and its errors. The warnings are the caller's to print."""
    model, spread = result.panel_model, result.standard_errors
    source = f"{result.points} points" if result.points else "the datasheet"
    objective = f", objective {result.objective}" if result.objective else ""
    print(f"{model.kind.capitalize()}-diode model of {source} (method {result.method}{objective})")
    known = ((model.irradiance, "W/m²"), (model.temp_cell, "°C"))
    if conditions := [f"{value:g} {unit}" for value, unit in known if value is not None]:
        print("At", " and ".join(conditions))

    def rows(labels: dict[str, tuple[str, str]], values: dict[str, float]) -> list[str]:
        return [
            _row(label, values[name], unit, spread.get(name))
            for name, (label, unit) in labels.items()
            if name in values
        ]

    _print_block(rows(_KEY_POINTS, result.key_points.to_dict()))
    _print_block(rows(_PARAMETERS, result.parameters.to_dict()) + _cell_rows(result))
    errors = rows(_ERRORS, dict(result.errors))
    if result.explicit_deviation is not None:
        errors.append(_row("Off the exact model by", result.explicit_deviation, "A at most"))
    _print_block(errors)


def _cell_rows(result: FitResult) -> list[str]:
    model = result.panel_model
    labels = ("Ideality factor", "Ideality factor 2")
    rows = [f"{label:<24}{n:.4g}" for label, n in zip(labels, model.idealities, strict=False)]
    if (model.cells_in_series or 0) * result.cells_in_parallel > 1:
        cell = result.per_cell
        rows.append(
            f"{'One cell':<24}Iph {cell['photocurrent']:.4g} A, "
            f"Rs {cell['resistance_series']:.4g} Ω, Rsh {cell['resistance_shunt']:.4g} Ω"
        )
    return rows


def _row(label: str, value: float, unit: str, spread: float | None = None) -> str:
    quantity = f"{value:.6g} {unit}"
    return (
        f"{label:<24}{quantity}" if spread is None else f"{label:<24}{quantity:<15}± {spread:.2g}"
    )


def _print_block(rows: Iterable[str]) -> None:
    if rows:
        print("", *(f"  {row}" for row in rows), sep="\n")

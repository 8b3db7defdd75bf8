"""The fits of many curves: a table for the terminal, and a CSV for a spreadsheet."""

import csv
import io
from collections.abc import Sequence

from pvpeak.errors import Notice
from pvpeak.fitting.from_files.each_curve import Failed, Outcome
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.from_files.selection import title_of
from pvpeak.text import counted, printable, spreadsheet_text

FORMAT = 1
_PARAMETERS = (
    *("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth"),
    *("saturation_current_2", "nNsVth_2"),
)
# A script may count on a column's place, so add to the end.
_COLUMNS = (
    *("file", "sweep", "direction", "model", "points", "points_left_out", "per_cm2"),
    *("p_mp", "v_mp", "i_mp", "v_oc", "i_sc", *_PARAMETERS, "ideality", "ideality_2"),
    *("rmse_current", "rmse_residual", "mae_current", "warnings", "error", "notes", "format"),
    *("label", "time", "irradiance", "temp_cell"),
    *(f"{name}_standard_error" for name in ("p_mp", "v_mp", *_PARAMETERS)),
    *("ideality_standard_error", "ideality_2_standard_error"),
    *("not_determined", "at_bound", "warning_codes"),
)
_SHOWN = {"p_mp": "Pmp W", "v_mp": "Vmp V", "v_oc": "Voc V", "i_sc": "Isc A"}
_CONDITIONS = {"irradiance": "W/m²", "temp_cell": "°C"}
# Read from a UTF-8 file without this mark, Excel garbles every µ and ².
_BYTE_ORDER_MARK = "\ufeff"
# A kind of warning that more curves share is printed once, with a count.
_MOST_REPEATS = 3


def summary_csv(outcomes: Sequence[Outcome]) -> str:
    """Return a row for each curve, in SI units. A failure's has an `error` and no figures."""
    text = io.StringIO()
    # With quotes, a spreadsheet that splits at semicolons still keeps each text in one cell.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_COLUMNS)
    for outcome in outcomes:
        row = _failed_row(outcome) if isinstance(outcome, Failed) else _fitted_row(outcome)
        row["format"] = FORMAT
        cells = map(row.get, _COLUMNS)
        writer.writerow([spreadsheet_text(c) if c and isinstance(c, str) else c for c in cells])
    return _BYTE_ORDER_MARK + text.getvalue()


def _failed_row(failure: Failed) -> dict[str, object]:
    row: dict[str, object] = {"file": failure.file, "error": str(failure.error)}
    if failure.curve:
        known = ("sweep", "direction", "label", "time", *_CONDITIONS)
        row |= {name: getattr(failure.curve, name) for name in known}
    return row


def _fitted_row(fit: Fitted) -> dict[str, object]:
    curve, result, model = fit.curves[0], fit.result, fit.result.panel_model
    return {
        **curve.summary(),
        "file": " + ".join(dict.fromkeys(one.file for one in fit.curves)),
        "label": curve.label,
        "per_cm2": int(curve.per_cm2),
        "model": model.kind,
        "points": result.points,
        "irradiance": model.irradiance,
        "temp_cell": model.temp_cell,
        **result.key_points.to_dict(),
        **result.parameters.to_dict(),
        **result.idealities,
        **result.errors,
        **{f"{name}_standard_error": error for name, error in result.quotable_errors().items()},
        "not_determined": " ".join(result.not_determined),
        "at_bound": " ".join(result.at_bound),
        "warnings": " | ".join(result.warnings),
        "warning_codes": " ".join(warning.code for warning in result.warnings),
        "notes": " | ".join(curve.notes),
    }


def summary_table(outcomes: Sequence[Outcome]) -> str:
    """Return a line for each curve. The name comes last, so that a long one shifts nothing."""
    models = [one.result.panel_model for one in outcomes if isinstance(one, Fitted)]
    known = [name for name in _CONDITIONS if any(getattr(m, name) is not None for m in models)]
    headings = [*_SHOWN.values(), "RMSE A", *(_CONDITIONS[name] for name in known)]
    lines = [_line(headings, "File")]
    for outcome in outcomes:
        if isinstance(outcome, Failed):
            lines.append(_line(["failed", *[""] * (len(headings) - 1)], outcome.title))
            continue
        curve, result = outcome.curves[0], outcome.result
        cells = [f"{getattr(result.key_points, name):.4g}" for name in _SHOWN]
        cells.append(f"{result.errors['rmse_current']:.2e}")
        conditions = (getattr(result.panel_model, name) for name in known)
        cells += ["" if value is None else f"{value:.4g}" for value in conditions]
        marks = " [per cm²]" if curve.per_cm2 else ""
        marks += f" [{counted(len(result.warnings), 'warning')}]" if result.warnings else ""
        lines.append(_line(cells, title_of(curve) + marks))
    return "\n".join(lines)


def _line(cells: Sequence[str], name: str) -> str:
    return "".join(cell.rjust(10) for cell in cells) + "  " + printable(" ".join(name.splitlines()))


def warning_lines(fits: Sequence[Fitted]) -> list[str]:
    """Return the warnings, each with its curve's name, and a common kind only once."""
    by_code: dict[str, list[tuple[Fitted, Notice]]] = {}
    for fit in fits:
        for warning in fit.result.warnings:
            by_code.setdefault(warning.code, []).append((fit, warning))
    lines = []
    for cases in by_code.values():
        if len(cases) > _MOST_REPEATS:
            fit, warning = cases[0]
            lines.append(f"{len(cases):,} curves, such as {title_of(fit.curves[0])}: {warning}")
        else:
            lines += [f"{title_of(fit.curves[0])}: {warning}" for fit, warning in cases]
    return lines

"""The fits of many curves: a table for the terminal, a CSV for a spreadsheet, and JSON."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from pvpeak.curves import Curve
from pvpeak.fitting import FitResult
from pvpeak.text import counted, printable, spreadsheet_text
from pvpeak.views.reading_output import account_of

FORMAT = 1
_COLUMNS = (
    *("file", "sweep", "direction", "model", "points", "points_left_out", "per_cm2"),
    *("p_mp", "v_mp", "i_mp", "v_oc", "i_sc"),
    *("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth"),
    *("saturation_current_2", "nNsVth_2", "ideality", "ideality_2"),
    *("rmse_current", "rmse_residual", "mae_current", "warnings", "error", "notes", "format"),
)
_SHOWN = {"p_mp": "Pmp W", "v_mp": "Vmp V", "v_oc": "Voc V", "i_sc": "Isc A"}
# Read from a UTF-8 file without this mark, Excel garbles every µ and ².
_BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True)
class Fitted:
    """A curve from the file called `name`, and its fit, whose warnings include the reader's."""

    name: str
    curve: Curve
    result: FitResult

    def to_dict(self) -> dict[str, object]:
        return {**self.result.to_dict(), "input": account_of(self.name, self.curve)}


@dataclass(frozen=True)
class Failed:
    name: str
    error: str


Outcome = Fitted | Failed


def title_of(name: str, curve: Curve) -> str:
    return f"{name}, {curve.label}" if curve.label else name


def summary_json(outcomes: Sequence[Outcome]) -> dict[str, object]:
    return {
        "fits": [one.to_dict() for one in outcomes if isinstance(one, Fitted)],
        "failures": [
            {"file": one.name, "error": one.error} for one in outcomes if isinstance(one, Failed)
        ],
    }


def summary_csv(outcomes: Sequence[Outcome]) -> str:
    """Return a row for each curve, in SI units, and one with only an `error` for each failure."""
    text = io.StringIO()
    # With quotes, a spreadsheet that splits at semicolons still keeps each text in one cell.
    writer = csv.DictWriter(text, _COLUMNS, extrasaction="ignore", quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    for outcome in outcomes:
        row = {**_row(outcome), "format": FORMAT}
        writer.writerow(
            {key: spreadsheet_text(v) if isinstance(v, str) else v for key, v in row.items()}
        )
    return _BYTE_ORDER_MARK + text.getvalue()


def _row(outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome, Failed):
        return {"file": outcome.name, "error": outcome.error}
    result, model = outcome.result, outcome.result.panel_model
    return {
        **account_of(outcome.name, outcome.curve),
        "per_cm2": int(outcome.curve.per_cm2),
        "model": model.kind,
        "points": result.points,
        **result.key_points.to_dict(),
        **result.parameters.to_dict(),
        **dict(zip(("ideality", "ideality_2"), model.idealities, strict=False)),
        **result.errors,
        "warnings": " | ".join(result.warnings),
        "notes": " | ".join(outcome.curve.notes),
    }


def print_summary(outcomes: Sequence[Outcome]) -> None:
    """Print a line for each curve. The name comes last, so that a long one shifts nothing."""
    print("".join(f"{heading:>10}" for heading in (*_SHOWN.values(), "RMSE A")), " File")
    for outcome in outcomes:
        if isinstance(outcome, Failed):
            figures, name = f"{'failed':>10}".ljust(10 * (len(_SHOWN) + 1)), outcome.name
        else:
            points, result = outcome.result.key_points.to_dict(), outcome.result
            figures = "".join(f"{points[key]:>10.4g}" for key in _SHOWN)
            figures += f"{result.errors['rmse_current']:>10.2e}"
            marks = ["per cm²"] * outcome.curve.per_cm2
            marks += [counted(len(result.warnings), "warning")] * bool(result.warnings)
            name = title_of(outcome.name, outcome.curve) + "".join(f" [{mark}]" for mark in marks)
        print(figures, "", printable(" ".join(name.splitlines())))

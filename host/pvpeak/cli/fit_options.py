"""The options that the commands which fit a model have in common."""

import re
from pathlib import Path
from typing import Annotated

import typer

from pvpeak.errors import InputError
from pvpeak.fitting.choices import METHODS, OBJECTIVES
from pvpeak.text import quoted

_PANEL = "The panel"
_THOUSANDS = re.compile(r"\d,0\d\d\b")  # 1,000 would otherwise be the two values 1 and 0

ModelOption = Annotated[
    str, typer.Option("--model", metavar="NAME", help="single, double or explicit-double.")
]
MethodOption = Annotated[
    str, typer.Option("--method", metavar="NAME", help=f"The search: {', '.join(METHODS)}.")
]
ObjectiveOption = Annotated[
    str,
    typer.Option(
        "--objective", metavar="NAME", help=f"The error to minimise: {', '.join(OBJECTIVES)}."
    ),
]
PlainFlag = Annotated[
    bool,
    typer.Option("--plain", help="Run the method as its paper does: every parameter, no polish."),
]
BoundsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--bounds",
        metavar="NAME=LOW:HIGH",
        help="Bound a parameter, as in ideality=1:2, or fix it, as in resistance_series=0.",
    ),
]
CellsOption = Annotated[
    int | None,
    typer.Option("--cells", metavar="N", help="Cells in series.", rich_help_panel=_PANEL),
]
ParallelOption = Annotated[
    int,
    typer.Option(
        "--parallel", metavar="N", help="Strings of cells in parallel.", rich_help_panel=_PANEL
    ),
]
TemperatureOption = Annotated[
    float | None,
    typer.Option("--temperature", metavar="°C", help="Cell temperature.", rich_help_panel=_PANEL),
]
IrradianceOption = Annotated[
    float | None,
    typer.Option("--irradiance", metavar="W/m²", help="Irradiance.", rich_help_panel=_PANEL),
]
AlphaOption = Annotated[
    float | None,
    typer.Option(
        "--alpha-sc", metavar="A/K", help="Temperature coefficient of Isc.", rich_help_panel=_PANEL
    ),
]
BetaOption = Annotated[
    float | None,
    typer.Option(
        "--beta-voc", metavar="V/K", help="Temperature coefficient of Voc.", rich_help_panel=_PANEL
    ),
]
QuadrantFlag = Annotated[
    bool, typer.Option("--power-quadrant", help="Fit only the points with V ≥ 0 and I ≥ 0.")
]
TogetherFlag = Annotated[
    bool, typer.Option("--together", help="Fit one model to all the files: sweeps of one panel.")
]
ConditionsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--at",
        metavar="W/m²,°C",
        help="With --together: one file's irradiance and temperature. Give one for each file.",
        rich_help_panel=_PANEL,
    ),
]
ModelOutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the model, as JSON.")
]


def parse_bounds(texts: list[str] | None) -> dict[str, tuple[float, float]]:
    """Return the bounds in each NAME=LOW:HIGH or NAME=VALUE. Commas separate several."""
    bounds = {}
    for text in ",".join(texts).split(",") if texts else []:
        name, _, span = (part.strip() for part in text.partition("="))
        low, colon, high = span.partition(":")
        try:
            interval = (float(low or 0), float(high or "inf")) if colon else (float(low),) * 2
        except ValueError:
            raise InputError(
                f"Cannot read {quoted(text)} in --bounds. Write NAME=LOW:HIGH with decimal "
                "points, as in --bounds resistance_series=0:0.5",
                code="bad-bounds",
            ) from None
        if name in bounds:
            raise InputError(f"--bounds names {quoted(name)} twice. Keep one.", code="bad-bounds")
        bounds[name] = interval
    return bounds


def parse_numbers(text: str, flag: str, example: str) -> list[float]:
    """Return the numbers in a list such as "200,600,1000"."""
    if _THOUSANDS.search(text):
        raise InputError(
            f"In {flag} {quoted(text)}, a comma separates values. Write 1000 for a thousand.",
            code="number-ambiguous",
        )
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"Cannot read {flag} {quoted(text)}. Separate numbers by commas: {flag} {example}",
            code="not-numbers",
        ) from None


def parse_conditions(texts: list[str], files: int) -> list[tuple[float, float]]:
    """Return each file's irradiance in W/m² and temperature in °C, from the --at options."""
    pairs = [parse_numbers(text, "--at", "800,45") for text in texts]
    if len(pairs) != files or any(len(pair) != 2 for pair in pairs):
        raise InputError(
            f"Give --at once for each of the {files} files, in their order, each with an "
            "irradiance and a temperature: --at 800,45 --at 400,32",
            code="conditions-missing",
        )
    return [(irradiance, temperature) for irradiance, temperature in pairs]

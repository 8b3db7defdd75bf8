"""The options that say how to read a curve file. Each is a keyword of `read_curve`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from pvpeak.cli.printing import note, warn
from pvpeak.errors import Notice


def _option(name: str, metavar: str, description: str) -> Any:
    return typer.Option(
        name, metavar=metavar, help=description, rich_help_panel="If the file does not say"
    )


CurveArgument = Annotated[
    Path, typer.Argument(metavar="FILE", help="A text, JSON or xlsx file, or - for standard input.")
]
ColumnsOption = Annotated[
    str | None,
    _option("--columns", "V,I", "The voltage and current columns: names, or positions from 1."),
]
VoltageUnitOption = Annotated[
    str | None, _option("--voltage-unit", "UNIT", "V or mV, or a scale such as 10V.")
]
CurrentUnitOption = Annotated[
    str | None,
    _option("--current-unit", "UNIT", "A, mA, uA, mA/cm2, A/m2..., or a scale such as 0.1A."),
]
AreaOption = Annotated[
    float | None, _option("--area", "CM2", "The area in cm², to turn a density into a current.")
]
SweepOption = Annotated[
    str | None,
    _option(
        "--sweep",
        "WHICH",
        "One of several sweeps: its number, forward, reverse, all (joined) or each.",
    ),
]
SheetOption = Annotated[
    str | None, _option("--sheet", "NAME", "One sheet of a workbook: its name or number.")
]


def report_reading(notes: Iterable[Notice], warnings: Iterable[str]) -> None:
    """Say on standard error what was taken from a file, and what may have been misread."""
    from pvpeak.curves.remarks import FILE_NOTE

    for line in notes:
        note(line if line.code == FILE_NOTE else f"  {line}")
    for warning in warnings:
        warn(warning)

"""The files that a command is told to write, and how its plot is to look."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from pvpeak.cli.printing import note
from pvpeak.errors import InputError
from pvpeak.output_files import check_output
from pvpeak.text import quoted
from pvpeak.views.figures import PlotFile

_SIZE = re.compile(r"(\d+\.?\d*)(?:in|cm|mm)?[x×](\d+\.?\d*)(in|cm|mm)?")
_INCHES = {None: 1.0, "in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4}


def _plot_option(name: str, metavar: str, description: str) -> Any:
    return typer.Option(name, metavar=metavar, help=description, rich_help_panel="The plot")


PlotOption = Annotated[
    Path | None, _plot_option("--plot", "FILE", "Save a plot: .png, .svg or .pdf.")
]
TitleOption = Annotated[str | None, _plot_option("--title", "TEXT", 'Its title, or "" for none.')]
SizeOption = Annotated[
    str | None, _plot_option("--size", "WxH", "Its size: 7x5 in inches, or 16x12cm.")
]
DpiOption = Annotated[int | None, _plot_option("--dpi", "N", "Its dots per inch. Default: 150.")]


def plot_file(
    path: Path | None, title: str | None, size: str | None, dpi: int | None
) -> PlotFile | None:
    """Return what --plot, --title, --size and --dpi ask for, checked."""
    if path is not None:
        return PlotFile(path, title, None if size is None else _inches(size), dpi)
    if (title, size, dpi) != (None, None, None):
        raise InputError(
            "--title, --size and --dpi describe a plot. Add --plot FILE.", code="no-plot"
        )
    return None


def _inches(size: str) -> tuple[float, float]:
    match = _SIZE.fullmatch(size.lower().replace(" ", "").replace(",", "."))
    if match is None:
        raise InputError(
            f"Cannot read --size {quoted(size)}. Give the width and the height: 7x5 in inches, "
            "or 16x12cm.",
            code="plot-size",
        )
    width, height, unit = match.groups()
    return float(width) * _INCHES[unit], float(height) * _INCHES[unit]


def check_outputs(inputs: Sequence[Path], *outputs: Path | None, plot: PlotFile | None) -> None:
    """Refuse, before any work is done, outputs that could not be written or would destroy data."""
    taken = set()
    for path in filter(None, (*outputs, plot.path if plot else None)):
        check_output(path, inputs)
        if (real := os.path.realpath(path)) in taken:
            raise InputError(
                f"Two outputs name one file, {path}. One would overwrite the other.",
                code="same-output",
            )
        taken.add(real)


def say_saved(**outputs: Path | PlotFile | None) -> None:
    """Name each file that was written, by its keyword: "Saved the model as model.json"."""
    for what, output in outputs.items():
        if output is not None:
            note(f"Saved the {what} as {output.path if isinstance(output, PlotFile) else output}")

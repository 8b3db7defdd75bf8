"""`pvpeak fit`: fit a diode model to the curve in one file, in each of many, or in all at once."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import fit_options as fitting
from pvpeak.cli.curves import read_options as reading
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, SeedOption
from pvpeak.errors import InputError

FilesArgument = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="Text or xlsx files, or - for standard input."),
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the model, as JSON.")
]
SummaryOption = Annotated[
    Path | None, typer.Option("--summary", metavar="FILE", help="Save a CSV, with a row a curve.")
]
QuadrantFlag = Annotated[
    bool, typer.Option("--power-quadrant", help="Fit only the points with V ≥ 0 and I ≥ 0.")
]


def command(
    files: FilesArgument,
    output: OutputOption = None,
    plot: PlotOption = None,
    summary: SummaryOption = None,
    model: fitting.ModelOption = "single",
    method: fitting.MethodOption = "auto",
    objective: fitting.ObjectiveOption = "current",
    plain: fitting.PlainFlag = False,
    bounds: fitting.BoundsOption = None,
    power_quadrant: QuadrantFlag = False,
    together: fitting.TogetherFlag = False,
    cells: fitting.CellsOption = None,
    parallel: fitting.ParallelOption = 1,
    temperature: fitting.TemperatureOption = None,
    irradiance: fitting.IrradianceOption = None,
    alpha_sc: fitting.AlphaOption = None,
    at: fitting.ConditionsOption = None,
    columns: reading.ColumnsOption = None,
    voltage_unit: reading.VoltageUnitOption = None,
    current_unit: reading.CurrentUnitOption = None,
    area: reading.AreaOption = None,
    sweep: reading.SweepOption = None,
    sheet: reading.SheetOption = None,
    seed: SeedOption = 0,
    as_json: JsonFlag = False,
) -> None:
    """Fit a diode model to a measured I-V curve, as its instrument or spreadsheet saved it.

    Several files are fitted one by one, and a bad one does not stop the rest.
    With --sweep each, so is every sweep in them.

    Example: pvpeak fit curve.csv -o model.json --plot fit.png
    """
    many = not together and (len(files) > 1 or str(sweep).lower() == "each")
    _check_outputs(files, output, plot, summary, many)
    if at and (not together or temperature is not None or irradiance is not None):
        raise InputError("--at goes with --together, in place of --irradiance and --temperature.")

    from pvpeak.cli.curves.fit_runs import Job, Outputs, fit_each, fit_one_model
    from pvpeak.curves import read_curves

    job = Job(
        read=partial(
            read_curves,
            columns=columns,
            voltage_unit=voltage_unit,
            current_unit=current_unit,
            area_cm2=area,
            sweep=sweep,
            sheet=sheet,
        ),
        power_quadrant=power_quadrant,
        irradiance=irradiance,
        temp_cell=temperature,
        options={
            "model": model,
            "method": method,
            "objective": objective,
            "plain": plain,
            "bounds": fitting.parse_bounds(bounds),
            "cells_in_series": cells,
            "cells_in_parallel": parallel,
            "alpha_sc": alpha_sc,
            "seed": seed,
        },
    )
    outputs = Outputs(output, plot, summary, as_json)
    if many:
        fit_each(files, job, outputs)
    else:
        fit_one_model(files, job, outputs, at)


def _check_outputs(
    files: list[Path], model: Path | None, plot: Path | None, summary: Path | None, many: bool
) -> None:
    if many and (model or plot):
        raise InputError(
            "-o and --plot are for one model, and here each curve gets its own. Save them all "
            "with --summary fits.csv, or fit one model to all the curves with --together."
        )
    check_outputs(files, model, summary, plot=plot)
    if summary and summary.suffix.lower() in (".xlsx", ".xls", ".json"):
        raise InputError(f"The summary is CSV. Name it {summary.with_suffix('.csv')}.")

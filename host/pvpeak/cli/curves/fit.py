"""`pvpeak fit`: fit a diode model to the curve in one file, in each of many, or in all at once."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import fit_options as fitting
from pvpeak.cli import output_options as plotting
from pvpeak.cli.curves import read_options as reading
from pvpeak.cli.printing import JsonFlag, SeedOption
from pvpeak.errors import InputError
from pvpeak.views.figures import PlotFile

FilesArgument = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="Text or xlsx files, or - for standard input."),
]
CoresOption = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="For many curves. Default: every core.")
]
SummaryOption = Annotated[
    Path | None, typer.Option("--summary", metavar="FILE", help="Save a CSV, with a row a curve.")
]


def command(
    files: FilesArgument,
    output: fitting.ModelOutputOption = None,
    plot: plotting.PlotOption = None,
    title: plotting.TitleOption = None,
    size: plotting.SizeOption = None,
    dpi: plotting.DpiOption = None,
    summary: SummaryOption = None,
    model: fitting.ModelOption = "single",
    method: fitting.MethodOption = "auto",
    objective: fitting.ObjectiveOption = "current",
    plain: fitting.PlainFlag = False,
    bounds: fitting.BoundsOption = None,
    power_quadrant: fitting.QuadrantFlag = False,
    together: fitting.TogetherFlag = False,
    cores: CoresOption = None,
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

    Several files get a model each, and a bad one does not stop the rest.
    With --sweep each, so does every sweep in them.

    Example: pvpeak fit curve.csv -o model.json --plot fit.png
    """
    many = not together and (len(files) > 1 or str(sweep).lower() == "each")
    picture = plotting.plot_file(plot, title, size, dpi)
    _check_outputs(files, output, picture, summary, many)
    if at and (not together or temperature is not None or irradiance is not None):
        raise InputError(
            "--at goes with --together, in place of --irradiance and --temperature.",
            code="conflicting-options",
        )

    from pvpeak.cli.curves.fit_output import Outputs, show_batch, show_fit
    from pvpeak.curves import Curves, read_curves
    from pvpeak.fitting import FitOptions
    from pvpeak.fitting.from_files.each_file import fit_files
    from pvpeak.fitting.from_files.one_model import check_in_amperes, fit_one_model
    from pvpeak.fitting.from_files.selection import selected
    from pvpeak.views.progress import with_progress

    options = FitOptions(
        model=model,
        method=method,
        objective=objective,
        cells_in_series=cells,
        temp_cell=temperature,
        seed=seed,
        irradiance=irradiance,
        alpha_sc=alpha_sc,
        plain=plain,
        bounds=fitting.parse_bounds(bounds),
        cells_in_parallel=parallel,
    )
    read = partial(
        read_curves,
        columns=columns,
        voltage_unit=voltage_unit,
        current_unit=current_unit,
        area_cm2=area,
        sweep=sweep,
        sheet=sheet,
    )
    outputs = Outputs(output, picture, summary, as_json)
    if many:
        batch = fit_files(
            files, read, options, power_quadrant=power_quadrant, cores=cores, progress=with_progress
        )
        show_batch(batch, outputs)
        return

    given = fitting.parse_conditions(at, len(files)) if at else None
    curves = Curves()
    for index, path in enumerate(files):
        conditions = given[index] if given else (irradiance, temperature)
        of_file = Curves(selected(read(path), power_quadrant, *conditions))
        reading.report_reading(of_file.notes, of_file.warnings)
        curves += of_file
    if output:
        check_in_amperes(curves)
    show_fit(fit_one_model(curves, options), outputs)


def _check_outputs(
    files: list[Path], model: Path | None, plot: PlotFile | None, summary: Path | None, many: bool
) -> None:
    if many and model:
        raise InputError(
            "-o is for one model, and here each curve gets its own. Save them all with "
            "--summary fits.csv, or fit one model to all the curves with --together.",
            code="conflicting-options",
        )
    plotting.check_outputs(files, model, summary, plot=plot)
    if summary and summary.suffix.lower() in (".xlsx", ".xls", ".json"):
        message = f"The summary is CSV. Name it {summary.with_suffix('.csv')}."
        raise InputError(message, code="summary-format")

"""`pvpeak compare`: the methods against each other on one curve."""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import fit_options as options
from pvpeak.cli import output_options as plotting
from pvpeak.cli.curves import read_options as reading
from pvpeak.cli.printing import JsonFlag, SeedOption, print_json, warn
from pvpeak.fitting.choices import METHODS
from pvpeak.output_files import write_file
from pvpeak.views.figures import save_figure


def command(
    file: reading.CurveArgument,
    runs: Annotated[
        int, typer.Option(min=1, max=10_000, metavar="N", help="Runs of each method, each way.")
    ] = 10,
    evaluations: Annotated[
        int, typer.Option(min=100, max=10**7, metavar="N", help="The budget of every search.")
    ] = 10_000,
    method: Annotated[
        str, typer.Option(metavar="NAMES", help="The methods to compare.")
    ] = ",".join(METHODS),
    model: options.ModelOption = "single",
    objective: options.ObjectiveOption = "current",
    cells: options.CellsOption = None,
    temperature: options.TemperatureOption = None,
    bounds: options.BoundsOption = None,
    power_quadrant: options.QuadrantFlag = False,
    seed: SeedOption = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save every run, as CSV.")
    ] = None,
    plot: plotting.PlotOption = None,
    title: plotting.TitleOption = None,
    size: plotting.SizeOption = None,
    dpi: plotting.DpiOption = None,
    columns: reading.ColumnsOption = None,
    voltage_unit: reading.VoltageUnitOption = None,
    current_unit: reading.CurrentUnitOption = None,
    area: reading.AreaOption = None,
    sweep: reading.SweepOption = None,
    sheet: reading.SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare the fitting methods on a curve, at equal budgets, polished and as the papers do.

    With --cells and --temperature, each ideality factor is held from 1 to 2, as in the literature.

    Example: pvpeak compare examples/rtc_france.csv --runs 5 --plot convergence.png
    """
    picture = plotting.plot_file(plot, title, size, dpi)
    plotting.check_outputs([file], output, plot=picture)

    from pvpeak.curves import read_curve
    from pvpeak.fitting import compare
    from pvpeak.fitting.from_files.selection import selected
    from pvpeak.fitting.reports.comparison_text import comparison_text
    from pvpeak.views.fits.compare_plot import draw_comparison
    from pvpeak.views.fits.fit_plot import short_title
    from pvpeak.views.fits.tables import runs_csv
    from pvpeak.views.progress import progress_bar

    curve = read_curve(
        file,
        columns=columns,
        voltage_unit=voltage_unit,
        current_unit=current_unit,
        area_cm2=area,
        sweep=sweep,
        sheet=sheet,
    )
    (curve,) = selected([curve], power_quadrant, None, temperature)
    reading.report_reading(curve.notes, curve.warnings)
    with progress_bar() as bar:
        task = bar.add_task("Comparing", total=1)
        comparison = compare(
            curve.voltage,
            curve.current,
            runs,
            methods=method,
            evaluations=evaluations,
            model=model,
            objective=objective,
            cells_in_series=cells,
            temp_cell=curve.temp_cell,
            bounds=options.parse_bounds(bounds),
            seed=seed,
            progress=lambda share: bar.update(task, completed=share),
        )
    if picture:
        unit = "A/cm²" if curve.per_cm2 else "A"
        save_figure(draw_comparison(comparison, short_title(curve), unit), picture)
    if output:
        write_file(output, runs_csv(comparison))
    if as_json:
        report = comparison.to_dict()
        print_json({**report, "warnings": [*curve.warnings, *report["warnings"]]})
    else:
        print(comparison_text(comparison))
        if curve.per_cm2:
            print("Every current and resistance is for 1 cm².")
    for warning in comparison.warnings:
        warn(warning)
    plotting.say_saved(runs=output, plot=picture)

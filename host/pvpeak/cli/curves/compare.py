"""`pvpeak compare`: the methods against each other on one curve."""

from typing import Annotated

import typer

from pvpeak.cli import fit_options as options
from pvpeak.cli.curves import read_options as reading
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, SeedOption, print_json
from pvpeak.fitting.choices import METHODS, OBJECTIVES
from pvpeak.text import counted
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
    seed: SeedOption = 0,
    plot: PlotOption = None,
    columns: reading.ColumnsOption = None,
    voltage_unit: reading.VoltageUnitOption = None,
    current_unit: reading.CurrentUnitOption = None,
    area: reading.AreaOption = None,
    sweep: reading.SweepOption = None,
    sheet: reading.SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare the fitting methods on a curve, at equal budgets, polished and as the papers do.

    Example: pvpeak compare examples/rtc_france.csv --runs 5 --plot convergence.png
    """

    from pvpeak.curves import read_curve
    from pvpeak.fitting.comparison import compare
    from pvpeak.fitting.curve_fit import Task
    from pvpeak.models.panel import model_kind
    from pvpeak.models.quantities import one_of
    from pvpeak.views.fits.compare_report import draw_convergence, print_comparison
    from pvpeak.views.progress import progress_bar

    check_outputs([file], plot=plot)
    methods = [one_of("method", name.strip(), METHODS) for name in method.split(",")]
    task = Task(
        model_kind(model), objective, cells, temperature, bounds=options.parse_bounds(bounds)
    )
    curve = read_curve(
        file,
        columns=columns,
        voltage_unit=voltage_unit,
        current_unit=current_unit,
        area_cm2=area,
        sweep=sweep,
        sheet=sheet,
    )
    reading.report_reading(curve.notes, curve.warnings)
    points = task.checked(curve.voltage, curve.current)

    with progress_bar() as bar:
        results = compare(task, points, methods, range(seed, seed + runs), evaluations)
        standings = list(bar.track(results, total=2 * len(methods), description="Comparing"))
    if plot is not None:
        save_figure(draw_convergence(standings, OBJECTIVES[objective]), plot)
    if as_json:
        rows = [standing.to_dict() for standing in standings]
        print_json({"model": model, "objective": objective, "runs": runs, "results": rows})
    else:
        print(f"{OBJECTIVES[objective]} in A, {model}-diode model, over {counted(runs, 'run')}")
        print_comparison(standings)

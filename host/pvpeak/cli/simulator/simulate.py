"""pvpeak simulate"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import DurationOption
from pvpeak.cli.output_options import (
    DpiOption,
    PlotOption,
    SizeOption,
    TitleOption,
    check_outputs,
    plot_file,
)
from pvpeak.cli.printing import JsonFlag, SeedOption, note, print_json, warn
from pvpeak.cli.simulator import options
from pvpeak.device.trackers import tracker_names

_TRACKERS = f"Any of {','.join(tracker_names())}, all, or your own FILE.py, with commas between."


def command(
    weather: options.WeatherOption = "clouds",
    rig: options.RigOption = "reference",
    panel: options.PanelOption = None,
    tracker: Annotated[str, typer.Option(metavar="NAMES", help=_TRACKERS)] = "direct",
    step: Annotated[
        float | None, typer.Option(metavar="%", help="A climber's step, in % of the voltage.")
    ] = None,
    period: Annotated[
        float | None, typer.Option(metavar="S", help="The time between a climber's steps.")
    ] = None,
    model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Push this model in place of calibrating.")
    ] = None,
    uncalibrated: Annotated[
        bool, typer.Option("--uncalibrated", help="Start with no model: the board builds its own.")
    ] = False,
    fault: options.FaultOption = None,
    duration: DurationOption = None,
    start: options.StartOption = None,
    days: options.DaysOption = None,
    irradiance_column: options.IrradianceColumnOption = None,
    air_column: options.AirColumnOption = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save each run against time, as CSV.")
    ] = None,
    trace_step: Annotated[
        float | None, typer.Option(metavar="S", help="The time between points of trace and plot.")
    ] = None,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate a simulated board, then score trackers on the same sky and noise.

    Example: pvpeak simulate --weather clouds --tracker direct,po --plot clouds.png
    """
    from pvpeak.sim.scenario import files_read
    from pvpeak.sim.simulation import simulate
    from pvpeak.views.figures import save_figure
    from pvpeak.views.progress import progress_bar
    from pvpeak.views.scores import draw_simulation

    trackers = [tracker] if Path(tracker).is_file() else tracker.split(",")
    picture = plot_file(plot, title, size, dpi)
    inputs = [*files_read(rig, weather, panel), *map(Path, trackers), *filter(None, [model])]
    check_outputs(inputs, trace, plot=picture)
    with progress_bar() as bar:
        task = bar.add_task("Simulating", total=1.0)
        result = simulate(
            weather,
            rig,
            trackers,
            duration,
            seed,
            panel=panel,
            model=model,
            calibrate=not uncalibrated,
            step=step,
            period=period,
            faults=fault or [],
            start=start,
            days=days,
            irradiance_column=irradiance_column,
            air_column=air_column,
            trace_step=trace_step,
            workers=None,
            progress=lambda share: bar.update(task, completed=share),
        )
    for line in result.notes:
        note(line)
    for warning in result.warnings:
        warn(warning)
    if trace is not None:
        result.save_trace(trace)
    if picture is not None:
        save_figure(draw_simulation(result), picture)
    if as_json:
        print_json(result.to_dict())
    else:
        print(result.table())

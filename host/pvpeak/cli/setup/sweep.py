"""pvpeak sweep"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, files_behind, open_board
from pvpeak.cli.output_options import (
    DpiOption,
    PlotOption,
    SizeOption,
    TitleOption,
    check_outputs,
    plot_file,
)
from pvpeak.cli.printing import JsonFlag, note, print_json, warn


def command(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="The CSV to write. Default: print it."),
    ] = None,
    port: PortOption = None,
    direction: Annotated[
        str,
        typer.Option(
            "--direction", metavar="WAY", help="forward (towards open circuit), reverse or both."
        ),
    ] = "forward",
    dwell: Annotated[
        float,
        typer.Option(
            "--dwell",
            metavar="S",
            help="Seconds at each point, up to 60. At 0, as fast as the stage follows.",
        ),
    ] = 0.0,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the panel's I-V curve.

    Example: pvpeak sweep --port sim:// --direction both -o sweep.csv
    """
    from pvpeak.curves import write_sweep
    from pvpeak.device.calibration.measurement import check_sweep, measure

    check_sweep(direction, dwell)
    picture = plot_file(plot, title, size, dpi)
    check_outputs(files_behind(port), output, plot=picture)
    with open_board(port) as board:
        greeting = board.hello()
        if dwell:
            note(f"Sweeping: about 100 points each way, for {dwell:g} s each.")
        measured = measure(board, direction, dwell)
    for warning in measured.warnings:
        warn(warning)
    if output is not None:
        comments = {
            "board": greeting.board,
            "stage": greeting.stage,
            "light": "steady" if measured.steady else "changed",
            "direction": measured.direction,
            "dwell_s": f"{measured.dwell_s:g}",
        }
        directions = [sweep.direction for sweep in measured.sweeps for _ in sweep.voltage]
        write_sweep(
            output, measured.voltage, measured.current, directions=directions, comments=comments
        )
    if picture is not None:
        from pvpeak.views.tracking.sweep_plot import plot_sweeps

        plot_sweeps(measured.sweeps, picture)
    if as_json:
        print_json(measured.to_dict())
    elif output is None:
        volts, amps = measured.voltage.tolist(), measured.current.tolist()
        print("voltage_v,current_a", *map("{},{}".format, volts, amps), sep="\n")
    for line in str(measured).splitlines():
        note(line)

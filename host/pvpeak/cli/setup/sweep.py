"""pvpeak sweep"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, files_behind, open_board
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, note, print_json, warn


def command(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="The CSV to write. Default: print it."),
    ] = None,
    port: PortOption = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the panel's I-V curve.

    Example: pvpeak sweep --port sim:// -o sweep.csv
    """
    from pvpeak.curves import write_sweep
    from pvpeak.device.calibration import steady_sweep

    check_outputs(files_behind(port), output, plot=plot)
    with open_board(port) as board:
        greeting = board.hello()
        sweep = steady_sweep(board)
    warnings = [] if sweep.steady else ["The light changed during every try. The curve is bent."]
    for warning in warnings:
        warn(warning)
    if output is not None:
        light = "steady" if sweep.steady else "changed"
        comments = {"board": greeting.board, "stage": greeting.stage, "light": light}
        write_sweep(output, sweep.voltage, sweep.current, comments=comments)
    if plot is not None:
        from pvpeak.views.tracking.sweep_plot import plot_sweep

        plot_sweep(sweep.voltage, sweep.current, plot)
    volts, amps = sweep.voltage.tolist(), sweep.current.tolist()
    peak_w = float((sweep.voltage * sweep.current).max())
    if as_json:
        print_json({"points": len(volts), "voltage": volts, "current": amps, "warnings": warnings})
    elif output is None:
        print("voltage_v,current_a", *map("{},{}".format, volts, amps), sep="\n")
    note(f"{len(volts)} points from {min(volts):.4g} to {max(volts):.4g} V, up to {peak_w:.4g} W.")

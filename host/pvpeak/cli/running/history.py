"""pvpeak history"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.board_options import PortOption, files_behind, note_if_forgotten, open_board
from pvpeak.cli.output_options import (
    DpiOption,
    PlotOption,
    SizeOption,
    TitleOption,
    check_outputs,
    plot_file,
)
from pvpeak.cli.printing import JsonFlag, print_json, warn
from pvpeak.errors import InputError


def command(
    port: PortOption = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Save the days as CSV.")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, and nothing else.")] = False,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
) -> None:
    """Show the board's last days and its lifetime energy. This also tells the board the time.

    Example: pvpeak history --port sim:// -o days.csv --plot days.png
    """
    from pvpeak.device.history import read_history
    from pvpeak.output_files import write_file
    from pvpeak.views.figures import save_figure
    from pvpeak.views.tracking.days import days_csv, days_table, draw_days

    if as_csv and as_json:
        raise InputError("Choose one of --csv and --json. To have both, save the CSV: -o FILE")
    picture = plot_file(plot, title, size, dpi)
    check_outputs(files_behind(port), output, plot=picture)
    with open_board(port) as board:
        history = read_history(board)
    if output is not None:
        write_file(output, days_csv(history))
    if picture is not None:
        save_figure(draw_days(history), picture)
    if as_json:
        print_json(history.to_dict())
    elif as_csv:
        print(days_csv(history), end="")
    else:
        print(days_table(history))
    for warning in history.warnings:
        warn(warning)
    note_if_forgotten(port)

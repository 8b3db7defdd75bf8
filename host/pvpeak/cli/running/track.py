"""pvpeak track"""

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pvpeak.cli.board_options import (
    DurationOption,
    PortOption,
    files_behind,
    open_board,
    seconds_or_forever,
    warn_if_model_unused,
)
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, note, print_json, warn
from pvpeak.text import printable

if TYPE_CHECKING:
    from pvpeak.device.client import Board


def command(
    port: PortOption = None,
    calibrate: Annotated[bool, typer.Option("--calibrate", help="Sweep, fit, push first.")] = False,
    duration: DurationOption = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a CSV log, or go on with one.")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Track the maximum power point, and show it live. Ctrl-C leaves the board tracking.

    Example: pvpeak track --calibrate --port sim:// --duration 10
    """
    from pvpeak.device.monitoring.log import check_log, open_log
    from pvpeak.device.monitoring.watching import watch
    from pvpeak.views.tracking.live import show_live
    from pvpeak.views.tracking.run_record import History

    seconds = seconds_or_forever(duration)
    check_outputs(files_behind(port), log, plot=plot)
    check_log(log)
    history = History()
    with open_board(port) as board, ExitStack() as stack:
        if calibrate:
            _calibrate(board)
        model = board.model()
        if model is None:
            note("The board has no model, so it climbs. For the direct method, add --calibrate.")
        else:
            warn_if_model_unused(board)
        board.start()
        file = stack.enter_context(open_log(log)) if log else None
        show = stack.enter_context(show_live(model, quiet=as_json))
        with suppress(KeyboardInterrupt):
            for status in watch(board, seconds, warn):
                if file is not None:
                    file.write(status)
                history.add(status)
                show(status)
    if history.last is None:
        raise KeyboardInterrupt  # before the first reading
    if plot is not None:
        from pvpeak.views.tracking.track_plot import plot_log

        plot_log(history.columns(), plot)
    for warning in history.warnings():
        warn(warning)
    if as_json:
        print_json(history.to_dict())
    else:
        print(printable(history.summary() + (f" The plot is {plot}." if plot else "")))


def _calibrate(board: "Board") -> None:
    from pvpeak.device.calibration import calibrate

    note("Sweeping the panel.")
    _, result = calibrate(board)
    for warning in result.tracking_warnings:
        warn(warning)
    peak = result.key_points
    note(
        f"Fitted {result.points} points to {result.errors['rmse_current'] * 1e3:.2g} mA, and "
        f"stored the model. Its peak is {peak.p_mp:.4g} W at {peak.v_mp:.4g} V."
    )

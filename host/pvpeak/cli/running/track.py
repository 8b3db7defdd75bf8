"""pvpeak track"""

from collections.abc import Callable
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
from pvpeak.cli.output_options import (
    DpiOption,
    PlotOption,
    SizeOption,
    TitleOption,
    check_outputs,
    plot_file,
)
from pvpeak.cli.printing import JsonFlag, note, print_json, warn
from pvpeak.errors import DeviceError, InputError
from pvpeak.text import printable
from pvpeak.views.figures import PlotFile
from pvpeak.web.access import Address

if TYPE_CHECKING:
    from pvpeak.device.client import Board, BoardSweep
    from pvpeak.device.monitoring.run_record import RunRecord
    from pvpeak.device.status import Status

CalibrateFlag = Annotated[bool, typer.Option("--calibrate", help="Sweep, fit and push first.")]
LogOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write a CSV log, or go on with one.")
]
WebFlag = Annotated[bool, typer.Option("--web", help="Also serve a live page for a browser.")]
ListenOption = Annotated[
    str | None,
    typer.Option(metavar="[HOST:]PORT", help="Where to serve it. Default: 127.0.0.1:8765."),
]
SweepEveryOption = Annotated[
    float | None, typer.Option(metavar="S", help="Also sweep and fit every so many seconds.")
]
SweepsOption = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Where those sweeps and their fits go.")
]


def command(
    port: PortOption = None,
    calibrate: CalibrateFlag = False,
    duration: DurationOption = None,
    log: LogOption = None,
    web: WebFlag = False,
    listen: ListenOption = None,
    sweep_every: SweepEveryOption = None,
    sweeps: SweepsOption = None,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Track the maximum power point, and show it live. Ctrl-C leaves the board tracking.

    Example: pvpeak track --calibrate --port sim:// --duration 10
    """
    from pvpeak.device.monitoring.log import check_log, open_log
    from pvpeak.device.monitoring.session import Session
    from pvpeak.device.monitoring.sweep_series import SweepSeries, check_series
    from pvpeak.views.tracking.live import show_live

    seconds = seconds_or_forever(duration)
    address = _address(web, listen)
    picture = plot_file(plot, title, size, dpi)
    check_outputs(files_behind(port), log, plot=picture)
    check_series(sweep_every, sweeps)
    if log is not None:
        check_log(log)

    with open_board(port) as board, ExitStack() as stack:
        first_sweep = _calibrate(board) if calibrate else None
        _begin(board)
        session = Session(board, stack.enter_context(open_log(log)) if log else None, warn)
        session.sweep = first_sweep
        listeners: list[Callable[[Status], None]] = []
        if web:
            from pvpeak.web.page import open_page

            url, follow = stack.enter_context(open_page(session, address))
            _say_where(url, as_json)
            listeners.append(follow)
        if sweep_every is not None and sweeps is not None:
            listeners.append(SweepSeries(session, sweep_every, sweeps, warn).follow)
        show = stack.enter_context(show_live(quiet=as_json))
        listeners.append(lambda status: show(status, session.model))
        with suppress(KeyboardInterrupt):
            session.run(seconds, listeners, unattended=web or sweeps is not None)
    _report(session.record, picture, as_json)


def _address(web: bool, listen: str | None) -> Address | None:
    if listen is not None and not web:
        raise InputError("--listen says where to serve the page. Add --web.", code="listen")
    return None if listen is None else Address.parse(listen)


def _say_where(url: str, as_json: bool) -> None:
    if as_json:
        note(f"The page is at {url}")
    else:
        print(f"The page is at {url}", flush=True)


def _calibrate(board: "Board") -> "BoardSweep":
    from pvpeak.device.calibration import calibrate
    from pvpeak.views.tracking.wording import quantity

    note("Sweeping the panel.")
    sweep, result = calibrate(board)
    for warning in result.tracking_warnings:
        warn(warning)
    peak = result.key_points
    note(
        f"Fitted {result.points} points to {quantity(result.errors['rmse_current'], 'A')}, and "
        f"stored the model. Its peak is {quantity(peak.p_mp, 'W')} at {quantity(peak.v_mp, 'V')}."
    )
    return sweep


def _begin(board: "Board") -> None:
    from pvpeak.device.history import give_time

    with suppress(DeviceError):  # older firmware keeps no history
        give_time(board)
    if board.model_in_use() is None and board.settings().get("tracker") == "direct":
        note("The board has no model, so it climbs until it has built one. Or add --calibrate.")
    if board.model() is not None:
        warn_if_model_unused(board)
    if (status := board.status()).held:
        note(f"The output stays off: {status.reason}.")
    else:
        board.start()


def _report(record: "RunRecord", picture: PlotFile | None, as_json: bool) -> None:
    from pvpeak.views.figures import save_figure
    from pvpeak.views.tracking.log_plot import draw_log
    from pvpeak.views.tracking.wording import summary

    if record.last is None:
        raise KeyboardInterrupt  # before the first reading
    if picture is not None:
        save_figure(draw_log(record.columns()), picture)
    for warning in record.warnings():
        warn(warning)
    if as_json:
        print_json(record.to_dict())
    else:
        print(printable(summary(record) + (f" The plot is {picture.path}." if picture else "")))

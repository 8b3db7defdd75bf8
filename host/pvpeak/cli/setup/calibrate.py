"""pvpeak calibrate"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import fit_options as options
from pvpeak.cli.board_options import (
    PortOption,
    files_behind,
    note_if_forgotten,
    open_board,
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
from pvpeak.cli.printing import JsonFlag, SeedOption, note, print_json, warn


def command(
    port: PortOption = None,
    model: options.ModelOption = "single",
    cells: options.CellsOption = None,
    temperature: options.TemperatureOption = None,
    irradiance: options.IrradianceOption = None,
    alpha_sc: options.AlphaOption = None,
    beta_voc: options.BetaOption = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Save the model too.")
    ] = None,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    seed: SeedOption = 0,
    as_json: JsonFlag = False,
) -> None:
    """Sweep the panel, fit a model and store it on the board.

    Given the temperature and irradiance now, the board reports both from then on.

    Example: pvpeak calibrate --port sim:// --cells 36 --temperature 47 --irradiance 900
    """
    from pvpeak.device.calibration import Conditions, calibrate
    from pvpeak.fitting.reports.fit_text import fit_text
    from pvpeak.models import save_model
    from pvpeak.models.panel import model_kind

    conditions = Conditions(cells, temperature, irradiance, alpha_sc, beta_voc)
    kind = model_kind(model)
    picture = plot_file(plot, title, size, dpi)
    check_outputs(files_behind(port), output, plot=picture)
    with open_board(port) as board:
        note("Sweeping the panel.")
        sweep, result = calibrate(board, kind, conditions, seed, say=note)
        warn_if_model_unused(board)
    if output is not None:
        save_model(result.panel_model, output)
    if picture is not None:
        from pvpeak.views.tracking.sweep_plot import plot_sweeps

        plot_sweeps([sweep], picture, result.parameters)
    for warning in result.tracking_warnings:
        warn(warning)
    if as_json:
        print_json(result.to_dict())
    else:
        print(fit_text(result))
    note("The board has stored the model.")
    note_if_forgotten(port)

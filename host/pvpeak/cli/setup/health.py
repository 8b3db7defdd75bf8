"""pvpeak health"""

from pvpeak.cli.board_options import PortOption, files_behind, note_if_forgotten, open_board, show
from pvpeak.cli.fit_options import IrradianceOption
from pvpeak.cli.output_options import (
    DpiOption,
    PlotOption,
    SizeOption,
    TitleOption,
    check_outputs,
    plot_file,
)
from pvpeak.cli.printing import JsonFlag


def command(
    port: PortOption = None,
    irradiance: IrradianceOption = None,
    plot: PlotOption = None,
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Sweep the panel, and say what has changed since it was calibrated.

    Dirt looks like a dimmer sky. To tell them apart, give --irradiance here and to calibrate.

    Example: pvpeak health --irradiance 850 --plot health.png
    """
    from pvpeak.device.calibration import Conditions
    from pvpeak.device.health import check_health

    conditions = Conditions(irradiance=irradiance)
    picture = plot_file(plot, title, size, dpi)
    check_outputs(files_behind(port), plot=picture)
    note_if_forgotten(port)
    with open_board(port) as board:
        health = check_health(board, conditions.irradiance)
    show(health, as_json)
    if picture:
        from pvpeak.views.figures import save_figure
        from pvpeak.views.health_plot import draw_health

        save_figure(draw_health(health), picture)

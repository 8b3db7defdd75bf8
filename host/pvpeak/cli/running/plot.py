"""pvpeak plot"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.output_options import DpiOption, SizeOption, TitleOption, check_outputs, plot_file
from pvpeak.cli.printing import JsonFlag, print_json


def command(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="From pvpeak track --log.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf.")
    ],
    title: TitleOption = None,
    size: SizeOption = None,
    dpi: DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Plot a tracking log.

    Example: pvpeak plot day.csv -o day.png
    """
    from pvpeak.device.monitoring.log import read_log
    from pvpeak.views.figures import save_figure
    from pvpeak.views.tracking.log_plot import draw_log
    from pvpeak.views.tracking.wording import spoken_time

    picture = plot_file(output, title, size, dpi)
    check_outputs([log], plot=picture)
    columns = read_log(log)
    save_figure(draw_log(columns), picture or output)
    times = columns["time_s"]
    rows, seconds = len(times), float(times.max() - times.min())
    if as_json:
        print_json({"rows": rows, "duration_s": seconds})
    else:
        print(f"Plotted {rows} rows over {spoken_time(seconds)}.")

"""pvpeak plot"""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli.output_options import check_outputs
from pvpeak.cli.printing import JsonFlag, print_json


def command(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="From pvpeak track --log.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf.")
    ],
    as_json: JsonFlag = False,
) -> None:
    """Plot a tracking log.

    Example: pvpeak plot day.csv -o day.png
    """
    from pvpeak.device.monitoring.log import read_log
    from pvpeak.views.tracking.run_record import spoken_time
    from pvpeak.views.tracking.track_plot import plot_log

    check_outputs([log], plot=output)
    columns = read_log(log)
    plot_log(columns, output)
    rows, seconds = len(columns["time_s"]), float(columns["time_s"].max() - columns["time_s"].min())
    if as_json:
        print_json({"rows": rows, "duration_s": seconds})
    else:
        print(f"Plotted {rows} rows over {spoken_time(seconds)}.")

"""`pvpeak predict`: a model's curves under other light and temperature."""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import output_options as plotting
from pvpeak.cli.fit_options import parse_numbers
from pvpeak.cli.printing import JsonFlag, print_json, warn
from pvpeak.output_files import write_file
from pvpeak.views.figures import save_figure


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A file from fit or datasheet.")],
    irradiance: Annotated[
        str | None, typer.Option(metavar="W/m²", help="One value, or several: 200,600,1000.")
    ] = None,
    temperature: Annotated[
        str | None, typer.Option(metavar="°C", help="Of the cells. One value, or several: 25,50.")
    ] = None,
    string: Annotated[
        str | None,
        typer.Option(metavar="W/m²,…", help="Modules in series, by their light: 140,970,970."),
    ] = None,
    bypass_diodes: Annotated[
        int, typer.Option(min=0, max=1000, metavar="N", help="In each module of a string.")
    ] = 3,
    law: Annotated[
        str, typer.Option(metavar="NAME", help="How saturation current grows with heat: t3 or t2.")
    ] = "t3",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the curves as CSV.")
    ] = None,
    plot: plotting.PlotOption = None,
    title: plotting.TitleOption = None,
    size: plotting.SizeOption = None,
    dpi: plotting.DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict a model's curve and maximum power under other light, heat or shade.

    Example: pvpeak predict model.json --irradiance 200,600,1000 --temperature 45 --plot family.png
    """
    picture = plotting.plot_file(plot, title, size, dpi)
    plotting.check_outputs([model], output, plot=picture)

    from pvpeak.models import predict
    from pvpeak.views.fits.predict_plot import draw_predictions
    from pvpeak.views.fits.tables import predictions_csv

    prediction = predict(
        model,
        _numbers(irradiance, "--irradiance", "200,600,1000"),
        _numbers(temperature, "--temperature", "25,47.5"),
        string=_numbers(string, "--string", "140,970,970"),
        bypass_diodes=bypass_diodes,
        law=law,
        paired=False,
    )
    if picture:
        save_figure(draw_predictions(prediction.curves, model.name), picture)
    if output:
        write_file(output, predictions_csv(prediction.curves))
    if as_json:
        print_json(prediction.to_dict())
    else:
        print(prediction.table())
    for warning in prediction.warnings:
        warn(warning)
    plotting.say_saved(curves=output, plot=picture)


def _numbers(text: str | None, flag: str, example: str) -> list[float] | None:
    return None if text is None else parse_numbers(text, flag, example)

"""`pvpeak predict`: a model's curves under other light and temperature."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pvpeak.cli.fit_options import parse_numbers
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, print_json, warn
from pvpeak.errors import InputError
from pvpeak.output_files import write_file
from pvpeak.views.figures import save_figure

if TYPE_CHECKING:
    from pvpeak.models import PanelModel
    from pvpeak.models.prediction import Prediction

MAX_CURVES, MAX_MODULES = 100, 100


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
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict a model's curve and maximum power under other light, heat or shade.

    Example: pvpeak predict model.json --irradiance 200,600,1000 --temperature 45 --plot family.png
    """
    from pvpeak.models import load_model
    from pvpeak.models.translation import assumptions
    from pvpeak.views.fits import predict_report

    check_outputs([model], output, plot=plot)
    if string is not None and irradiance is not None:
        raise InputError("--string gives each module's irradiance. Leave out --irradiance.")
    panel = load_model(model)
    predictions = _predict(panel, irradiance, temperature, string, bypass_diodes, law)
    warnings = assumptions(
        panel,
        light=irradiance is not None or string is not None,
        heat=temperature is not None and any(p.temp_cell != panel.temp_cell for p in predictions),
    )
    if plot is not None:
        save_figure(predict_report.draw_predictions(predictions), plot)
    if output is not None:
        write_file(output, predict_report.curves_as_csv(predictions))
    if as_json:
        highest = max((one.peaks[0] for one in predictions), key=lambda peak: peak.p_mp)
        curves = [prediction.to_dict() for prediction in predictions]
        print_json({"key_points": highest.to_dict(), "curves": curves, "warnings": warnings})
    else:
        predict_report.print_predictions(predictions)
    for warning in warnings:
        warn(warning)


def _predict(
    panel: "PanelModel",
    irradiance: str | None,
    temperature: str | None,
    string: str | None,
    bypass_diodes: int,
    law: str,
) -> list["Prediction"]:
    from pvpeak.models.prediction import predict_panel, predict_string
    from pvpeak.models.translation import Translation

    own = Translation.of(panel)
    lights, heats = [own.irradiance], [own.temp_cell]
    if irradiance is not None:
        lights = parse_numbers(irradiance, "--irradiance", "200,600,1000")
    if temperature is not None:
        heats = parse_numbers(temperature, "--temperature", "25,47.5")
    if len(lights) * len(heats) > MAX_CURVES:
        raise InputError(f"That is more than {MAX_CURVES} curves. Ask for fewer at a time.")
    if string is None:
        return [predict_panel(panel, light, heat, law) for heat in heats for light in lights]
    lights = parse_numbers(string, "--string", "140,970,970")
    if len(lights) > MAX_MODULES:
        raise InputError(f"--string has {len(lights)} modules. The most is {MAX_MODULES}.")
    return [predict_string(panel, lights, heat, law, bypass_diodes) for heat in heats]

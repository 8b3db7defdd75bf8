"""`pvpeak datasheet`: a model from the values on a panel's label."""

from typing import Annotated, Any

import typer

from pvpeak.cli import fit_options as options
from pvpeak.cli import output_options as plotting
from pvpeak.cli.printing import JsonFlag, SeedOption, print_json, warn
from pvpeak.errors import InputError
from pvpeak.text import quoted
from pvpeak.views.figures import save_figure

# Words that belong to no option reach the command, which can then explain them.
CONTEXT_SETTINGS = {"allow_extra_args": True}


def _value(unit: str, description: str) -> Any:
    return typer.Option(metavar=unit, help=description)


def command(
    context: typer.Context,
    isc: Annotated[str, _value("A", "Short-circuit current: 1.27, or 1270mA.")],
    voc: Annotated[str, _value("V", "Open-circuit voltage: 21.6, or 21,6V.")],
    imp: Annotated[str, _value("A", "Current at maximum power.")],
    vmp: Annotated[str, _value("V", "Voltage at maximum power.")],
    cells: options.CellsOption = None,
    alpha_sc: Annotated[str | None, _value("A/K", "Of Isc with heat: 0.06%/K, or 0.8mA/K.")] = None,
    beta_voc: Annotated[str | None, _value("V/K", "Of Voc with heat: -0.35%/K, -80mV/K.")] = None,
    temperature: Annotated[str, _value("°C", "Of the datasheet.")] = "25",
    irradiance: Annotated[str, _value("W/m²", "Of the datasheet.")] = "1000",
    model: options.ModelOption = "single",
    method: options.MethodOption = "auto",
    seed: SeedOption = 0,
    output: options.ModelOutputOption = None,
    plot: plotting.PlotOption = None,
    title: plotting.TitleOption = None,
    size: plotting.SizeOption = None,
    dpi: plotting.DpiOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit a model to a datasheet, so that a panel can be tracked before it is swept.

    Type each value as it is printed, in quotes if it has a space.

    Example: pvpeak datasheet --isc "1270 mA" --voc 21,6V --imp 1.16 --vmp 17.2 -o model.json
    """
    if context.args:
        raise InputError(
            f"{quoted(context.args[0])} belongs to no option. Put a value and its unit in quotes, "
            'or leave out the space: --isc "1270 mA" or --isc 1270mA',
            code="unquoted-value",
        )
    picture = plotting.plot_file(plot, title, size, dpi)
    plotting.check_outputs([], output, plot=picture)

    from pvpeak.fitting import fit_datasheet
    from pvpeak.fitting.reports.fit_text import fit_text
    from pvpeak.models import save_model
    from pvpeak.views.fits.predict_plot import draw_datasheet

    result = fit_datasheet(
        v_mp=vmp,
        i_mp=imp,
        v_oc=voc,
        i_sc=isc,
        cells_in_series=cells,
        alpha_sc=alpha_sc,
        beta_voc=beta_voc,
        model=model,
        method=method,
        seed=seed,
        temp_cell=temperature,
        irradiance=irradiance,
    )
    if picture:
        save_figure(draw_datasheet(result.panel_model), picture)
    if output:
        save_model(result.panel_model, output)
    if as_json:
        print_json(result.to_dict())
    else:
        print(fit_text(result))
    for warning in result.warnings:
        warn(warning)
    plotting.say_saved(model=output, plot=picture)

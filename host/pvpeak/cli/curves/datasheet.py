"""`pvpeak datasheet`: a model from the values on a panel's label."""

from pathlib import Path
from typing import Annotated

import typer

from pvpeak.cli import fit_options as options
from pvpeak.cli.printing import JsonFlag, SeedOption, print_json, warn
from pvpeak.output_files import check_output


def command(
    isc: Annotated[float, typer.Option(metavar="A", help="Short-circuit current.")],
    voc: Annotated[float, typer.Option(metavar="V", help="Open-circuit voltage.")],
    imp: Annotated[float, typer.Option(metavar="A", help="Current at maximum power.")],
    vmp: Annotated[float, typer.Option(metavar="V", help="Voltage at maximum power.")],
    cells: options.CellsOption = None,
    alpha_sc: options.AlphaOption = None,
    beta_voc: options.BetaOption = None,
    temperature: Annotated[float, typer.Option(metavar="°C", help="Of the datasheet.")] = 25.0,
    irradiance: Annotated[float, typer.Option(metavar="W/m²", help="Of the datasheet.")] = 1000.0,
    model: options.ModelOption = "single",
    method: options.MethodOption = "auto",
    seed: SeedOption = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the model.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit a model to a datasheet, so that a panel can be tracked before it is swept.

    Example: pvpeak datasheet --isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --cells 54 -o model.json
    """
    from pvpeak.fitting import fit_datasheet
    from pvpeak.models import save_model
    from pvpeak.views.fits.fit_report import print_fit

    check_output(output)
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
    if output is not None:
        save_model(result.panel_model, output)
    if as_json:
        print_json(result.to_dict())
    else:
        print_fit(result)
    for warning in result.warnings:
        warn(warning)

"""The options that `simulate` and `serve` share."""

from typing import Annotated, Any

import typer


def _weather_option(name: str, metavar: str, description: str) -> Any:
    return typer.Option(name, metavar=metavar, help=description, rich_help_panel="A weather file")


RigOption = Annotated[
    str,
    typer.Option(
        "--rig",
        metavar="NAME|FILE",
        help="reference, real-charger, real-buck, real-boost, charger, boost, starter, shading, "
        "cell, perovskite, or a TOML file.",
    ),
]
PanelOption = Annotated[
    str | None,
    typer.Option(
        "--panel",
        metavar="MODEL",
        help="The panel: a model file, or silicon, hit, cdte, cigs or amorphous. Without --rig, "
        "it gets a stage and a sensor that suit it.",
    ),
]
WeatherOption = Annotated[
    str,
    typer.Option(
        "--weather",
        metavar="NAME|FILE",
        help="steady, ramps, clouds, shade, static, ramps-low, ramps-high, or a weather file.",
    ),
]
FaultOption = Annotated[
    list[str] | None,
    typer.Option("--fault", metavar="NAME@START-END", help="Inject a fault, as in dark@10-20."),
]
StartOption = Annotated[
    str | None, _weather_option("--start", "WHEN", 'Begin here: 06-21, or "2024-06-21 08:00".')
]
DaysOption = Annotated[float | None, _weather_option("--days", "N", "Take this many days.")]
IrradianceColumnOption = Annotated[
    str | None, _weather_option("--irradiance-column", "NAME|N", "The column of the light.")
]
AirColumnOption = Annotated[
    str | None, _weather_option("--air-column", "NAME|N", "The column of the air's temperature.")
]

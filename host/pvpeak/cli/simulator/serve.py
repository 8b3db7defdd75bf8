"""pvpeak serve"""

import json
import sys
from contextlib import suppress
from typing import Annotated

import typer

from pvpeak.cli.board_options import DurationOption, seconds_or_forever
from pvpeak.cli.printing import JsonFlag, SeedOption, note, warn
from pvpeak.cli.simulator import options
from pvpeak.errors import check_between


def command(
    rig: options.RigOption = "reference",
    panel: options.PanelOption = None,
    weather: options.WeatherOption = "clouds",
    fault: options.FaultOption = None,
    tcp: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="PORT", help="Serve on loopback. 0: any free port."),
    ] = None,
    speed: Annotated[float, typer.Option(help="Times real time.")] = 1.0,
    reach: Annotated[
        str | None,
        typer.Option(metavar="HOST", help="Let it reach a broker that is not on this computer."),
    ] = None,
    duration: DurationOption = None,
    start: options.StartOption = None,
    days: options.DaysOption = None,
    irradiance_column: options.IrradianceColumnOption = None,
    air_column: options.AirColumnOption = None,
    seed: SeedOption = 0,
    as_json: JsonFlag = False,
) -> None:
    """Keep a simulated board running, and print the port to give other commands.

    Example: pvpeak serve --rig charger --weather steady
    """
    from pvpeak.sim.scenario import load_scenario
    from pvpeak.sim.server import LoopbackPort, PseudoTerminal, serve

    seconds = seconds_or_forever(duration)
    check_between("--speed", speed, 0.01, 1000)
    columns = {"irradiance_column": irradiance_column, "air_column": air_column}
    scenario = load_scenario(
        rig, weather, panel, fault or [], seed, start=start, days=days, **columns
    )
    scenario.check_faults_begin(seconds)
    for line in scenario.notes:
        note(line)
    for warning in scenario.warnings:
        warn(warning)
    with scenario.endless_board() as board:
        if reach is not None:
            board.lan.allow(reach)
        on_terminal = tcp is None and sys.platform != "win32"
        wire = PseudoTerminal() if on_terminal else LoopbackPort(tcp or 0)
        print(json.dumps({"port": wire.url}) if as_json else wire.url, flush=True)
        until = "until Ctrl-C" if duration is None else f"for {duration:g} simulated seconds"
        note(f"Serving {until}. In another terminal: pvpeak track --calibrate --port {wire.url}")
        with suppress(KeyboardInterrupt):
            serve(board, wire, speed, seconds)

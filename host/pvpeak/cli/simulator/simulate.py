"""pvpeak simulate"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pvpeak.cli.board_options import (
    DurationOption,
    FaultOption,
    RigOption,
    WeatherOption,
    seconds_or_forever,
)
from pvpeak.cli.output_options import PlotOption, check_outputs
from pvpeak.cli.printing import JsonFlag, SeedOption, note, print_json, warn
from pvpeak.errors import InputError

if TYPE_CHECKING:
    from pvpeak.sim.rig import Rig
    from pvpeak.weather.skies import Sky

_POOR_EFFICIENCY = 0.99  # when no tracker reaches this, the rig may be the cause


def command(
    weather: WeatherOption = "clouds",
    rig: RigOption = "reference",
    tracker: Annotated[
        str, typer.Option(metavar="NAMES", help="Any of direct,po,dp-po,inc-cond,voc, or all.")
    ] = "direct",
    model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Push this model in place of calibrating.")
    ] = None,
    fault: FaultOption = None,
    duration: DurationOption = None,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate a simulated board, then score trackers on the same sky and noise.

    Example: pvpeak simulate --weather clouds --tracker direct,po --plot clouds.png
    """
    from pvpeak.device.client import TRACKERS, check_tracker
    from pvpeak.models import load_model
    from pvpeak.sim.faults import Fault
    from pvpeak.sim.plant.panels.measured_panel import read_panel_curve
    from pvpeak.sim.protocol_sim import files_read
    from pvpeak.sim.rig import load_rig
    from pvpeak.sim.scoring import calibrated_flash, score_trackers
    from pvpeak.views.progress import progress_bar
    from pvpeak.views.scores import plot_scores, print_scores
    from pvpeak.weather.skies import load_sky

    names = TRACKERS if tracker == "all" else [check_tracker(n.strip()) for n in tracker.split(",")]
    faults = [Fault.parse(text) for text in fault or []]
    if model is not None and "direct" not in names:
        raise InputError("Only the direct tracker uses --model. Add direct to --tracker.")
    check_outputs(files_read(rig, weather) + ([model] if model else []), plot=plot)
    the_rig = load_rig(rig)
    sky = load_sky(weather, seed, the_rig.panel.substrings)
    if duration is not None:
        sky = _shortened(sky, seconds_or_forever(duration))
    for line in sky.notes:
        note(line)
    if the_rig.panel.curve is not None:
        for doubt in read_panel_curve(the_rig.panel.curve).warnings:
            warn(doubt)
        note("The rig's panel is a measured curve, which the weather does not change.")
    elif all(stretch.weather.is_dark for stretch in sky.stretches):
        raise InputError(
            f"The panel gets no light in {sky.name}, so there is nothing to score. "
            "Simulate a time that has some daylight."
        )
    with progress_bar() as bar:
        task = bar.add_task("Simulating", total=1.0)
        files = {}
        if "direct" in names:
            files = calibrated_flash(the_rig, seed, None if model is None else load_model(model))
        scores = score_trackers(
            the_rig, sky, files, names, seed, faults, lambda done: bar.update(task, completed=done)
        )
    if not any(score.energy_available_j for score in scores.values()):
        raise InputError(
            "The panel has no power to give at any time. Check the faults and the rig."
        )
    if max(score.efficiency for score in scores.values()) < _POOR_EFFICIENCY:
        _explain_losses(the_rig, sky)
    if plot is not None:
        plot_scores(scores, sky.name, plot)
    if as_json:
        print_json({"runs": [{"tracker": name, **s.to_dict()} for name, s in scores.items()]})
    else:
        print_scores(scores, sky.name)


def _shortened(sky: "Sky", seconds: float) -> "Sky":
    from pvpeak.weather.skies import SHORTEST_S

    if seconds < SHORTEST_S:
        raise InputError(f"--duration must be at least one control step, {SHORTEST_S:g} s.")
    if seconds > (longest_s := max(stretch.weather.duration_s for stretch in sky.stretches)):
        warn(f"{sky.name} ends after {longest_s:g} s, and --duration does not lengthen it.")
    return sky.first(seconds)


def _explain_losses(rig: "Rig", sky: "Sky") -> None:
    from pvpeak.sim.scoring import obstacles

    for obstacle in obstacles(rig, [stretch.weather for stretch in sky.stretches]):
        warn(obstacle)
    if rig.battery.chemistry is not None:
        note("Energy that the battery's charge limits turn away counts as lost.")

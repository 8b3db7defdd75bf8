"""`pvpeak.simulate`: scoring trackers on a simulated rig."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from pvpeak.documents import Source
from pvpeak.errors import InputError, Notice, check_between
from pvpeak.models import PanelModel, load_model
from pvpeak.sim.rig import Rig
from pvpeak.sim.runtime.network import lan
from pvpeak.sim.scenario import Scenario, brightest, load_scenario
from pvpeak.sim.scoring import Job, Score, combine, jobs_for, run_jobs, with_tracker
from pvpeak.sim.scoring.entrants import Entrant, entrants_for
from pvpeak.sim.scoring.preparing import Prepared, calibrate_board, calibration_light
from pvpeak.sim.scoring.result import Simulation
from pvpeak.sim.scoring.score import highest
from pvpeak.tables import Readable
from pvpeak.weather.skies import SHORTEST_S
from pvpeak.weather.weather import Weather

_POOR_EFFICIENCY = 0.99  # when no tracker reaches this, the rig may be the cause
_MOST_TRACE_ROWS = 2_000_000  # some 600 MB


def simulate(
    weather: Readable | Weather = "clouds",
    rig: Source | Rig = "reference",
    trackers: Source | Sequence[Source] = ("direct",),
    duration: float | None = None,
    seed: int = 0,
    *,
    panel: Source | PanelModel | None = None,
    model: Source | PanelModel | None = None,
    calibrate: bool = True,
    step: float | None = None,
    period: float | None = None,
    faults: str | Sequence[str] = (),
    start: str | None = None,
    days: float | None = None,
    irradiance_column: str | int | None = None,
    air_column: str | int | None = None,
    trace_step: float | None = None,
    workers: int | None = 1,
    progress: Callable[[float], None] = lambda share: None,
) -> Simulation:
    """Calibrate a simulated board, then score each tracker on the same sky and noise.

    weather: a built-in sky's name, a file, what `read_weather` returns, or a pandas DataFrame.
        `start` and `days` pick from it, and the two columns choose among a file's.
    rig: a built-in rig's name, or a TOML file.
    trackers: built-in names, "all", or paths that end in .py. `step`, in % of the voltage, and
        `period`, in seconds, tune the climbers among them.
    duration: the most seconds to simulate.
    panel: a model, its file, or a built-in module's name, to be the simulated panel. The
        reference rig then gets a stage and a sensor that suit it. Any other rig keeps its own.
    model: a model, or its file, to push in place of calibrating.
    calibrate: False starts the board with no model, so that it must build its own.
    faults: such as "dark@10-20", in seconds from the start of the scored time.
    trace_step: the seconds between the rows of each run's `trace`.
    workers: how many processes to use, or None for one a core. With more than one, a script
        needs the guard `if __name__ == "__main__":`.
    progress: called with the share done, from 0 to 1.
    """
    names = [trackers] if isinstance(trackers, str | os.PathLike) else trackers
    entrants, warnings = entrants_for(names, step, period)
    scenario = load_scenario(
        rig,
        weather,
        panel,
        [faults] if isinstance(faults, str) else faults,
        seed,
        start=start,
        days=days,
        irradiance_column=irradiance_column,
        air_column=air_column,
    )
    scenario = _shortened(scenario, duration)
    _check_run(scenario, len(entrants), trace_step)
    prepared = _calibrated(scenario, entrants, model, calibrate)

    jobs = [job for entrant in entrants for job in _jobs(scenario, entrant, prepared, trace_step)]
    scores = iter(run_jobs(jobs, progress, workers))
    runs = []
    for entrant in entrants:
        score = combine(scenario.sky, [next(scores) for _ in scenario.sky.stretches])
        if entrant.uses_model:  # its calibration counts too
            peak_a = highest([score.peak_inductor_a, prepared.peak_inductor_a])
            score = replace(score, peak_inductor_a=peak_a)
        runs.append(score)
    if not any(run.energy_available_j for run in runs):
        message = "The panel has no power to give at any time. Check the faults and the rig."
        raise InputError(message, code="no-power")
    notes, causes = _explain_losses(scenario.rig, runs)
    return Simulation(
        weather=scenario.sky.name,
        runs=runs,
        faults=list(scenario.faults),
        notes=[*scenario.notes, *notes],
        warnings=[*scenario.warnings, *warnings, *causes],
    )


def _longest_s(scenario: Scenario) -> float:
    return max(stretch.weather.duration_s for stretch in scenario.sky.stretches)


def _shortened(scenario: Scenario, seconds: float | None) -> Scenario:
    if seconds is None:
        return scenario
    if not SHORTEST_S <= seconds < inf:
        message = f"The duration must be at least one control step, {SHORTEST_S:g} s."
        raise InputError(message, code="out-of-range")
    warnings = scenario.warnings
    if seconds > (longest_s := _longest_s(scenario)):
        message = (
            f"{scenario.sky.name} ends after {longest_s:g} s. A duration does not lengthen it."
        )
        warnings += (Notice(message, "weather-ended"),)
    return replace(scenario, sky=scenario.sky.first(float(seconds)), warnings=warnings)


def _check_run(scenario: Scenario, trackers: int, trace_step: float | None) -> None:
    if scenario.rig.panel.curve is None:
        scenario.sky.check_light()
    scenario.check_faults_begin(_longest_s(scenario))
    for fault in scenario.faults:
        if fault.name in lan.FAULTS:
            raise InputError(
                f"The fault {fault.name} would never happen: a board that is scored has no "
                "network. Give it to pvpeak serve, and then run pvpeak wifi.",
                code="fault-never-happened",
            )
    if trace_step is not None:
        total_s = trackers * sum(stretch.weather.duration_s for stretch in scenario.sky.stretches)
        shortest_s = max(SHORTEST_S, total_s / _MOST_TRACE_ROWS)
        check_between("The trace's step, in seconds,", trace_step, shortest_s, 86400)


def _calibrated(
    scenario: Scenario, entrants: list[Entrant], model: Source | PanelModel | None, wanted: bool
) -> Prepared:
    wanted = wanted and any(entrant.uses_model for entrant in entrants)
    if model is not None and not wanted:
        raise InputError(
            "A model is pushed only for the direct tracker or one from a file, on a board that is "
            "to be calibrated. Add direct to the trackers, or leave the model out.",
            code="model-unused",
        )
    if not wanted:
        return Prepared({}, None)
    if model is not None and not isinstance(model, PanelModel):
        model = load_model(model)
    light = calibration_light(scenario.rig, brightest(scenario.sky))
    return calibrate_board(scenario.rig, scenario.seed, model, light)


def _jobs(
    scenario: Scenario, entrant: Entrant, prepared: Prepared, trace_step: float | None
) -> list[Job]:
    files = prepared.files if entrant.uses_model else {}
    files = with_tracker(scenario.rig, files, entrant.name, entrant.step, entrant.period)
    jobs = jobs_for(scenario.rig, scenario.sky, files, scenario.seed, scenario.faults)
    return [replace(job, tracker=entrant.name, trace_step_s=trace_step) for job in jobs]


def _explain_losses(rig: Rig, runs: list[Score]) -> tuple[list[str], list[Notice]]:
    """Return the notes and the warnings on why even the best tracker did poorly."""
    best = max(runs, key=lambda run: run.efficiency)
    if best.efficiency >= _POOR_EFFICIENCY:
        return [], []
    limited = rig.battery.chemistry is not None and not best.obstacles
    note = "Energy that the battery's charge limits turn away counts as lost."
    return [note] if limited else [], best.obstacles

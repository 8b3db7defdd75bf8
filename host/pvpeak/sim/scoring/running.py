"""Running a prepared board through the weather, and keeping its score."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from time import perf_counter

from pvpeak.errors import InputError
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults import Fault
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import Rig
from pvpeak.sim.rig.obstacles import ObstacleCount
from pvpeak.sim.scoring.pool import Progress, run_all
from pvpeak.sim.scoring.preparing import Files
from pvpeak.sim.scoring.score import Score, TraceRow
from pvpeak.weather.skies import Sky
from pvpeak.weather.weather import Weather

LEAD_S = 60.0  # of the first weather, unscored
_SHORTEST_ROW_S, _MOST_ROWS = 0.5, 1200  # by default, so that memory does not grow with the time
_NEAR_THE_PEAK = 0.99  # of its power: nothing can be in the way


@dataclass(frozen=True)
class Job:
    """One board through one stretch of weather. `files` is its flash at power-on."""

    rig: Rig
    weather: Weather
    files: Files
    seed: int = 0
    faults: Sequence[Fault] = ()
    tracker: str = "direct"  # the name for the score, or the path of a user's file
    trace_step_s: float | None = None


def jobs_for(
    rig: Rig, sky: Sky, files: Files, seed: int, faults: Sequence[Fault] = ()
) -> list[Job]:
    return [
        Job(rig, stretch.weather, files, seed * 1000 + index, faults)
        for index, stretch in enumerate(sky.stretches)
    ]


def _ignore(share: float) -> None:
    pass


def run_jobs(
    jobs: Sequence[Job], progress: Progress = _ignore, workers: int | None = None
) -> list[Score]:
    """Run them on this many cores, or on all."""
    sizes = [LEAD_S + job.weather.duration_s for job in jobs]
    return run_all(run_job, jobs, sizes, progress, workers)


def run_job(job: Job, progress: Progress = _ignore) -> Score:
    started = perf_counter()
    plant = Plant(job.rig, job.weather, job.seed, LEAD_S)
    obstacles = ObstacleCount(job.rig)
    trace = []
    with SimulatedBoard(plant, job.files) as board:
        for fault in job.faults:
            fault.schedule(board, LEAD_S)
        first = last = _run_until(board, LEAD_S, job)
        for time_s in _row_times(job):
            before, last = last, _run_until(board, LEAD_S + time_s, job)
            row = _row(plant, time_s, before, last)
            trace.append(row)
            obstacles.add(plant.panel, row.power_w < _NEAR_THE_PEAK * row.available_w)
            progress(time_s / job.weather.duration_s)
    if board.boots == 1 and any(fault.name == "power-cut-in-save" for fault in job.faults):
        raise InputError(
            "The fault power-cut-in-save never happened: the board saved nothing after it began. "
            "Give it to pvpeak serve, and then change a setting.",
            code="fault-never-happened",
        )
    harvested_j = last.harvested_j - first.harvested_j
    available_j = last.available_j - first.available_j
    return Score(
        tracker=job.tracker,
        efficiency=harvested_j / available_j if available_j > 0 else 0.0,
        energy_available_j=available_j,
        energy_harvested_j=harvested_j,
        simulated_s=job.weather.duration_s,
        wall_s=perf_counter() - started,
        energy_delivered_j=last.delivered_j - first.delivered_j,
        peak_inductor_a=plant.stage.peak_inductor_a,
        highest_battery_v=plant.battery.highest_v or None if job.rig.stage.kind != "load" else None,
        trace=trace,
        obstacles=obstacles.notable(),
    )


class _Totals:
    """The plant's integrals over time, at one moment."""

    def __init__(self, plant: Plant) -> None:
        self.seconds = plant.now_us / 1e6
        self.harvested_j, self.available_j = plant.harvested_j, plant.available_j
        self.delivered_j = plant.delivered_j
        self.volt_s, self.peak_volt_s = plant.volt_s, plant.peak_volt_s


def _run_until(board: SimulatedBoard, seconds: float, job: Job) -> _Totals:
    board.run(seconds - board.now_s)
    board.raise_crash(job.tracker)
    board.plant.advance(board.clock.now_us)
    return _Totals(board.plant)


def _row_times(job: Job) -> list[float]:
    duration_s = job.weather.duration_s
    step_s = job.trace_step_s or max(_SHORTEST_ROW_S, duration_s / _MOST_ROWS)
    rows = max(1, round(duration_s / step_s))
    return [index * step_s for index in range(1, rows)] + [duration_s]


def _row(plant: Plant, time_s: float, before: _Totals, after: _Totals) -> TraceRow:
    span_s = max(1e-6, after.seconds - before.seconds)
    return TraceRow(
        time_s=time_s,
        power_w=(after.harvested_j - before.harvested_j) / span_s,
        available_w=(after.available_j - before.available_j) / span_s,
        voltage_v=(after.volt_s - before.volt_s) / span_s,
        v_mp=(after.peak_volt_s - before.peak_volt_s) / span_s,
        irradiance_w_m2=fmean(plant.lights),
        temp_cell_c=fmean(plant.temps_c),
        output_v=plant.bus_v if plant.rig.stage.kind == "load" else plant.battery.volts,
    )

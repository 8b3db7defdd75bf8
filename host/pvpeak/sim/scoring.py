"""Scoring trackers: calibrate once, then run each through the same sky with the same noise."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from time import perf_counter

from pvpeak.device.calibration import BadSweep, Conditions, calibrate
from pvpeak.device.client import Board
from pvpeak.device.fixed_model import to_fixed
from pvpeak.errors import DeviceError, InputError
from pvpeak.models import PanelModel
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults import Fault
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.heat import rise_k
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.pool import Progress, run_all
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import Rig
from pvpeak.sim.rig.obstacles import obstacles_at, unusual_keys
from pvpeak.weather.skies import Sky
from pvpeak.weather.weather import Weather, steady

LEAD_S = 60.0
CALIBRATION_W_M2, CALIBRATION_C = 800.0, 44.0
_TRACE_POINTS = 600  # whatever the duration, so that memory does not grow with it
_SKY_SAMPLES, _CURVE_SAMPLES = 24, 200
_NOTABLE_SHARE = 0.02  # of the energy

Files = dict[str, bytes]


@dataclass(frozen=True)
class Job:
    """One board through one stretch of weather. `files` is its flash at power-on."""

    rig: Rig
    weather: Weather
    files: Files
    seed: int = 0
    faults: Sequence[Fault] = ()


@dataclass
class Score:
    """`trace` holds (time in s, harvested W, available W), each a mean since the row before."""

    efficiency: float
    energy_available_j: float
    energy_harvested_j: float
    simulated_s: float
    wall_s: float
    trace: list[tuple[float, float, float]] = field(default_factory=list)

    def to_dict(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if name != "trace"}


def _calibration_weather(rig: Rig) -> Weather:
    air_c = CALIBRATION_C - rise_k(rig.panel, CALIBRATION_W_M2)
    return steady(CALIBRATION_W_M2, air_c=air_c)


def obstacles(rig: Rig, weathers: Sequence[Weather]) -> list[str]:
    """Return what keeps the rig from the peak for a notable share of this weather's energy."""
    panel = build_panel(rig.panel)
    sentences: dict[str, str] = {}
    blocked_w: defaultdict[str, float] = defaultdict(float)
    total_w = 0.0
    moments = [
        weather.at(weather.duration_s * (index + 0.5) / _SKY_SAMPLES)
        for weather in weathers
        for index in range(_SKY_SAMPLES)
    ]
    for lights, air_c in sorted(moments, key=lambda moment: sum(moment[0])):  # brightest is quoted
        panel.expose(lights, [air_c + rise_k(rig.panel, light) for light in lights])
        v_oc = panel.open_v()
        volts = [v_oc * index / _CURVE_SAMPLES for index in range(_CURVE_SAMPLES)]
        v_mp = max(volts, key=lambda v: v * panel.current(v, 1e-4))
        if v_mp > 0 and panel.peak_w > 0:
            total_w += panel.peak_w
            for name, sentence in obstacles_at(rig, v_oc, v_mp, panel.peak_w / v_mp).items():
                sentences[name] = sentence
                blocked_w[name] += panel.peak_w
    return [sentences[name] for name in sentences if blocked_w[name] > _NOTABLE_SHARE * total_w]


def prepared_flash(rig: Rig, seed: int, prepare: Callable[[Board], object], files: Files) -> Files:
    """Return the settings that a board holds after the host has done something to it."""
    plant = Plant(rig, _calibration_weather(rig), seed + 7919)
    with SimulatedBoard(plant, files) as board:
        try:
            prepare(Board(Serial.attached(board)))
        finally:
            board.raise_crash()
    return {name: data for name, data in board.flash.files.items() if name != "profile.json"}


def calibrated_flash(rig: Rig, seed: int = 0, model: PanelModel | None = None) -> Files:
    """Calibrate through the real sweep, fit and push; or push `model` in place of the fit."""

    def prepare(board: Board) -> None:
        if model is not None:
            board.push(to_fixed(model))
        elif rig.panel.curve is not None:
            calibrate(board, seed=seed)
        else:
            conditions = Conditions(rig.panel.cells_in_series, CALIBRATION_C, CALIBRATION_W_M2)
            calibrate(board, "single", conditions, seed)

    keys = unusual_keys(rig)
    if rig.battery.chemistry is not None:  # a small or a full one would refuse the sweep's power
        rig = rig.changed(battery={"state_of_charge": 0.3, "capacity_ah": 100.0, "load_a": 0.0})
    try:
        return prepared_flash(rig, seed, prepare, {})
    except DeviceError as error:
        # The board's own advice is about wiring and weather. Here the cause is in the rig.
        causes = obstacles(rig, [_calibration_weather(rig)]) or [
            error.cause if isinstance(error, BadSweep) else str(error),
            f"Check {', '.join(keys) or 'the rig'}, or give a model with --model.",
        ]
        raise InputError(f"This rig cannot be calibrated. {' '.join(causes)}") from None


def with_tracker(rig: Rig, files: Files, tracker: str, step: int = 0, period: int = 0) -> Files:
    settings: dict[str, int | str] = {"tracker": tracker, "step": step, "period": period}
    return prepared_flash(rig, 0, lambda board: board.change(settings), files)


def _ignore(share: float) -> None:
    pass


def run_job(job: Job, progress: Progress = _ignore) -> Score:
    started = perf_counter()
    duration_s = job.weather.duration_s
    points = max(1, min(_TRACE_POINTS, int(duration_s * 2)))
    trace = []
    with SimulatedBoard(Plant(job.rig, job.weather, job.seed, LEAD_S), job.files) as board:
        for fault in job.faults:
            fault.schedule(board, LEAD_S)
        board.run(LEAD_S)
        first = last = board.energy_j()
        for index in range(1, points + 1):
            before_s = board.now_s
            board.run(LEAD_S + duration_s * index / points - before_s)
            board.raise_crash()
            now, span_s = board.energy_j(), max(1e-6, board.now_s - before_s)
            watts = ((now[0] - last[0]) / span_s, (now[1] - last[1]) / span_s)
            trace.append((board.now_s - LEAD_S, *watts))
            last = now
            progress(index / points)
    harvested, available = last[0] - first[0], last[1] - first[1]
    efficiency = harvested / available if available > 0 else 0.0
    return Score(efficiency, available, harvested, duration_s, perf_counter() - started, trace)


def run_jobs(jobs: Sequence[Job], progress: Progress = _ignore) -> list[Score]:
    return run_all(run_job, jobs, [LEAD_S + job.weather.duration_s for job in jobs], progress)


def score_trackers(
    rig: Rig,
    sky: Sky,
    files: Files,
    trackers: Sequence[str],
    seed: int = 0,
    faults: Sequence[Fault] = (),
    progress: Progress = _ignore,
) -> dict[str, Score]:
    flashes = {tracker: with_tracker(rig, files, tracker) for tracker in trackers}
    jobs = [job for flash in flashes.values() for job in jobs_for(rig, sky, flash, seed, faults)]
    scores = iter(run_jobs(jobs, progress))
    return {tracker: combine(sky, [next(scores) for _ in sky.stretches]) for tracker in flashes}


def jobs_for(
    rig: Rig, sky: Sky, files: Files, seed: int, faults: Sequence[Fault] = ()
) -> list[Job]:
    return [
        Job(rig, stretch.weather, files, seed * 1000 + index, faults)
        for index, stretch in enumerate(sky.stretches)
    ]


def combine(sky: Sky, scores: Sequence[Score]) -> Score:
    """Return a sky's score from those of its stretches."""
    total = Score(0.0, 0.0, 0.0, 0.0, 0.0)
    weights = sum(stretch.weight for stretch in sky.stretches)
    for stretch, score in zip(sky.stretches, scores, strict=True):
        total.trace += [(total.simulated_s + row[0], row[1], row[2]) for row in score.trace]
        total.efficiency += score.efficiency * stretch.weight / weights
        total.energy_available_j += score.energy_available_j
        total.energy_harvested_j += score.energy_harvested_j
        total.simulated_s += score.simulated_s
        total.wall_s += score.wall_s
    return total

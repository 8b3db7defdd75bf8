"""What the host does to a board before it is scored: calibrating it, and choosing its tracker."""

from collections.abc import Callable
from dataclasses import dataclass

from pvpeak.device.calibration import BadSweep, Conditions, calibrate
from pvpeak.device.client import Board
from pvpeak.device.fixed_model import to_fixed
from pvpeak.device.trackers import OWN, OWN_FILE, read_own_tracker
from pvpeak.errors import DeviceError, InputError
from pvpeak.models import PanelModel
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.panels.heat import rise_k
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import Rig
from pvpeak.sim.rig.obstacles import obstacles_under, unusual_keys
from pvpeak.sim.runtime.crashes import TrackerWatch, crash_report
from pvpeak.weather.weather import USUAL_AIR_C, Weather, steady

CALIBRATION_W_M2, CALIBRATION_C = 800.0, 44.0
_OTHER_NOISE = 7919  # added to the seed, so that the sweep's noise is not the run's

Files = dict[str, bytes]


@dataclass(frozen=True)
class Prepared:
    """What a board's flash holds afterwards, and the most that its inductor carried meanwhile."""

    files: Files
    peak_inductor_a: float | None


def calibrate_board(
    rig: Rig,
    seed: int = 0,
    model: PanelModel | None = None,
    light: float = CALIBRATION_W_M2,
    conditions: Conditions | None = None,
) -> Prepared:
    """Calibrate through the real sweep, fit and push; or push `model` in place of the fit.

    Like a user with no instruments, the host knows only the number of cells, unless `conditions`
    tells it more.
    """

    def prepare(board: Board) -> None:
        if model is not None:
            board.push(to_fixed(model))
        else:
            calibrate(board, "single", conditions or Conditions(rig.panel.cells()), seed)

    keys = unusual_keys(rig)
    if rig.battery.chemistry is not None:  # a small or a full one would refuse the sweep's power
        rig = rig.changed(battery={"state_of_charge": 0.3, "capacity_ah": 100.0, "load_a": 0.0})
    weather = _steady_weather(rig, light)
    try:
        return _prepare(rig, weather, seed, prepare, {})
    except DeviceError as error:
        # The board's own advice is about wiring and weather. Here the cause is in the rig.
        cause = " ".join(obstacles_under(rig, *weather.at(0)))
        if not cause:
            cause = error.cause if isinstance(error, BadSweep) else str(error)
            cause += f" Check {', '.join(keys) or 'the rig'}, or give a model with --model."
        message = f"This rig cannot be calibrated. {cause}"
        raise InputError(message, code="cannot-calibrate") from None


def calibrated_flash(
    rig: Rig,
    seed: int = 0,
    model: PanelModel | None = None,
    light: float = CALIBRATION_W_M2,
    conditions: Conditions | None = None,
) -> Files:
    return calibrate_board(rig, seed, model, light, conditions).files


def calibration_light(rig: Rig, brightest: float) -> float:
    """Return the usual light, unless the rig is built for the weather's, as an indoor one is."""
    usual, own = (_steady_weather(rig, light).at(0) for light in (CALIBRATION_W_M2, brightest))
    if brightest > 0 and obstacles_under(rig, *usual) and not obstacles_under(rig, *own):
        return brightest
    return CALIBRATION_W_M2


def prepared_flash(rig: Rig, seed: int, prepare: Callable[[Board], object], files: Files) -> Files:
    """Return the settings that a board holds after the host has done something to it."""
    return _prepare(rig, _steady_weather(rig, CALIBRATION_W_M2), seed, prepare, files).files


def is_tracker_file(tracker: str) -> bool:
    return tracker.lower().endswith(".py")


def with_tracker(rig: Rig, files: Files, tracker: str, step: int = 0, period: int = 0) -> Files:
    """Select a built-in tracker, or the one in a file. The tuning is in the board's units."""
    own = is_tracker_file(tracker)
    if own:
        files = files | {OWN_FILE: read_own_tracker(tracker)}
    # In the dark, the board does nothing that it might want to store.
    with SimulatedBoard(Plant(rig, steady(0)), files) as board:
        watch = TrackerWatch()
        if own:
            board.clock.at(0, watch.start)
        try:
            Board(Serial.attached(board)).change(
                {"tracker": OWN if own else tracker, "step": step, "period": period}
            )
        except DeviceError:
            board.raise_crash(tracker)
            if watch.error is not None:
                raise crash_report(watch.error, tracker) from None
            raise
    return _stored(board)


def _steady_weather(rig: Rig, light: float) -> Weather:
    usual = light == CALIBRATION_W_M2
    return steady(light, air_c=CALIBRATION_C - rise_k(rig.panel, light) if usual else USUAL_AIR_C)


def _prepare(
    rig: Rig, weather: Weather, seed: int, prepare: Callable[[Board], object], files: Files
) -> Prepared:
    with SimulatedBoard(Plant(rig, weather, seed + _OTHER_NOISE), files) as board:
        try:
            prepare(Board(Serial.attached(board)))
        finally:
            board.raise_crash()
    return Prepared(_stored(board), board.plant.stage.peak_inductor_a)


def _stored(board: SimulatedBoard) -> Files:
    return {name: data for name, data in board.flash.files.items() if name != "profile.json"}

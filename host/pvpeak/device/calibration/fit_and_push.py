"""Calibration: find the panel's curve, fit a model to it, and store the model on the board."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pvpeak.device.calibration import sweeps
from pvpeak.device.calibration.sweeps import BadSweep
from pvpeak.device.client import Board, BoardSweep, Greeting, SweepAbandoned
from pvpeak.device.fixed_model import FixedModel, to_fixed
from pvpeak.errors import InputError, Notice
from pvpeak.models import Array, ModelKind, PanelModel
from pvpeak.models.quantities import check_conditions, check_lit

if TYPE_CHECKING:
    from pvpeak.fitting import FitResult

_NOTABLE_HYSTERESIS_INDEX = 0.03  # less is cancelled by fitting both directions together
_WANTED_PRECISION = 0.0004  # of the mean of all the currents
_MOST_SWEEPS = 12
_MISFIT = 0.02  # of the current
_FEW_COUNTS = 300  # at short circuit. A tenth of that light is lost in the sensor's offset
_EDGE = 0.01  # a peak this close to the lowest voltage lies below it
_LOOK = "To see the curve: pvpeak sweep -o sweep.csv --plot sweep.png"


@dataclass(frozen=True)
class Conditions:
    """What the user knows of the panel and the moment: °C, W/m², A/K and V/K."""

    cells_in_series: int | None = None
    temp_cell: float | None = None
    irradiance: float | None = None
    alpha_sc: float | None = None
    beta_voc: float | None = None

    def __post_init__(self) -> None:
        check_conditions(**asdict(self))
        check_lit(self.irradiance)


_UNKNOWN = Conditions()


def calibrate(
    board: Board,
    kind: ModelKind = "single",
    conditions: Conditions = _UNKNOWN,
    seed: int = 0,
    say: Callable[[str], None] = lambda _: None,
) -> tuple[BoardSweep, "FitResult"]:
    """Sweep, fit and push. A curve that no diode model describes is not pushed.

    `say` is told when this is going to take longer than usual.
    """
    sweep, lag_s = _settled_curve(board, say)
    notices = _build_notices(sweep, board.hello())
    try:
        result = _fit(sweep, kind, conditions, seed)
        fixed = _for_board(result.panel_model, lag_s)
    except BadSweep as error:
        if notices:  # they name the cause, of which the failed fit is only a sign
            raise BadSweep(notices[0], _LOOK, notices[0].code) from error
        raise
    board.push(fixed)
    if lag_s:
        message = (
            f"The cell has hysteresis, with a time constant of {lag_s:.2g} s. The model is of its "
            "settled curve, and the tracker allows for the lag."
        )
        notices.append(Notice(message, "hysteresis"))
    return sweep, replace(result, warnings=[*notices, *result.warnings])


def is_misfit(sweep: BoardSweep, modelled: Array, tolerance: float) -> bool:
    """Return whether a model misses by more than noise, and more than that share of the current."""
    # Noise changes from one point to the next. A misfit, such as shade's steps, does not.
    residual = sweep.current - modelled
    noise = float(np.std(np.diff(residual))) / np.sqrt(2)
    error = float(np.sqrt(np.mean(residual**2)))
    return bool(error > max(1.5 * noise, tolerance * float(sweep.current.max())))


def _settled_curve(board: Board, say: Callable[[str], None]) -> tuple[BoardSweep, float]:
    """Return the curve, and the cell's time constant in seconds, or 0 if it answers at once."""
    first = sweeps.steady_sweep(board)
    repeats = _repeats(board) if first.steady else []
    if not first.steady or sweeps.falls_steeply(first) or _directions_differ(first, repeats):
        from pvpeak.device.calibration.hysteresis import measure_hysteresis

        say("Checking the cell for hysteresis, which takes about a minute.")
        if (hysteresis := measure_hysteresis(board)) is not None:
            return hysteresis.settled, hysteresis.time_constant_s
    if not first.steady:
        raise sweeps.changing_light()
    alike = [sweep for sweep in repeats if sweeps.in_same_light(first, sweep)]
    return _pooled(board, [first, *alike]), 0.0


def _pooled(board: Board, alike: list[BoardSweep]) -> BoardSweep:
    """Join the sweeps, with more if the current is small beside its noise and the light holds."""
    first = alike[0]
    wanted_points = (sweeps.noise_a(first) / (_WANTED_PRECISION * first.current.max())) ** 2
    wanted_sweeps = min(_MOST_SWEEPS, wanted_points / first.voltage.size)
    with suppress(SweepAbandoned):
        while len(alike) < wanted_sweeps and sweeps.in_same_light(first, sweep := board.sweep()):
            alike.append(sweep)
    return sweeps.joined(alike)


def _repeats(board: Board) -> list[BoardSweep]:
    """Return a reverse sweep and another forward one, or none if the board cannot give both."""
    with suppress(SweepAbandoned):
        if board.ask_if_known("details"):  # older firmware sweeps forward only
            return [board.sweep("reverse"), board.sweep()]
    return []


def _directions_differ(first: BoardSweep, repeats: list[BoardSweep]) -> bool:
    if not repeats:
        return False
    reverse, again = repeats
    index = sweeps.hysteresis_index(first, reverse)
    return sweeps.in_same_light(first, again) and abs(index) > _NOTABLE_HYSTERESIS_INDEX


def _build_notices(sweep: BoardSweep, greeting: Greeting) -> list[Notice]:
    """Return what the curve shows to be wrong with the choice of parts."""
    notices = []
    lowest_v = sweep.voltage.min()
    peak_v = sweep.voltage[np.argmax(sweep.voltage * sweep.current)]
    if peak_v < (1 + _EDGE) * lowest_v:
        cure = "a smaller load resistor" if greeting.stage == "load" else "a boost stage"
        message = (
            f"The panel's peak is below {lowest_v:.3g} V, the lowest voltage that this stage can "
            f"pull it to. Use a panel of higher voltage, or {cure}."
        )
        notices.append(Notice(message, "peak-out-of-reach"))
    counts = sweep.current.max() / greeting.amps_per_count
    if counts < _FEW_COUNTS:
        message = (
            f"The panel's current is only {counts:.0f} steps of the sensor, through a shunt of "
            f"{greeting.shunt_ohm:g} Ω. Use more light, or a larger shunt and its profile."
        )
        notices.append(Notice(message, "small-shunt"))
    return notices


def _fit(sweep: BoardSweep, kind: ModelKind, conditions: Conditions, seed: int) -> "FitResult":
    from pvpeak.fitting import FitOptions, fit_noisy_sweep

    options = FitOptions(
        kind, cells_in_series=conditions.cells_in_series, temp_cell=conditions.temp_cell, seed=seed
    )
    try:
        result = fit_noisy_sweep(sweep.voltage, sweep.current, options)
    except InputError as error:
        cause = f"The sweep cannot be fitted. {error}"
        raise BadSweep(cause, "Try: pvpeak doctor", "cannot-fit") from None
    if is_misfit(sweep, result.current(sweep.voltage), _MISFIT):
        advice = f"Is part of the panel shaded? {_LOOK}"
        raise BadSweep("No diode model fits this sweep.", advice, "misfit")
    return replace(result, panel_model=replace(result.panel_model, **asdict(conditions)))


def _for_board(model: PanelModel, lag_s: float) -> FixedModel:
    """Return the model in fixed point, or blame whichever of sweep and conditions is at fault."""
    try:
        to_fixed(replace(model, **asdict(_UNKNOWN)))
    except InputError:
        cause = "The sweep is too short or too noisy to show the panel's knee."
        raise BadSweep(cause, _LOOK, "knee-missed") from None
    try:
        return to_fixed(model, lag_s)
    except InputError as error:
        raise InputError(
            "The board cannot hold a model with the cells, temperature, irradiance and "
            "coefficients given. Check those values, and their units.",
            code="conditions",
        ) from error

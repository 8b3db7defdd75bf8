"""Sweeping a board's panel until the light holds still, and comparing one sweep with another."""

from collections.abc import Sequence

import numpy as np

from pvpeak.device.client import Board, BoardSweep, SweepAbandoned
from pvpeak.errors import DeviceError
from pvpeak.models import Array

_WAITS_FOR_LIGHT_S = (1, 2, 3, 4, 5, 5, 5, 5)
_WAITS_AFTER_A_LIMIT_S = (1, 4)
_TRIES_FOR_A_SLOW_CELL = 3
_DEVIATIONS_PER_MEDIAN = 1.48  # of the sizes of normal noise
_SAME_LIGHT = 0.003
_BELOW_KNEE = 0.6  # of the open-circuit voltage
_FEWEST_FOR_A_SLOPE = 5
_STEEP_FALL = 0.25  # of the current, by open circuit. A silicon panel's leak takes about 0.03


class BadSweep(DeviceError):
    """A sweep that gives no model. `cause` is the message without its advice for a real board."""

    def __init__(self, cause: str, advice: str, code: str) -> None:
        super().__init__(f"{cause} The board keeps what it had. {advice}", code=code)
        self.cause = cause


def changing_light() -> BadSweep:
    return BadSweep(
        "The light changed during every sweep.",
        "Try again under a clear or an evenly grey sky, or under a lamp.",
        "light-changed",
    )


def whole_sweep(board: Board, direction: str = "forward", dwell_s: float = 0.0) -> BoardSweep:
    """Return a sweep, trying again if the board abandons it."""
    for seconds in _WAITS_AFTER_A_LIMIT_S:
        try:
            return board.sweep(direction, dwell_s)
        except SweepAbandoned:
            board.wait(seconds)
    return board.sweep(direction, dwell_s)


def steady_sweep(board: Board, direction: str = "forward") -> BoardSweep:
    """Return the first sweep in steady light, or else the last one tried."""
    steep_sweeps = 0
    for seconds in _WAITS_FOR_LIGHT_S:
        sweep = whole_sweep(board, direction)
        steep_sweeps = steep_sweeps + 1 if falls_steeply(sweep) else 0
        if sweep.steady or steep_sweeps == _TRIES_FOR_A_SLOW_CELL:
            return sweep
        board.wait(seconds)
    return whole_sweep(board, direction)


def trusted_sweep(board: Board) -> BoardSweep:
    sweep = steady_sweep(board)
    if not sweep.steady:
        raise changing_light()
    return sweep


def falls_steeply(sweep: BoardSweep) -> bool:
    """Return whether the current falls well below the knee, as a slow cell's does when hurried."""
    open_v = sweep.voltage.max()
    below_knee = sweep.voltage < _BELOW_KNEE * open_v
    if np.unique(sweep.voltage[below_knee]).size < _FEWEST_FOR_A_SLOPE:
        return False
    line = np.polynomial.Polynomial.fit(sweep.voltage[below_knee], sweep.current[below_knee], 1)
    return bool(line(open_v) < (1 - _STEEP_FALL) * line(0))


def in_same_light(first: BoardSweep, second: BoardSweep) -> bool:
    """Compare the currents of the lower half of the points, which show the light best."""
    voltage, current = _lower_half(second)
    order = np.argsort(first.voltage)
    change_a = np.mean(current - np.interp(voltage, first.voltage[order], first.current[order]))
    by_chance_a = 3 * noise_a(first) * np.sqrt(2 / current.size)
    return second.steady and bool(abs(change_a) <= _SAME_LIGHT * current.max() + by_chance_a)


def noise_a(sweep: BoardSweep) -> float:
    """Return the standard deviation of one reading of the current."""
    second_differences = np.diff(_lower_half(sweep)[1], 2)
    return float(_DEVIATIONS_PER_MEDIAN * np.median(np.abs(second_differences)) / np.sqrt(6))


def peak_w(sweep: BoardSweep) -> float:
    return float(np.max(sweep.voltage * sweep.current))


def hysteresis_index(forward: BoardSweep, reverse: BoardSweep) -> float:
    """Return by what share of its own peak power the reverse sweep is above the forward one."""
    return 1 - peak_w(forward) / peak_w(reverse) if peak_w(reverse) > 0 else 0.0


def joined(sweeps: Sequence[BoardSweep]) -> BoardSweep:
    voltage, current = np.hstack([(sweep.voltage, sweep.current) for sweep in sweeps])
    return BoardSweep(voltage, current, all(sweep.steady for sweep in sweeps))


def _lower_half(sweep: BoardSweep) -> tuple[Array, Array]:
    lower = np.argsort(sweep.voltage)[: max(3, sweep.voltage.size // 2)]
    return sweep.voltage[lower], sweep.current[lower]

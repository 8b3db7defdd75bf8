"""What `pvpeak sweep` measures: one sweep, or one in each direction."""

from dataclasses import dataclass
from typing import Any

from pvpeak.device.calibration import sweeps
from pvpeak.device.client import Board, BoardSweep
from pvpeak.errors import Notice, check_between
from pvpeak.models import Array
from pvpeak.models.quantities import one_of

_DIRECTIONS = {"forward": ("forward",), "reverse": ("reverse",), "both": ("forward", "reverse")}
_STEP_S = 0.05  # the board dwells for a whole number of control steps
_LONGEST_DWELL_S = 60.0


@dataclass(frozen=True)
class Measurement:
    """Volts and amperes in the order measured. `sweeps` holds each direction by itself."""

    sweeps: tuple[BoardSweep, ...]
    dwell_s: float

    @property
    def voltage(self) -> Array:
        return sweeps.joined(self.sweeps).voltage

    @property
    def current(self) -> Array:
        return sweeps.joined(self.sweeps).current

    @property
    def steady(self) -> bool:
        """Whether the current at the lowest voltage was the same after each sweep as before it."""
        return all(sweep.steady for sweep in self.sweeps)

    @property
    def direction(self) -> str:
        return "both" if len(self.sweeps) > 1 else self.sweeps[0].direction

    @property
    def hysteresis_index(self) -> float | None:
        """(Reverse - forward) / reverse, of the peak powers. None unless both were swept."""
        return sweeps.hysteresis_index(*self.sweeps) if len(self.sweeps) > 1 else None

    @property
    def warnings(self) -> list[Notice]:
        if self.steady:
            return []
        if self.dwell_s or sweeps.falls_steeply(self.sweeps[0]):
            message = (
                "The current did not repeat: the light changed, or the cell has hysteresis. "
                "A longer --dwell lets a slow cell settle."
            )
            return [Notice(message, "not-repeated")]
        return [Notice("The light changed during every try. The curve is bent.", "light-changed")]

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        index = self.hysteresis_index
        return {
            "points": self.voltage.size,
            "voltage": self.voltage.tolist(),
            "current": self.current.tolist(),
            "direction": self.direction,
            "dwell_s": self.dwell_s,
            "sweeps": [
                {"direction": s.direction, "points": s.voltage.size, "p_mp": sweeps.peak_w(s)}
                for s in self.sweeps
            ],
            **({} if index is None else {"hysteresis_index": index}),
            "warnings": self.warnings,
        }

    def __str__(self) -> str:
        lines = [
            f"{sweep.voltage.size} points from {sweep.voltage.min():.4g} to "
            f"{sweep.voltage.max():.4g} V, up to {sweeps.peak_w(sweep):.4g} W."
            for sweep in self.sweeps
        ]
        if self.hysteresis_index is None:
            return lines[0]
        index = round(100 * self.hysteresis_index, 1) + 0.0  # never -0.0
        return f"Forward: {lines[0]}\nReverse: {lines[1]}\nHysteresis index: {index:.1f} %."


def check_sweep(direction: str, dwell_s: float) -> None:
    one_of("direction", direction, tuple(_DIRECTIONS))
    check_between("The dwell, in seconds,", dwell_s, 0, _LONGEST_DWELL_S)


def measure(board: Board, direction: str = "forward", dwell_s: float = 0.0) -> Measurement:
    """Sweep "forward" (towards open circuit), in "reverse" or "both" ways.

    With no dwell a sweep is quick, and is repeated until the light holds still. With one, it is
    taken once.
    """
    check_sweep(direction, dwell_s)
    if not dwell_s:
        taken = [sweeps.steady_sweep(board, way) for way in _DIRECTIONS[direction]]
        return Measurement(tuple(taken), 0.0)
    dwell_s = round(max(1, round(dwell_s / _STEP_S)) * _STEP_S, 2)
    taken = [sweeps.whole_sweep(board, way, dwell_s) for way in _DIRECTIONS[direction]]
    return Measurement(tuple(taken), dwell_s)

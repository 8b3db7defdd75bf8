"""`pvpeak.connect`: a board, as a Python program sees it."""

import os
from typing import TYPE_CHECKING, Self

from pvpeak.device.calibration import Conditions, Measurement, calibrate, measure
from pvpeak.device.client import Board, open_board
from pvpeak.device.controls.push import Pushed, push
from pvpeak.device.controls.settings import Changes, Settings, change_settings, storage_warnings
from pvpeak.device.controls.trim import Trim, trim
from pvpeak.device.fixed_model import to_fixed
from pvpeak.device.status import Status
from pvpeak.errors import InputError
from pvpeak.models import PanelModel, load_model
from pvpeak.models.panel import model_kind

if TYPE_CHECKING:
    from pvpeak.fitting import FitResult

_POLL_S = 0.1
_READINGS = 5
_LONGEST_START_S = 5.0
_START_POLL_S = 0.25
_RISING = 1.02  # a duty that grows faster than this between polls is still on its way to the peak


class Connection:
    """An open board. Each method does what the command of its name does.

    Close it, or use it in a `with` statement. The board then goes on with what it was doing.
    """

    def __init__(self, board: Board) -> None:
        self._board = board
        self.warnings = storage_warnings(board)  # what was amiss with its settings at the opening

    def status(self) -> Status:
        """Return one reading, which is typical of the next half second."""
        self._let_start()
        readings = [self._board.status()]
        while len(readings) < _READINGS:
            self._board.wait(_POLL_S)
            readings.append(self._board.status())
        # A tracker opens the panel for a step now and then, and that step would read no power.
        alike = [reading for reading in readings if reading.state == readings[-1].state]
        return sorted(alike, key=lambda reading: reading.power_w)[len(alike) // 2]

    def _let_start(self) -> None:
        """Wait for a board that is just starting, as after a change or the opening of its port."""
        last = self._board.status()
        if last.limit != "starting" and last.time_s > _LONGEST_START_S:
            return
        for _ in range(round(_LONGEST_START_S / _START_POLL_S)):
            self._board.wait(_START_POLL_S)
            status = self._board.status()
            if "starting" not in (last.limit, status.limit) and status.duty <= _RISING * last.duty:
                return
            last = status

    def sweep(self, direction: str = "forward", dwell: float = 0.0) -> Measurement:
        """Measure the I-V curve "forward", in "reverse" or "both" ways, `dwell` seconds a point."""
        return measure(self._board, direction, dwell)

    def calibrate(
        self,
        model: str = "single",
        *,
        cells_in_series: int | None = None,
        temp_cell: float | None = None,
        irradiance: float | None = None,
        alpha_sc: float | None = None,
        beta_voc: float | None = None,
        seed: int = 0,
    ) -> "FitResult":
        """Sweep, fit a model and store it on the board.

        Given the cells' °C and the W/m² of this moment, the board reports both from then on.
        `alpha_sc` is in A/K, and `beta_voc` in V/K.
        """
        conditions = Conditions(cells_in_series, temp_cell, irradiance, alpha_sc, beta_voc)
        return calibrate(self._board, model_kind(model), conditions, seed)[1]

    def push(self, model: PanelModel | str | os.PathLike[str]) -> Pushed:
        """Store a model, or the one in a file, and read it back."""
        if isinstance(model, str | os.PathLike):
            model = load_model(model)
        if not isinstance(model, PanelModel):
            raise InputError("push takes a fit's .panel_model, or the path of a model file.")
        return push(self._board, to_fixed(model))

    def stop(self) -> Status:
        """Turn the output off until `start`, through resets and power cuts too."""
        self._board.hold()
        return self.status()

    def start(self) -> Status:
        """Undo `stop`. The output comes on as soon as that is safe."""
        if self._board.status().held:
            self._board.release()
        else:
            self._board.start()  # it may have been sent the serial `stop`
        return self.status()

    def set(
        self,
        *,
        tracker: str | None = None,
        step: float | None = None,
        period: float | None = None,
        absorption_v: float | None = None,
        float_v: float | None = None,
        recharge_v: float | None = None,
        charge_a: float | None = None,
        defaults: bool = False,
        forget_model: bool = False,
    ) -> Settings:
        """Store the settings given, and return them all. `step` is in %, `period` in seconds."""
        points = (absorption_v, float_v, recharge_v, charge_a)
        changes = Changes(tracker, step, period, *points, defaults, forget_model)
        return change_settings(self._board, changes)

    def trim(
        self,
        *,
        battery_v: float | None = None,
        panel_v: float | None = None,
        panel_a: float | None = None,
        reset: bool = False,
    ) -> Trim:
        """Correct the sensors by what a meter reads at this moment, and return the corrections."""
        self._let_start()
        meter = {"battery_v": battery_v, "panel_v": panel_v, "panel_a": panel_a}
        return trim(self._board, meter, reset)

    def close(self) -> None:
        self._board.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<pvpeak board on {self._board.link.port.port}>"


def connect(port: str | None = None) -> Connection:
    """Open a board on a device, "sim://" or a pyserial URL. By default, the one plugged in."""
    board = open_board(port)
    try:
        return Connection(board)
    except BaseException:
        board.close()
        raise

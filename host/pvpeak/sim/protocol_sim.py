"""The pyserial URL sim://, which pyserial finds by this module's name."""

import time
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import serial

from pvpeak.documents import reject_unknown_keys
from pvpeak.errors import InputError
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.scenario import files_read, load_scenario

_DEFAULTS = {"rig": "reference", "weather": "clouds", "seed": "0", "speed": "1"}
_KEYS = (*_DEFAULTS, "panel", "fault", "start", "days", "irradiance-column", "air-column")


def files_in_url(url: str) -> list[Path]:
    options = _DEFAULTS | dict(_options(url))
    return files_read(options["rig"], options["weather"], options.get("panel"))


def _options(url: str) -> list[tuple[str, str]]:
    # Not `parse_qsl`, to which a + or a # in a file's name would mean something else.
    query = url.partition("://")[2].lstrip("/?")
    pairs = (pair.partition("=") for pair in query.split("&") if pair)
    return [(key, unquote(value)) for key, _, value in pairs]


class Pacer:
    """Holds virtual time to `speed` times the wall's. 0 is as fast as it goes."""

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._due = time.monotonic()

    def passed(self, virtual_s: float) -> None:
        if self._speed:
            now = time.monotonic()
            self._due = max(self._due + virtual_s / self._speed, now - 1)
            time.sleep(max(0.0, self._due - now))


class Serial(serial.SerialBase):
    """A port whose board runs while the host waits in `read`, and at no other time."""

    board: SimulatedBoard

    @classmethod
    def attached(cls, board: SimulatedBoard) -> "Serial":
        """Return an open port on a board that the caller closes."""
        port = cls()
        port.board, port._pacer, port._owner, port.is_open = board, Pacer(0), False, True
        return port

    def open(self) -> None:
        pairs = _options(self.port or "")
        reject_unknown_keys(dict(pairs), _KEYS, "The sim:// port")
        options = _DEFAULTS | dict(pairs)
        try:
            seed, speed = int(options["seed"]), float(options["speed"])
            days = float(options["days"]) if "days" in options else None
        except ValueError:
            seed, speed, days = -1, -1, None
        if seed < 0 or not (speed == 0 or speed >= 0.01):
            raise InputError(
                "In sim://, seed is a whole number, days is a number, and speed is 0 or at least "
                "0.01.",
                code="out-of-range",
            )
        scenario = load_scenario(
            options["rig"],
            options["weather"],
            options.get("panel"),
            [value for key, value in pairs if key == "fault"],
            seed,
            start=options.get("start"),
            days=days,
            irradiance_column=options.get("irradiance-column"),
            air_column=options.get("air-column"),
        )
        self.board = scenario.endless_board()
        self._pacer, self._owner, self.is_open = Pacer(speed), True, True

    def close(self) -> None:
        if self.is_open and self._owner:
            self.board.close()
        self.is_open = False

    @property
    def in_waiting(self) -> int:
        return len(self.board.console.to_host)

    def read(self, size: int = 1) -> bytes:
        board, waiting = self.board, self.board.console.to_host
        start_s = board.now_s
        end_s = start_s + (float("inf") if self.timeout is None else self.timeout)
        while len(waiting) < size and board.now_s < end_s - 1e-6:
            before_s = board.now_s
            board.run(min(0.25, end_s - before_s), until_line=True)
            self._pacer.passed(board.now_s - before_s)
        data = bytes(waiting[:size])
        del waiting[:size]
        return data

    def write(self, data: Any) -> int:
        self.board.console.to_board.extend(bytes(data))
        return len(data)

    def reset_input_buffer(self) -> None:
        self.board.console.to_host.clear()

    def reset_output_buffer(self) -> None:
        self.board.console.to_board.clear()

    def _reconfigure_port(self) -> None:
        """There is no baud rate and no control line to set."""

    _update_dtr_state = _update_rts_state = _update_break_state = _reconfigure_port

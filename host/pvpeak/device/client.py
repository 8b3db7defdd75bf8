"""A board, as the commands see it."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

import numpy as np
import serial

from pvpeak.device.fixed_model import FixedModel
from pvpeak.device.link import Link, LinkLost
from pvpeak.device.ports import close_port, find_port, open_port
from pvpeak.device.status import REASONS, Status, parse_status
from pvpeak.errors import DeviceError, InputError
from pvpeak.models import Array

PROTOCOL = 1
_SMALLEST_MODEL_COUNTS = 16
_POLL_S = 0.25
_SWEEP_REASONS = REASONS | {
    "battery-voltage": "the battery is at its charge voltage: let it discharge a little",
    "too-slow": "it takes too long",
    "restarted": "it restarted",
}
_LONGEST_SWEEP_S = 180.0  # on the board's clock, without the dwell
_MOST_DWELLS = 400  # in one sweep, its light measurements included


@dataclass(frozen=True)
class Greeting:
    protocol: int
    version: str
    board: str
    stage: str
    sensor: str
    address: int
    output_address: int | None
    amps_per_count: float
    storage: str  # "ok", "empty" or "damaged"
    shunt_ohm: float


@dataclass(frozen=True)
class BoardSweep:
    voltage: Array
    current: Array
    steady: bool  # the light did not change while it ran
    direction: str = "forward"  # of rising voltage, or "reverse"


@dataclass(frozen=True)
class Stored:
    """What is amiss with the stored settings."""

    lost: tuple[str, ...] = ()  # set points that damage took; the output is off until they are back
    fallback: bool = False  # the chosen tracker cannot be built, so the default one runs


class SweepAbandoned(DeviceError):
    def __init__(self, reason: str) -> None:
        cause = _SWEEP_REASONS.get(reason, reason)
        super().__init__(f"The board cannot sweep: {cause}.", code=reason)
        self.reason = reason


class Board:
    def __init__(self, port: serial.SerialBase) -> None:
        self.link = Link(port)
        self._model: FixedModel | None = None
        self._unknown: set[str] = set()  # commands that this board's older firmware lacks

    def close(self) -> None:
        close_port(self.link.port)

    def hello(self) -> Greeting:
        with understood():
            fields = self.link.ask("hello")
            return Greeting(
                int(fields["protocol"]),
                fields["version"],
                fields["board"],
                fields["stage"],
                fields["sensor"],
                int(fields["address"]),
                int(fields["output"]) or None,
                int(fields["count_nv"]) / int(fields["shunt_uohm"]) / 1000,
                fields["storage"],
                int(fields["shunt_uohm"]) / 1e6,
            )

    def status(self) -> Status:
        fields = self.link.ask("status") | self.ask_if_known("details")
        if "light" in fields and fields.get("model") != "own" and self._model is None:
            self.model()
        with understood():
            return parse_status(fields, self._model)

    def ask_if_known(self, command: str) -> dict[str, str]:
        """Return the answer to a command, or no fields if the firmware is too old to know it."""
        if command not in self._unknown:
            try:
                return self.link.ask(command)
            except DeviceError as error:
                if error.code != "unknown":
                    raise
                self._unknown.add(command)
        return {}

    def start(self) -> None:
        """Undo `stop`. A board that is held refuses, with the code "held"."""
        self.link.ask("start")

    def stop(self) -> None:
        """Turn the output off until `start`, or until the board restarts."""
        self.link.ask("stop")

    def hold(self) -> None:
        """Turn the output off until `release`, through restarts too."""
        self.link.ask("hold")

    def release(self) -> None:
        self.link.ask("release")

    def reboot(self) -> None:
        """Restart the board. One with native USB drops its port, which must be opened again."""
        self.link.send("reboot")
        with suppress(LinkLost):
            self.link.wait(0.5)

    def wait(self, seconds: float) -> None:
        self.link.wait(seconds)

    def scan(self) -> list[int]:
        """Return the I2C addresses that answer."""
        with understood():
            return [int(word) for word in self.link.ask("scan")["addresses"].split(",") if word]

    def sweep(self, direction: str = "forward", dwell_s: float = 0.0) -> BoardSweep:
        """Sweep once, or raise SweepAbandoned with the board's reason.

        `dwell_s` is the time at each point. At 0 the board goes as fast as its stage settles.
        """
        amps_per_count = self.hello().amps_per_count
        before = self.status()
        if direction == "forward" and not dwell_s:
            self.link.ask("sweep")
        elif not self.ask_if_known("details"):  # older firmware ignores the fields
            raise DeviceError("The board's firmware sweeps in one way only. Run: pvpeak flash")
        else:
            self.link.ask(f"sweep direction={direction} dwell={round(1000 * dwell_s)}")
        self._await_sweep(before, _LONGEST_SWEEP_S + _MOST_DWELLS * dwell_s)
        with understood():
            points, outcome = self._sweep_points()
            millivolts, counts = np.array(points, dtype=float).T
        amps = np.round(counts * amps_per_count, 12)
        return BoardSweep(millivolts / 1000, amps, outcome == "done", direction)

    def _await_sweep(self, before: Status, longest_s: float) -> None:
        while (status := self.status()).state == "sweeping":
            if status.time_s - before.time_s > longest_s:
                self.stop()
                if before.state != "stopped":
                    self.start()
                raise SweepAbandoned("too-slow" if status.limit == "none" else status.limit)
            self.wait(_POLL_S)

    def _sweep_points(self) -> tuple[list[list[int]], str]:
        """Return the last sweep's millivolts and counts, and its outcome."""
        points: list[list[int]] = []
        while True:
            fields = self.link.ask(f"points from={len(points)}")
            outcome = fields["outcome"]
            if outcome not in ("done", "light-changed"):
                raise SweepAbandoned("restarted" if outcome in ("none", "running") else outcome)
            pairs = fields["points"].split(",")
            points += [[int(number) for number in pair.split(":")] for pair in pairs]
            if len(points) >= int(fields["total"]):
                return points, outcome

    def model(self) -> FixedModel | None:
        """Return the stored model, if there is one."""
        fields = self.link.ask("model")
        with understood():
            self._model = FixedModel(**{k: int(v) for k, v in fields.items()}) if fields else None
        return self._model

    def model_in_use(self) -> FixedModel | None:
        """Return the model that the tracker follows: the pushed one, the board's own, or none."""
        fields = self.ask_if_known("pull")
        if "pull" in self._unknown:
            return self.model()
        with understood():
            return FixedModel(**{k: int(v) for k, v in fields.items()}) if fields else None

    def push(self, model: FixedModel) -> None:
        """Store a model, and read it back."""
        amps_per_count = self.hello().amps_per_count
        if model.ua / 1e6 < _SMALLEST_MODEL_COUNTS * amps_per_count:
            raise InputError(
                f"The model's {model.ua / 1e3:g} mA is too little for the board's sensor, whose "
                f"step is {amps_per_count * 1e3:g} mA. Fit a larger shunt, and flash its profile.",
                code="below-sensor",
            )
        self.link.ask(_command("push", model.fields()))
        if self.model() != model:
            raise DeviceError("The board stored something other than the model. Push it again.")

    def forget(self) -> None:
        self.link.ask("forget")
        self._model = None

    def stored(self) -> Stored:
        fields = self.ask_if_known("stored")
        lost = tuple(name for name in fields.get("lost", "").split(",") if name)
        return Stored(lost, fields.get("fallback") == "1")

    def settings(self) -> dict[str, str]:
        return self.link.ask("settings")

    def change(self, settings: Mapping[str, int | str]) -> None:
        self.link.ask(_command("set", settings))


def open_board(url: str | None) -> Board:
    """Open the board on a port, or the one that is plugged in. Closing leaves it running."""
    board = Board(open_port(url or find_port()))
    try:
        if (protocol := board.hello().protocol) > PROTOCOL:
            raise DeviceError(f"The board speaks protocol {protocol}, which needs a newer pvpeak.")
    except BaseException:
        board.close()
        raise
    return board


def connect(url: str | None) -> closing[Board]:
    return closing(open_board(url))


def _command(verb: str, fields: Mapping[str, int | str]) -> str:
    return " ".join([verb, *(f"{name}={value}" for name, value in fields.items())])


@contextmanager
def understood() -> Iterator[None]:
    try:
        yield
    except (KeyError, ValueError, TypeError, ZeroDivisionError) as error:
        raise DeviceError(
            f"The board's answer is not understood ({error!r}). Install this version's firmware: "
            "pvpeak flash"
        ) from None

"""Checks from the port to the power stage, each of which builds on those before it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from statistics import median
from typing import Literal

from pvpeak.device.client import Board, BoardSweep, Greeting, SweepAbandoned
from pvpeak.device.controls.settings import storage_warnings
from pvpeak.device.doctor.curve import check_reach, shunt_warnings
from pvpeak.device.doctor.unguarded import unguarded
from pvpeak.device.ports import find_port, open_port
from pvpeak.device.status import REASONS
from pvpeak.errors import DeviceError, Notice
from pvpeak.version import __version__

CHECKS = ("port", "firmware", "sensor", "panel", "stage", "model")
_SENSOR_ADDRESSES = range(0x40, 0x50)
_SETTLING_S = 0.5
_LEAK_COUNTS = 200  # ten times a sensor's worst offset
_SHORTED_V = 2.0  # more than a shorted MOSFET and the wires leave across a panel
_START_COUNTS = 20  # the least current that the firmware takes for any
# Reasons to abandon a sweep that are the board doing its job.
_NO_FAULT = (
    "full",
    "battery-voltage",
    "battery-current",
    "too-cold",
    "too-hot",
    "stopped",
    "settings",
)
_STAGE_ADVICE = {
    "reverse-current": (
        "The current reads negative, so the shunt is reversed. "
        "Wire the sensor's VIN+ to the panel, and its VIN- to the stage."
    ),
    "no-power": (
        "The stage does not respond: no current flows at any duty. Check the wires from the PWM "
        "and enable pins, the MOSFET, and the ground between board and stage. It also looks like "
        "this on a buck whose battery is above the panel's voltage, and when the panel gives under "
        "{least_ma:.2g} mA: then the light is very dim, or the {shunt_ohm:g} Ω shunt is too small."
    ),
}

Result = Literal["ok", "problem", "skipped"]


@dataclass(frozen=True)
class Check:
    name: str
    result: Result
    message: str


class _Untestable(Exception):
    """Nothing is wrong, but the check cannot be made now."""


def examine(port: str | None) -> Iterator[Check | Notice]:
    """Yield every check in turn, then the warnings. Checks after the first problem are skipped."""
    failed = None
    with ExitStack() as afterwards:
        examination = _Examination(port, afterwards)
        for name in CHECKS:
            if failed:
                yield Check(name, "skipped", f"Put the {failed} right first.")
                continue
            try:
                yield Check(name, "ok", getattr(examination, name)())
            except _Untestable as reason:
                yield Check(name, "skipped", str(reason))
            except DeviceError as problem:
                failed = name
                yield Check(name, "problem", str(problem))
        yield from examination.warnings


class _Examination:
    """One method for each check. It returns what it found, or raises DeviceError."""

    _board: Board
    _greeting: Greeting
    _held: bool
    _sweep: BoardSweep | SweepAbandoned

    def __init__(self, url: str | None, afterwards: ExitStack) -> None:
        self._url = url
        self._afterwards = afterwards
        self.warnings: list[Notice] = []

    def port(self) -> str:
        url = self._url or find_port()
        self._board = self._afterwards.enter_context(closing(Board(open_port(url))))
        return f"{url} is open."

    def firmware(self) -> str:
        self._greeting = greeting = self._board.hello()
        if greeting.version != __version__:
            raise DeviceError(
                f"The board has firmware {greeting.version}, and this is pvpeak {__version__}. "
                "Make them match, keeping the profile and the model: pvpeak flash"
            )
        if not self._board.ask_if_known("details"):
            message = "The board's firmware lacks some of this pvpeak's guards. Run: pvpeak flash"
            self.warnings.append(Notice(message, "old-firmware"))
        self.warnings += unguarded(self._board)
        return f"Version {greeting.version}, with the profile {greeting.board}."

    def sensor(self) -> str:
        board, greeting = self._board, self._greeting
        status = board.status()
        self._held = status.held
        if status.held:
            self.warnings.append(Notice(f"{REASONS['stopped'].capitalize()}.", "held"))
        if status.state != "stopped":
            self._afterwards.callback(self._resume)
        board.stop()
        answering = board.scan()
        expected = {"sensor": greeting.address, "output_sensor": greeting.output_address}
        strangers = [a for a in answering if a in _SENSOR_ADDRESSES and a not in expected.values()]
        for table, address in expected.items():
            if address is not None and address not in answering:
                raise DeviceError(_missing_sensor(table, address, strangers))
        board.wait(2 * _SETTLING_S)  # the firmware looks for a lost sensor about twice a second
        obstacle = board.status().limit
        if obstacle == "wrong-sensor":
            raise DeviceError(
                "A sensor is not the chip that the profile names. Read the marking on it, "
                "correct `chip` in the profile, and flash that: pvpeak flash --board FILE.toml"
            )
        if obstacle == "sensor":
            raise DeviceError(
                "A sensor answers, but its readings fail. Shorten the SDA and SCL wires, "
                "and check that both have pull-up resistors."
            )
        return f"{greeting.sensor.upper()} at {greeting.address:#x}."

    def panel(self) -> str:
        readings = []
        for _ in range(5):
            self._board.wait(_SETTLING_S / 5)
            readings.append(self._board.status())
        volts = median(reading.voltage_v for reading in readings)
        amps = median(reading.current_a for reading in readings)
        flows = abs(amps) > _LEAK_COUNTS * self._greeting.amps_per_count
        through_diode = (
            flows and amps > 0 and self._greeting.stage == "boost" and volts > _SHORTED_V
        )
        if through_diode:
            message = (
                f"The battery is below the panel's open-circuit voltage, so {amps:.3g} A flows "
                "through the boost's diode with the output off. The board cannot limit that."
            )
            self.warnings.append(Notice(message, "diode-conducts"))
        elif flows:
            raise DeviceError(
                f"{amps:.3g} A flows with the output off. Disconnect the panel, and look for a "
                "shorted or reversed MOSFET, a missing blocking diode, or a wrong `inverted` in "
                "the profile."
            )
        if self._sweep_finds_no_panel(volts):
            raise DeviceError(
                "No panel: the sensor sees no lasting voltage. Put the panel in the light, with "
                "its plus on the sensor's VIN+ and its minus on the board's ground."
            )
        if isinstance(self._sweep, SweepAbandoned) and self._sweep.reason.startswith("panel-"):
            raise DeviceError(f"The panel gives {volts:.2f} V. {self._sweep}")
        return f"{volts:.2f} V with {'the output off' if through_diode else 'no load'}."

    def _sweep_finds_no_panel(self, open_v: float) -> bool:
        if self._held:
            self._sweep = SweepAbandoned("stopped")
            return False
        try:
            self._sweep = self._board.sweep()
        except SweepAbandoned as abandoned:
            self._sweep = abandoned
            self._board.wait(_SETTLING_S)
            # The capacitor keeps an unplugged panel's voltage until the stage drains it.
            return abandoned.reason == "dark" or self._board.status().voltage_v < 0.8 * open_v
        return False

    def stage(self) -> str:
        sweep, greeting = self._sweep, self._greeting
        if isinstance(sweep, SweepAbandoned):
            if sweep.reason in _NO_FAULT:
                raise _Untestable(str(sweep))
            if sweep.reason not in _STAGE_ADVICE:
                raise sweep
            least_ma = 1000 * _START_COUNTS * greeting.amps_per_count
            advice = _STAGE_ADVICE[sweep.reason]
            raise DeviceError(advice.format(least_ma=least_ma, shunt_ohm=greeting.shunt_ohm))
        too_few_counts = shunt_warnings(sweep, greeting)
        self.warnings += too_few_counts
        if sweep.steady and not too_few_counts:  # otherwise the curve's slope means little
            check_reach(sweep, greeting.stage)
        peak_w = (sweep.voltage * sweep.current).max()
        return (
            f"The {greeting.stage} stage takes the panel down to "
            f"{sweep.voltage.min():.2f} V, and draws up to {peak_w:.3g} W."
        )

    def model(self) -> str:
        if faults := storage_warnings(self._board):
            raise DeviceError(" ".join(faults))
        if self._board.model() is None:
            return (
                "None is stored yet, so the board works out its own. For a better: pvpeak calibrate"
            )
        return "One is stored, so the board tracks from power-on."

    def _resume(self) -> None:
        with suppress(DeviceError):  # a lost link has been reported by the check that lost it
            self._board.start()


def _missing_sensor(table: str, address: int, strangers: list[int]) -> str:
    if strangers:
        return (
            f"Wrong address: the profile expects {address:#x}, but a chip answers at "
            f"{strangers[0]:#x}. Change its A0 and A1 bridges, or put address = {strangers[0]:#x} "
            f"under [{table}] in the profile and flash that."
        )
    return (
        f"No {table.replace('_', ' ')} answers at {address:#x}. Check its 3.3 V and ground, and "
        "that SDA and SCL go to the profile's pins and are not swapped."
    )

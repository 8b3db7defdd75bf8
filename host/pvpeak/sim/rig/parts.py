"""A rig's [stage], [sensor], [lamp] and [board] tables."""

import re
from dataclasses import dataclass

from pvpeak.device.profiles.profile_file import built_in_boards
from pvpeak.errors import InputError
from pvpeak.sim.rig.checks import check_choice, check_range


@dataclass(frozen=True)
class StageSpec:
    """An ideal stage, unless it has an `inductor_h`: then it is a circuit of real parts."""

    kind: str = "buck"
    duty_steps: int = 1024
    pwm_hz: int = 50_000
    settling_s: float = 0.002  # of an ideal converter
    load_ohm: float = 2.0  # of a load stage
    capacitor_f: float = 220e-6  # of a load stage
    inductor_h: float | None = None
    input_capacitor_f: float = 470e-6
    output_capacitor_f: float = 220e-6
    resistance_ohm: float = 0.06  # in the inductor's path: its winding and the switches
    diode_v: float = 0.45
    dead_time_s: float = 0.0  # of a synchronous buck, at each edge

    def __post_init__(self) -> None:
        check_range(self, 16, 65536, "duty_steps")
        check_range(self, 1e-6, 1, "settling_s")
        check_range(self, 1e-3, 1e6, "load_ohm")
        check_range(self, 1e-9, 1, "capacitor_f")
        check_range(self, 1e-6, 0.1, "inductor_h")
        check_range(self, 1e-6, 1, "input_capacitor_f", "output_capacitor_f")
        check_range(self, 0, 100, "resistance_ohm")
        check_range(self, 0, 2, "diode_v")
        check_range(self, 0, 0.2 / max(1, self.pwm_hz), "dead_time_s")
        if self.kind == "load" and self.inductor_h is not None:
            message = "A load stage has no inductor. Remove inductor_h, or choose another kind."
            raise InputError(message, code="bad-rig")


@dataclass(frozen=True)
class SensorSpec:
    """The panel's sensor. The output's, where there is one, differs only in its shunt."""

    chip: str = "ina219"
    shunt_ohm: float = 0.1
    output_shunt_ohm: float = 0.02
    voltage_noise: float = 0.008
    current_noise: float = 0.002
    voltage_gain: float = 1.005
    current_gain: float = 0.995
    current_offset: float = 0.001

    def __post_init__(self) -> None:
        check_range(self, 0, 10, "voltage_noise", "current_noise")
        check_range(self, 0.5, 2, "voltage_gain", "current_gain")
        check_range(self, -1, 1, "current_offset")


@dataclass(frozen=True)
class LampSpec:
    """The flicker of a lamp on the mains: a sine, at twice the mains' frequency."""

    flicker: float = 0.0  # the sine's amplitude over the mean light
    flicker_hz: float = 100.0

    def __post_init__(self) -> None:
        check_range(self, 0, 1, "flicker")
        check_range(self, 10, 1000, "flicker_hz")


@dataclass(frozen=True)
class BoardSpec:
    """The microcontroller, whose port of MicroPython the stand-ins follow."""

    chip: str = "rp2040"
    micropython: str = "1.28"
    inverted: bool = False  # the stage's switch conducts while the PWM pin is low
    limits: str | None = None  # a built-in profile, whose limits the board is given

    def __post_init__(self) -> None:
        check_choice(self, ("rp2040", "esp32", "esp32-c3"), "chip")
        check_choice(self, built_in_boards(), "limits")
        if not re.fullmatch(r"1\.\d\d", self.micropython):
            raise InputError('micropython must be a version such as "1.28".', code="bad-rig")

    @property
    def esp32(self) -> bool:
        return self.chip.startswith("esp32")

    @property
    def version(self) -> tuple[int, int]:
        major, minor = self.micropython.split(".")
        return int(major), int(minor)

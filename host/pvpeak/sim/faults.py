"""Faults to inject, as NAME, NAME@START or NAME@START-END in seconds from power-on."""

import errno
import json
import random
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import NoReturn

from pvpeak.errors import InputError
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.panels.panel import Unplugged
from pvpeak.sim.plant.plant import build_panel
from pvpeak.sim.runtime.crashes import InjectedCrash
from pvpeak.text import quoted

# A fault is told when it begins (True) and, if it has an end, when it ends (False).
Effect = Callable[[SimulatedBoard, bool], None]

_BOOT_TEXT = (
    b"ets Jun  8 2016\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\n\xe0\x80\xf8entry 0x4008\r\n"
)


def _dimming(share: float) -> Effect:
    return lambda board, active: setattr(board.plant, "dimming", share if active else 1.0)


def _other_panel(
    current: float = 1, voltage: float = 1, series: float = 1, shunt: float = 1
) -> Effect:
    def effect(board: SimulatedBoard, active: bool) -> None:
        spec = board.plant.rig.panel
        other = replace(
            spec,
            I_L_ref=spec.I_L_ref * current,
            I_o_ref=spec.I_o_ref * current,
            alpha_sc=spec.alpha_sc * current,
            a_ref=spec.a_ref * voltage,
            R_s=spec.R_s * series * voltage / current,
            R_sh_ref=spec.R_sh_ref * shunt * voltage / current,
        )
        board.plant.panel = build_panel(other if active else spec)

    return effect


def _unplug_panel(board: SimulatedBoard, active: bool) -> None:
    board.plant.panel = Unplugged() if active else build_panel(board.plant.rig.panel)


def _unplug_battery(board: SimulatedBoard, active: bool) -> None:
    battery = board.plant.battery
    battery.plugged = not active
    if active and not board.boots:
        battery.volts = battery.source_v = 0.0  # it was never there to charge the capacitor


def _overload(board: SimulatedBoard, active: bool) -> None:
    board.plant.battery.load_a = 8.0 if active else board.plant.rig.battery.load_a


def _move_sensor(address: int | None) -> Effect:
    def effect(board: SimulatedBoard, active: bool) -> None:
        plant = board.plant
        for old in [key for key, sensor in plant.sensors.items() if sensor is plant.sensor]:
            del plant.sensors[old]
        new = address if active else board.machine.wiring.sensor.address
        if new is not None:
            plant.sensors[new] = plant.sensor

    return effect


def _in_next_transfer(strike: Callable[[SimulatedBoard], None]) -> Effect:
    def once(board: SimulatedBoard) -> None:
        board.machine.on_transfer = None
        strike(board)

    return _once(lambda board: setattr(board.machine, "on_transfer", partial(once, board)))


def _once(action: Callable[[SimulatedBoard], object]) -> Effect:
    def effect(board: SimulatedBoard, active: bool) -> None:
        if active:
            action(board)

    return effect


def _raise(error: Exception, _: SimulatedBoard) -> NoReturn:
    raise error


def _cut_power(board: SimulatedBoard, active: bool) -> None:
    board.powered = not active
    if active:
        board.machine.reset("power-on")


def _cut_power_in_save(board: SimulatedBoard) -> None:
    steps = iter(range(100))

    def step() -> None:
        if next(steps, None) is None:
            board.flash.before_step = lambda: None
            board.machine.reset("power-on")

    board.flash.before_step = step


def _reset_with_boot_text(board: SimulatedBoard) -> None:
    board.console.to_host += _BOOT_TEXT
    board.machine.reset("power-on")


def _line_noise(board: SimulatedBoard) -> None:
    noise = random.Random(board.clock.now_us)
    board.console.to_board.extend(b"\xff" + noise.randbytes(300))
    board.console.to_host += noise.randbytes(300)


def _raise_set_point(board: SimulatedBoard) -> None:
    profile = json.loads(board.flash.files["profile.json"])
    if profile["battery"]:
        profile["battery"]["absorption_mv"] = profile["battery"]["max_mv"] * 6 // 5
    board.flash.files["profile.json"] = json.dumps(profile).encode()
    board.machine.reset("power-on")


FAULTS: dict[str, Effect] = {
    "cloud": _dimming(0.1),
    "deep-shade": _dimming(1e-4),
    "dark": _dimming(0.0),
    "panel-unplugged": _unplug_panel,
    "small-panel": _other_panel(current=0.005),
    "low-panel": _other_panel(voltage=0.66),
    "bad-contact": _other_panel(series=2.5),
    "leak": _other_panel(shunt=0.15),
    "battery-unplugged": _unplug_battery,
    "overload": _overload,
    "wrong-set-point": _once(_raise_set_point),
    "dead-stage": lambda board, active: setattr(board.plant, "stage_works", not active),
    "no-sensor": _move_sensor(None),
    "wrong-address": _move_sensor(0x44),
    "reversed-shunt": lambda board, active: setattr(board.plant.sensor, "polarity", 1 - 2 * active),
    "sensor-saturated": lambda board, active: setattr(board.plant.sensor, "stray_a", 1e3 * active),
    "sensor-reset": _once(lambda board: board.plant.sensor.reset(board.clock.now_us)),
    "i2c-glitch": _in_next_transfer(partial(_raise, OSError(errno.EIO, "EIO"))),
    "bus-stuck": _once(lambda board: board.machine.jam_bus()),
    "crash": _in_next_transfer(partial(_raise, InjectedCrash("injected fault"))),
    "hang": _in_next_transfer(lambda board: board.clock.wait(inf)),
    "ctrl-c": _once(lambda board: board.console.to_board.append(3)),
    "power-cut": _cut_power,
    "power-cut-in-save": _once(_cut_power_in_save),
    "port-reset": _once(_reset_with_boot_text),
    "host-stalled": lambda board, active: setattr(board.console, "stalled", active),
    "line-noise": _once(_line_noise),
}


@dataclass(frozen=True)
class Fault:
    name: str
    start_s: float = 0.0
    end_s: float = inf

    @classmethod
    def parse(cls, text: str) -> "Fault":
        number = r"(\d{1,9}(?:\.\d+)?)"
        match = re.fullmatch(rf"([^@]*)(?:@{number}(?:-{number})?)?", text.strip())
        if match is None:
            raise InputError(f"Cannot read the fault {quoted(text)}. Write it as dark@10-20.")
        if match[1] not in FAULTS:
            raise InputError(f"The fault {quoted(match[1])} is not one of {', '.join(FAULTS)}.")
        fault = cls(match[1], float(match[2] or 0), float(match[3] or inf))
        if fault.end_s <= fault.start_s:
            raise InputError(f"The fault {quoted(text)} must end after it begins.")
        return fault

    def schedule(self, board: SimulatedBoard, origin_s: float = 0.0) -> None:
        for when_s, active in ((self.start_s, True), (self.end_s, False)):
            if when_s < inf:
                board.clock.at((origin_s + when_s) * 1e6, partial(self._switch, board, active))

    def _switch(self, board: SimulatedBoard, active: bool) -> None:
        board.plant.advance(board.clock.now_us)
        FAULTS[self.name](board, active)
        board.plant.disturbed()

"""What each fault does to the plant or the board."""

import json
import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NoReturn

from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.panel import Unplugged

# A fault is told when it begins (True) and, if it has an end, when it ends (False).
Effect = Callable[[SimulatedBoard, bool], None]

_OVERLOAD_A = 8.0
_PULSE_A, _PULSE_US = 2.0, 5_000_000
_BOOT_TEXT = (
    b"ets Jun  8 2016\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\n\xe0\x80\xf8entry 0x4008\r\n"
)


def dimming(share: float) -> Effect:
    return lambda board, active: setattr(board.plant, "dimming", share if active else 1.0)


def other_panel(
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
            v_oc=spec.v_oc and spec.v_oc * voltage,
            i_sc=spec.i_sc and spec.i_sc * current,
        )
        board.plant.panel = build_panel(other if active else spec)

    return effect


def unplug_panel(board: SimulatedBoard, active: bool) -> None:
    board.plant.panel = Unplugged() if active else build_panel(board.plant.rig.panel)


def unplug_battery(board: SimulatedBoard, active: bool) -> None:
    battery = board.plant.battery
    battery.plugged = not active
    if active and not board.boots:
        battery.volts = battery.source_v = 0.0  # it was never there to charge the capacitor


def overload(board: SimulatedBoard, active: bool) -> None:
    board.plant.battery.load_a = _OVERLOAD_A if active else board.plant.rig.battery.load_a


def move_sensor(address: int | None) -> Effect:
    def effect(board: SimulatedBoard, active: bool) -> None:
        plant = board.plant
        for old in [key for key, sensor in plant.sensors.items() if sensor is plant.sensor]:
            del plant.sensors[old]
        new = address if active else board.machine.wiring.sensor.address
        if new is not None:
            plant.sensors[new] = plant.sensor

    return effect


def in_next_transfer(strike: Callable[[SimulatedBoard], None]) -> Effect:
    def strike_once(board: SimulatedBoard) -> None:
        board.machine.on_transfer = None
        strike(board)

    return once(lambda board: setattr(board.machine, "on_transfer", partial(strike_once, board)))


def once(action: Callable[[SimulatedBoard], object]) -> Effect:
    def effect(board: SimulatedBoard, active: bool) -> None:
        if active:
            action(board)

    return effect


def throw(error: Exception, _: SimulatedBoard) -> NoReturn:
    raise error


def cut_power(board: SimulatedBoard, active: bool) -> None:
    board.powered = not active
    if active:
        board.machine.reset("power-on")


def cut_power_in_save(board: SimulatedBoard) -> None:
    steps = iter(range(100))

    def step() -> None:
        if next(steps, None) is None:
            board.flash.before_step = lambda: None
            board.machine.reset("power-on")

    board.flash.before_step = step


def reset_with_boot_text(board: SimulatedBoard) -> None:
    board.console.to_host += _BOOT_TEXT
    board.machine.reset("power-on")


def line_noise(board: SimulatedBoard) -> None:
    noise = random.Random(board.clock.now_us)
    board.console.to_board.extend(b"\xff" + noise.randbytes(300))
    board.console.to_host += noise.randbytes(300)


def raise_set_point(board: SimulatedBoard) -> None:
    profile = json.loads(board.flash.files["profile.json"])
    if profile["battery"]:
        profile["battery"]["absorption_mv"] = profile["battery"]["max_mv"] * 6 // 5
    board.flash.files["profile.json"] = json.dumps(profile).encode()
    board.machine.reset("power-on")


def pulse_load(board: SimulatedBoard, active: bool) -> None:
    battery = board.plant.battery
    battery.pulsing = active

    def switch(on: bool) -> None:
        board.plant.advance(board.clock.now_us)
        battery.load_a = board.plant.rig.battery.load_a + (_PULSE_A if on else 0.0)
        board.plant.disturbed()
        board.clock.at(board.clock.now_us + _PULSE_US, partial(carry_on, not on))

    def carry_on(on: bool) -> None:
        if battery.pulsing:
            switch(on)

    switch(active)


def probe_fault(name: str) -> Effect:
    return lambda board, active: setattr(board.probe, name, active)


def damage_settings(board: SimulatedBoard) -> None:
    board.flash.files["settings.dat"] = board.flash.files.get("settings.dat", b"")[:-1] + b"?"
    board.machine.reset("power-on")

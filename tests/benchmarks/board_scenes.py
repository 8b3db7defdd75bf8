"""What board_speed.py puts a board through: every state, and every serial command."""

from collections.abc import Callable
from dataclasses import dataclass

from pvpeak.sim.rig import REFERENCE, RIGS, Rig
from pvpeak.weather.weather import Weather, steady
from tests.benchmarks.board_jumps import LightJumps

RAMPS = Weather.through([(0, 300), (14, 1000), (28, 300)])  # 50 W/m² a second
SHADE = Weather.through(
    [(0, 900, 900, 900), (7, 900, 900, 900), (8, 900, 300, 200), (99, 900, 300, 200)]
)
EXTRAS = {"probe": "ds18b20", "load_output": True}
CHARGER = RIGS["real-charger"].changed(
    battery={"chemistry": "agm", "capacity_ah": 18.0, "load_a": 0.2, **EXTRAS}
)
INA226 = {"chip": "ina226", "shunt_ohm": 0.02, "output_shunt_ohm": 0.02}
# A 3 W panel of 12 cells, on a 150 mAh lithium cell that is nearly full.
SMALL_CELL = REFERENCE.changed(
    panel={
        **{"I_L_ref": 0.58, "I_o_ref": 1.3e-10, "a_ref": 0.327, "R_s": 0.77, "R_sh_ref": 420.0},
        **{"alpha_sc": 0.00036, "cells_in_series": 12, "substrings": 1},
    },
    stage={"kind": "sync-buck"},
    battery={"chemistry": "li-ion", "cells": 1, "capacity_ah": 0.15, "state_of_charge": 0.96},
    sensor={"output_shunt_ohm": 0.05},
).changed(battery=EXTRAS)

READING_COMMANDS = (
    *("hello", "status", "details", "model", "settings", "profile", "stored", "trims", "pull"),
    *("history", "history day=0 live=1", "wifi", "start", "points from=0"),
)
# Each of these turns the output off before it does its work.
PAUSING_COMMANDS = (
    "scan",
    "set charge_ma=3000",
    "history save=1",
    "defaults",
    "hold",
    "release",
    "forget",
)


@dataclass(frozen=True)
class Scene:
    rig: Rig
    weather: Weather
    play: Callable
    calibrated: bool = True


def for_seconds(seconds):
    return lambda board: board.wait(seconds)


def every_command(board):
    board.wait(5)
    board.ask("sweep")
    while board.ask("status")["state"] == "sweeping":
        board.wait(0.5)
    board.wait(1.5)
    for command in READING_COMMANDS:
        board.ask(command)
    model = " ".join(f"{name}={value}" for name, value in board.ask("model").items())
    trims = " ".join(f"{name}=100" for name in board.ask("trims"))
    for command in (f"push {model}", f"trim {trims}", *PAUSING_COMMANDS):
        board.ask(command)
        board.wait(1)
    board.ask("stop")


def polled_through_the_jumps(board):
    board.jumps = LightJumps(board.pico, board.wiring.plant)
    while not board.jumps.finished:
        board.ask("status")


SCENES = {
    "one sensor": Scene(RIGS["starter"], RAMPS, for_seconds(8)),
    "bulk, and every command": Scene(CHARGER, steady(800), every_command),
    "nearly full": Scene(
        CHARGER.changed(battery={"state_of_charge": 0.99}), RAMPS, for_seconds(14)
    ),
    "shade": Scene(RIGS["shading"].changed(stage={"kind": "sync-buck"}), SHADE, for_seconds(12)),
    "no model": Scene(CHARGER, steady(800), for_seconds(40), calibrated=False),
    "lamp": Scene(
        CHARGER.changed(lamp={"flicker": 0.3, "flicker_hz": 120}), steady(500), for_seconds(6)
    ),
    "diode buck": Scene(CHARGER.changed(stage={"kind": "buck"}), steady(800), for_seconds(6)),
    "ina226": Scene(CHARGER.changed(sensor=INA226), steady(800), for_seconds(6)),
    "jumps": Scene(SMALL_CELL, steady(1000), polled_through_the_jumps, calibrated=False),
}

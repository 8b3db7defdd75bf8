"""Random weather, faults, commands and line noise, with the safety rules checked at every step."""

import random

import pytest

from pvpeak.device.lines import encode
from pvpeak.sim.faults import FAULTS
from pvpeak.sim.faults.table import NEEDS
from pvpeak.sim.rig import RIGS
from pvpeak.weather.weather import Weather

SECONDS = 120
CHARGER = RIGS["charger"].changed(battery={"state_of_charge": 0.9})
SETUPS = [
    CHARGER,
    CHARGER.changed(
        stage={"kind": "buck"}, battery={"chemistry": "lifepo4", "state_of_charge": 0.98}
    ),
    CHARGER.changed(
        stage={"kind": "boost"},
        battery={"chemistry": "li-ion", "cells": 7},
        sensor={"chip": "ina226", "shunt_ohm": 0.02},
    ),
    RIGS["shading"],
    RIGS["starter"],
]
COMMANDS = [
    *("status", "start", "start", "stop", "sweep", "points from=3", "scan", "reboot", "forget"),
    *("set tracker=po", "set tracker=voc period=20", "set tracker=direct", "set charge_ma=500"),
]
# These stop the loop on purpose, for as long as the watchdog or the power takes.
STOPPERS = {"crash": 4.5, "hang": 4.5, "power-cut": 11, "ctrl-c": 3}


def random_weather(draw):
    rows = [(0.0, draw.uniform(0, 1100))]
    while rows[-1][0] < SECONDS:
        light = draw.choice([0, 2, draw.uniform(0, 1200), draw.uniform(500, 1200)])
        rows.append((rows[-1][0] + draw.choice([0.05, 1, 8, 20]), light))
    return Weather.through(rows)


def possible_faults(rig):
    impossible = {name for _, has_it, names in NEEDS if not has_it(rig) for name in names}
    return sorted(FAULTS.keys() - impossible)


def disturb(board, draw):
    """Do one random thing, and return for how long the loop may be stopped by it."""
    kind = draw.random()
    if kind < 0.45:
        name = draw.choice(possible_faults(board.plant.rig))
        board.inject(f"{name}@0-{draw.choice([0.05, 0.5, 3, 10])}")
        if name == "ctrl-c":
            board.clock.at(board.clock.now_us + 2e6, lambda: board.console.to_board.append(4))
        return STOPPERS.get(name, 0)
    if kind < 0.85:
        board.console.to_board.extend(encode(1, draw.choice(COMMANDS)))
    else:
        board.console.to_board.extend(b"\x80" + draw.randbytes(draw.randint(1, 400)))
    board.console.to_host.clear()
    return 0


def must_be_off(controller, rig):
    """Judge the firmware's last reading by the profile, apart from the firmware's own logic."""
    sensors, profile = controller.sensors, rig.profile().to_board()
    if sensors.misses:
        return sensors.misses > 2
    battery = profile["battery"]
    outside = battery and not battery["min_mv"] <= sensors.output.bus_mv <= battery["max_mv"]
    return outside or sensors.mv > profile["panel"]["max_mv"] or sensors.counts >= 32767


@pytest.mark.parametrize("seed", range(20))
def test_the_output_is_safe_and_the_loop_alive_whatever_happens(bench, seed):
    draw, rig = random.Random(seed), SETUPS[seed % len(SETUPS)]
    board = bench(rig, random_weather(draw), seed=seed)
    excused_s, alive_s, seen = 1.0, 0.0, None
    for plant in board.each_step(SECONDS):
        controller = board.controller
        if controller is None:
            assert not plant.switching
        else:
            if (controller, controller.meter._ticks) != seen:
                alive_s, seen = board.now_s, (controller, controller.meter._ticks)
            assert not (plant.switching and must_be_off(controller, rig))
            assert not (plant.switching and not (controller.enabled or controller.sweep.running))
            assert plant.duty <= {"boost": 0.901, "load": 1.0}.get(rig.stage.kind, 0.971)
        assert board.now_s < max(excused_s, alive_s) + 0.6
        board.crashes = [crash for crash in board.crashes if "injected fault" not in crash]
        if board.now_s > excused_s and draw.random() < 0.03:
            excused_s = board.now_s + disturb(board, draw)

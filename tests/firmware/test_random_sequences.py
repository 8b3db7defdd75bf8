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
LOAD = {"load_output": True, "load_a": 2.0}
NEARLY_FLAT = {"chemistry": "agm", "capacity_ah": 2.0, "state_of_charge": 0.1}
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
    CHARGER.changed(battery={"chemistry": "lifepo4", "probe": "ds18b20", **LOAD}),
    RIGS["real-charger"].changed(battery={**NEARLY_FLAT, "probe": "ntc", **LOAD}),
]
COMMANDS = [
    *("status", "start", "start", "stop", "sweep", "points from=3", "scan", "reboot", "forget"),
    *("set tracker=po", "set tracker=voc period=20", "set tracker=direct", "set charge_ma=500"),
    *("hold", "release", "release", "defaults", "trim battery_v=-15000", "details", "pull"),
    *("history save=1", "history day=0", "wifi", "sweep direction=reverse dwell=50"),
]
# These stop the loop on purpose, for as long as the watchdog or the power takes.
STOPPERS = {"crash": 4.5, "hang": 4.5, "power-cut": 11, "ctrl-c": 3}


def random_weather(draw):
    rows = [(0.0, draw.uniform(0, 1100))]
    while rows[-1][0] < SECONDS:
        light = draw.choice([0, 2, draw.uniform(0, 1200), draw.uniform(500, 1200)])
        rows.append((rows[-1][0] + draw.choice([0.05, 1, 8, 20]), light))
    times_s, lights = zip(*rows, strict=True)
    return Weather(times_s, [lights], [draw.choice([-25, -2, 20, 20, 20, 55]) for _ in rows])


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


class Deadlines:
    """The slower guards, judged by true values: each has some seconds in which to act."""

    def __init__(self, rig):
        profile = rig.profile().to_board()
        self._rules = profile["charging"] if rig.battery.probe else None
        self._load_off_v = profile["load"]["off_mv"] / 1000 if rig.battery.load_output else 0
        self._mild_s = self._charged_s = self._released_s = 0.0

    def check(self, board):
        plant, now_s = board.plant, board.now_s
        if not self._rules or self._rules["min_c"] < plant.air_c < self._rules["max_c"]:
            self._mild_s = now_s
        if plant.battery.volts >= 0.98 * self._load_off_v or not plant.battery.load_on:
            self._charged_s = now_s
        if b"true" not in board.flash.files.get("hold.dat", b""):
            self._released_s = now_s
        # A probe that has failed meanwhile is given 5 s, and so is a flat battery's load.
        assert not (plant.switching and now_s > self._mild_s + 7)
        assert now_s < self._charged_s + 5.5 + STOPPERS["hang"]
        assert not (plant.switching and now_s > self._released_s)


@pytest.mark.parametrize("seed", range(28))
def test_the_output_is_safe_and_the_loop_alive_whatever_happens(bench, seed):
    draw, rig = random.Random(seed), SETUPS[seed % len(SETUPS)]
    board = bench(rig, random_weather(draw), seed=seed)
    excused_s, alive_s, seen = 1.0, 0.0, None
    deadlines = Deadlines(rig)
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
        deadlines.check(board)
        assert board.now_s < max(excused_s, alive_s) + 0.6
        board.crashes = [crash for crash in board.crashes if "injected fault" not in crash]
        if board.now_s > excused_s and draw.random() < 0.03:
            excused_s = board.now_s + disturb(board, draw)

"""Charge each chemistry from empty to full under measured clouds: part of `make benchmarks`."""

from dataclasses import dataclass

from pvpeak.device.client import Board
from pvpeak.device.profiles.batteries import CHEMISTRIES
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import RIGS
from pvpeak.sim.scoring import calibrated_flash
from tests.benchmarks.suite import measured_clouds

PACKS = {"flooded": 6, "agm": 6, "lifepo4": 4, "li-ion": 3}


@dataclass
class Charge:
    phases: list
    hours: float
    state_of_charge: float
    highest_v: float
    highest_a: float


def pack_rig(chemistry, capacity_ah):
    battery = {"chemistry": chemistry, "cells": PACKS[chemistry], "capacity_ah": capacity_ah}
    # The reference sensor reads 0.5 % high, which would flatter the result.
    return RIGS["charger"].changed(
        battery=battery | {"state_of_charge": 0.0}, sensor={"voltage_gain": 1.0}
    )


def charge(rig, weather):
    """Charge until two minutes after the battery is full, or for a day."""
    files = calibrated_flash(rig)
    phases, highest_a, end_s = [], 0.0, 86400
    with SimulatedBoard(Plant(rig, weather, repeat=True), files) as board:
        host, battery = Board(Serial.attached(board)), board.plant.battery
        while board.now_s < end_s:
            board.run(4.9)
            highest_a = max(highest_a, battery.amps)
            if (state := host.status().state) not in phases[-1:]:
                phases.append(state)
                end_s = board.now_s + 120 if state in ("float", "full") else end_s
    return Charge(phases, board.now_s / 3600, battery.state_of_charge, battery.highest_v, highest_a)


def main():
    sky = measured_clouds()
    print(f"\nA 4 Ah pack from empty to full under {sky.name}\n")
    print(
        "| Chemistry | Phases | Hours | Highest voltage: over the set point | under the maximum |"
    )
    print("|---|---|---|---|---|")
    for chemistry, cells in PACKS.items():
        cell, done = (
            CHEMISTRIES[chemistry],
            charge(pack_rig(chemistry, 4.0), sky.stretches[0].weather),
        )
        volts = done.highest_v / cells
        print(
            f"| {chemistry} | {', '.join(done.phases)} | {done.hours:.1f} "
            f"| {100 * (volts / cell.absorption_v - 1):+.2f} % "
            f"| {100 * (1 - volts / cell.max_v):.2f} % |"
        )


if __name__ == "__main__":
    main()

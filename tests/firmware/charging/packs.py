"""Chargers made of real parts, with a chosen battery and panel."""

import json
from itertools import groupby

from pvpeak.device.profiles.batteries import CHEMISTRIES
from pvpeak.sim.rig import REFERENCE, RIGS

USUAL_CELLS = {"flooded": 6, "agm": 6, "lifepo4": 4, "li-ion": 3}
REFERENCE_W = 40


def charger(chemistry, capacity_ah, state_of_charge, stage="real-charger", **battery):
    """The reference sensor reads 0.5 % high, which would flatter a charger. This one is true."""
    pack = {"chemistry": chemistry, "cells": USUAL_CELLS[chemistry], "capacity_ah": capacity_ah}
    return RIGS[stage].changed(
        battery=pack | {"state_of_charge": state_of_charge} | battery,
        sensor={"voltage_gain": 1.0},
        board={"limits": None},
    )


def with_panel(rig, watts, cells=36):
    """Scale the reference panel to this power and this many cells."""
    panel, volts = REFERENCE.panel, cells / REFERENCE.panel.cells_in_series
    amps = watts / REFERENCE_W / volts
    scaled = {name: getattr(panel, name) * amps for name in ("I_L_ref", "I_o_ref", "alpha_sc")}
    scaled |= {name: getattr(panel, name) * volts / amps for name in ("R_s", "R_sh_ref")}
    scaled |= {"a_ref": panel.a_ref * volts, "cells_in_series": cells}
    return rig.changed(panel=scaled)


def maximum_v(rig):
    return rig.battery.cells * CHEMISTRIES[rig.battery.chemistry].max_v


def absorption_v(rig):
    return rig.battery.cells * CHEMISTRIES[rig.battery.chemistry].absorption_v


def profile_with(rig, **charging):
    """Return a board's files, with these keys changed under the profile's "charging"."""
    profile = rig.profile().to_board()
    profile["charging"] |= charging
    return {"profile.json": json.dumps(profile).encode()}


def phases(board, seconds):
    """Run on, and return each state that telemetry went through."""
    return [name for name, _ in groupby(board.controller.state() for _ in board.each_step(seconds))]

"""Wrong models, other panels and the board's own estimates. The benchmarks and tests share them."""

from dataclasses import replace
from math import nan

import numpy as np
from pvlib import pvsystem

from pvpeak import fit_datasheet, read_curve
from pvpeak.device.client import Board
from pvpeak.models import PanelModel, Parameters
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.protocol_sim import Serial
from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.scoring import LEAD_S
from tests.benchmarks.suite import SHARED_DATA


def true_model(spec, irradiance=800, temp_cell=44):
    """Return a rig's panel as pvlib computes it."""
    values = pvsystem.calcparams_desoto(
        irradiance, temp_cell, spec.alpha_sc, spec.a_ref, spec.I_L_ref, spec.I_o_ref,
        spec.R_sh_ref, spec.R_s,
    )  # fmt: skip
    return PanelModel("single", Parameters(*map(float, values)))


def wrong_models():
    """Return models for the reference rig that are not its panel's."""
    spec = REFERENCE.panel
    own = true_model(spec).parameters
    label = true_model(spec, 1000, 25).parameters.key_points()
    # A label is rounded, and gives the type's figures, not this panel's.
    datasheet = fit_datasheet(
        v_mp=1.02 * label.v_mp, i_mp=0.99 * label.i_mp, v_oc=1.01 * label.v_oc,
        i_sc=1.03 * label.i_sc, cells_in_series=36,
    )  # fmt: skip
    claimed = {"cells_in_series": 36, "temp_cell": 44.0, "irradiance": 800.0}
    return {
        "a 60-cell 250 W panel's": PanelModel("single", own.scaled(voltage=60 / 36, current=3.5)),
        "a 36-cell 10 W panel's": PanelModel("single", own.scaled(current=0.25)),
        "a 32-cell panel's": PanelModel("single", own.scaled(voltage=32 / 36)),
        "a single cell's": PanelModel("single", own.scaled(voltage=1 / 36, current=0.3)),
        "from before it aged": true_model(replace(spec, I_L_ref=2.7, R_s=0.25, R_sh_ref=1500)),
        "an aged one's": true_model(replace(spec, I_L_ref=2.2, R_s=1.0, R_sh_ref=80)),
        "from a datasheet": datasheet.panel_model,
        "fitted 30 K colder": replace(true_model(spec, 800, 14), **claimed),
        "fitted 30 K warmer": replace(true_model(spec, 800, 74), **claimed),
    }


def measured_rigs():
    """Return a rig for each measured curve, with a shunt and a battery that suit it."""
    rigs = {}
    for pattern in ("*pwp201*", "*stm6*", "mitsubishi_*"):
        for path in sorted(SHARED_DATA.glob(f"classic/{pattern}.csv")):
            curve = read_curve(path)
            peak_v = curve.voltage[np.argmax(curve.voltage * curve.current)]
            rigs[path.stem] = REFERENCE.changed(
                panel={"curve": str(path)},
                battery={"voltage": 12.6 if peak_v > 15 else 6.3},
                sensor={"shunt_ohm": 0.1 if curve.current.max() < 3 else 0.03},
            )
    return rigs


def estimate_errors(rig, files, weather, seed=0):
    """Return the worst errors of the reported light, as a share, and temperature, in K.

    The third value is the share of the time above 200 W/m² in which they were reported.
    """
    lights, temps, asked = [], [], 0
    with SimulatedBoard(Plant(rig, weather, seed, LEAD_S), files) as simulated:
        board, plant = Board(Serial.attached(simulated)), simulated.plant
        simulated.run(LEAD_S)
        while simulated.now_s < LEAD_S + weather.duration_s:
            simulated.run(0.93)
            status = board.status()
            asked += plant.lights[0] > 200
            if plant.lights[0] > 200 and status.irradiance_w_m2 is not None:
                lights.append(abs(status.irradiance_w_m2 / plant.lights[0] - 1))
                temps.append(abs(status.temp_cell_c - plant.temps_c[0]))
    return max(lights, default=nan), max(temps, default=nan), len(lights) / asked

"""The power stages: ideal ones, and circuits of real parts."""

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.plant.stages.circuit import Circuit
from pvpeak.sim.plant.stages.ideal import IDEAL_STAGES
from pvpeak.sim.plant.stages.power_path import PowerPath
from pvpeak.sim.rig import Rig


def build_stage(rig: Rig, panel: Panel, battery: Battery) -> PowerPath:
    kind = IDEAL_STAGES[rig.stage.kind] if rig.stage.inductor_h is None else Circuit
    return kind(rig, panel, battery)

"""A rig: what the simulator is told about the panel, stage, battery, sensor, lamp and board."""

from pvpeak.sim.rig.battery import BatterySpec
from pvpeak.sim.rig.built_in import REFERENCE, RIGS
from pvpeak.sim.rig.panel import PanelSpec
from pvpeak.sim.rig.parts import BoardSpec, LampSpec, SensorSpec, StageSpec
from pvpeak.sim.rig.rig import Rig
from pvpeak.sim.rig.rig_file import load_rig

__all__ = [
    "REFERENCE",
    "RIGS",
    "BatterySpec",
    "BoardSpec",
    "LampSpec",
    "PanelSpec",
    "Rig",
    "SensorSpec",
    "StageSpec",
    "load_rig",
]

"""A whole rig: one description for each of its parts."""

from dataclasses import dataclass, field, replace
from typing import Any

from pvpeak.device.profiles.profile import Profile
from pvpeak.sim.rig.battery import BatterySpec
from pvpeak.sim.rig.panel import PanelSpec
from pvpeak.sim.rig.parts import BoardSpec, LampSpec, SensorSpec, StageSpec
from pvpeak.sim.rig.wiring import profile_for


@dataclass(frozen=True)
class Rig:
    """Each field is a table of a rig's file. The defaults are the reference rig."""

    panel: PanelSpec = field(default_factory=PanelSpec)
    stage: StageSpec = field(default_factory=StageSpec)
    battery: BatterySpec = field(default_factory=BatterySpec)
    sensor: SensorSpec = field(default_factory=SensorSpec)
    lamp: LampSpec = field(default_factory=LampSpec)
    board: BoardSpec = field(default_factory=BoardSpec)

    def profile(self) -> Profile:
        """Return the profile that a user would write for this rig."""
        return profile_for(self)

    def changed(self, **tables: dict[str, Any]) -> "Rig":
        """Return the rig with other values, as in `changed(stage={"kind": "boost"})`."""
        parts = {name: replace(getattr(self, name), **keys) for name, keys in tables.items()}
        return replace(self, **parts)

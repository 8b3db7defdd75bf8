"""A rig's [battery] table."""

from dataclasses import dataclass

from pvpeak.device.profiles.batteries import CHEMISTRIES, BatteryPack
from pvpeak.errors import InputError
from pvpeak.sim.rig.checks import check_choice, check_range


@dataclass(frozen=True)
class BatterySpec:
    """Stiff and never full, unless it has a chemistry and a capacity."""

    voltage: float = 12.6
    chemistry: str | None = None
    capacity_ah: float | None = None
    cells: int | None = None  # by default, as many as come nearest to `voltage`
    state_of_charge: float = 0.5
    load_a: float = 0.0
    probe: str | None = None  # of the battery's temperature, which is the air's
    load_output: bool = False  # the board switches the load
    wake: bool = False  # the board may wake a pack that has cut itself off

    def __post_init__(self) -> None:
        check_range(self, 0.1, 100, "voltage")
        check_range(self, 0, 1, "state_of_charge")
        check_range(self, 0, 100, "load_a")
        check_choice(self, ("ds18b20", "ntc"), "probe")
        if (self.chemistry is None) != (self.capacity_ah is None):
            raise InputError("A battery needs both a chemistry and a capacity_ah, or neither.")
        if self.chemistry is None and (self.probe or self.load_output or self.wake):
            raise InputError(
                "probe, load_output and wake are for a battery that is charged. "
                "Give it a chemistry and a capacity_ah."
            )

    def charged(self) -> BatteryPack | None:
        """Return the battery as the board's profile describes it."""
        if self.chemistry is None or self.capacity_ah is None:
            return None
        cell = CHEMISTRIES.get(self.chemistry)
        usual = max(1, round(self.voltage / (0.97 * cell.recharge_v))) if cell else 1
        cells = usual if self.cells is None else self.cells
        return BatteryPack(self.chemistry, cells, self.capacity_ah, wake=self.wake)

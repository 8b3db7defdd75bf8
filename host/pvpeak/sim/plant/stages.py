"""The power stages, averaged over a switching cycle and without losses."""

from math import inf

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.rig import StageSpec


class Stage:
    reversible = False  # otherwise a diode blocks current into the panel
    charges = True  # the power goes to the battery

    def __init__(self, spec: StageSpec) -> None:
        self._spec = spec

    def seen_by_panel(self, duty: float, battery: Battery) -> tuple[float, float] | None:
        """Return the stage as a voltage behind a resistance, or None if it is open."""
        raise NotImplementedError

    def settling_s(self, gap_v: float, surplus_a: float) -> float:
        """Return the time constant, `gap_v` from rest with `surplus_a` more than it draws."""
        return self._spec.settling_s

    def unloaded_v(self, duty: float, open_v: float) -> float:
        """Return the voltage to which the output rises with nothing on it."""
        return inf


class Buck(Stage):
    def seen_by_panel(self, duty: float, battery: Battery) -> tuple[float, float] | None:
        return (battery.source_v / duty, battery.ohms / duty**2) if duty else None

    def unloaded_v(self, duty: float, open_v: float) -> float:
        return open_v


class SyncBuck(Buck):
    reversible = True

    def unloaded_v(self, duty: float, open_v: float) -> float:
        return duty * open_v


class Boost(Stage):
    def seen_by_panel(self, duty: float, battery: Battery) -> tuple[float, float] | None:
        return (1 - duty) * battery.source_v, (1 - duty) ** 2 * battery.ohms


class Load(Stage):
    """C·dV/dt = I - duty·V/R"""

    charges = False

    def seen_by_panel(self, duty: float, battery: Battery) -> tuple[float, float] | None:
        return (0.0, self._spec.load_ohm / duty) if duty else None

    def settling_s(self, gap_v: float, surplus_a: float) -> float:
        # With nothing to charge or drain it, the capacitor leaks away in about a second.
        return (
            min(1.0, -self._spec.capacitor_f * gap_v / surplus_a) if gap_v * surplus_a < 0 else 1.0
        )


STAGES: dict[str, type[Stage]] = {"buck": Buck, "sync-buck": SyncBuck, "boost": Boost, "load": Load}

"""What the plant asks of every stage."""

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.rig import Rig

# Means over a span of time: the volts behind the panel's shunt, the panel's amps and watts, and the
# volts and amps at the output.
Flow = tuple[float, float, float, float, float]


class PowerPath:
    """Everything between the panel's terminals and the battery's, from the sensor's shunt on."""

    def __init__(self, rig: Rig, panel: Panel, battery: Battery) -> None:
        self.bus_v, self.amps = panel.open_v(), 0.0  # behind the shunt, at this moment
        self.peak_inductor_a: float | None = None
        self._spec = rig.stage
        self._shunt_ohm = rig.sensor.shunt_ohm
        self._panel, self._battery = panel, battery

    def drive(self, duty: float, enabled: bool) -> None:
        """Switch at this duty from now on, or with both switches open if not enabled."""
        raise NotImplementedError

    def connect(self, panel: Panel) -> None:
        """Take note that the panel's curve has changed, or that it is another panel."""
        raise NotImplementedError

    def run(self, seconds: float) -> Flow:
        """Let this time pass, for the battery too."""
        raise NotImplementedError

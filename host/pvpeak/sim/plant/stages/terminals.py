"""What a converter's two capacitors see outside it: the panel, and the battery."""

from math import inf

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.plant.stages.responses import Node
from pvpeak.sim.rig import Rig

_CLOSE_SHARE = 3e-4  # of the voltage: this near its point, a tangent is as good as the curve
_LEAK_SIEMENS = 1e-6  # of a capacitor
_STIFF_BATTERY_OHM = 0.1
_UNPLUGGED_S = 2.0  # with no battery, the sensor and the gate driver drain the output in this time
_BATTERY_MOVED_V = 1e-4
_MARGIN_V = 2e-5  # the blocking diode's state holds this far past its knee


class PanelSide:
    """The panel behind its shunt, as the tangent to its curve."""

    def __init__(self, rig: Rig, panel: Panel) -> None:
        self._farads, self._shunt_ohm = rig.stage.input_capacitor_f, rig.sensor.shunt_ohm
        self.connect(panel)

    def connect(self, panel: Panel) -> None:
        self._panel = panel
        self._volts, self._close_v = inf, 0.0

    def is_close(self, volts: float) -> bool:
        return abs(volts - self._volts) < self._close_v

    def node(self, volts: float) -> Node:
        """Return the input capacitor and the panel, as they behave near this voltage."""
        if not self.is_close(volts):
            self._volts, self._close_v = volts, _CLOSE_SHARE * max(abs(volts), 0.5)
            self._amps = amps = self._panel.current(volts, self._shunt_ohm)
            fall_a = amps - self._panel.current(volts + self._close_v, self._shunt_ohm)
            # A flat curve would put the resting point too far off to compute with.
            self._siemens = max(fall_a / self._close_v, _LEAK_SIEMENS + 1e-5 * abs(amps))
            self._node = Node(self._farads, amps + self._siemens * volts, self._siemens)
        return self._node

    def amps(self, volts: float) -> float:
        if abs(volts - self._volts) < self._close_v:
            return self._amps - self._siemens * (volts - self._volts)
        return self._panel.current(volts, self._shunt_ohm)

    def mean(self, mean_v: float, end_v: float) -> tuple[float, float]:
        """Return the panel's true amps and watts, over a move with this mean and this end."""
        spread_v = abs(end_v - mean_v) / 3**0.5  # the standard deviation of a steady drift
        if spread_v < self._close_v:
            amps = self.amps(mean_v)
            return amps, (mean_v + amps * self._shunt_ohm) * amps
        low_a, high_a = self.amps(mean_v - spread_v), self.amps(mean_v + spread_v)
        low_w = (mean_v - spread_v + low_a * self._shunt_ohm) * low_a
        high_w = (mean_v + spread_v + high_a * self._shunt_ohm) * high_a
        return (low_a + high_a) / 2, (low_w + high_w) / 2


class BatterySide:
    """The battery, behind any blocking diode and the output sensor's shunt."""

    def __init__(self, rig: Rig, battery: Battery, blocking_diode: bool) -> None:
        self._battery, self._blocking = battery, blocking_diode
        self._farads = rig.stage.output_capacitor_f
        self._diode_v = rig.stage.diode_v if blocking_diode else 0.0
        self._shunt_ohm = rig.sensor.output_shunt_ohm if rig.profile().output_sensor else 0.0
        self._stiff_v = rig.battery.voltage if rig.battery.chemistry is None else None
        self._connected = self._conducting = False
        self._source_v = inf

    def has_changed(self) -> bool:
        battery = self._battery
        if self._connected != (battery.plugged and not battery.protected):
            return True
        if self._stiff_v or not self._connected:
            return False
        return abs(battery.source_v - self._source_v) > _BATTERY_MOVED_V

    def node(self, volts: float) -> tuple[Node, float, float]:
        """Return the output capacitor and its load, and how far the voltage can fall and rise."""
        battery = self._battery
        self._connected = battery.plugged and not battery.protected
        self._source_v = self._stiff_v or battery.source_v
        self._ohms = _STIFF_BATTERY_OHM if self._stiff_v else battery.ohms
        knee_v = self._source_v + self._diode_v
        self._conducting = self._connected and (volts > knee_v or not self._blocking)
        if self._conducting:
            siemens = 1 / (self._ohms + self._shunt_ohm)
            down_v = volts - knee_v + _MARGIN_V if self._blocking else inf
            return Node(self._farads, knee_v * siemens, siemens), down_v, inf
        if self._connected:
            return Node(self._farads, 0.0, _LEAK_SIEMENS), inf, knee_v + _MARGIN_V - volts
        return Node(self._farads, 0.0, self._farads / _UNPLUGGED_S), inf, inf

    def terminals(self, volts: float) -> tuple[float, float]:
        """Return the volts and amps at the battery's terminals, from the capacitor's voltage."""
        if not self._connected:
            return max(0.0, volts - self._diode_v), 0.0
        amps = (volts - self._diode_v - self._source_v) / (self._ohms + self._shunt_ohm)
        if self._blocking and (amps < 0 or not self._conducting):
            amps = 0.0
        return self._source_v + amps * self._ohms, amps

    def is_new_high(self, volts: float, margin_v: float) -> bool:
        return self._connected and self.terminals(volts)[0] > self._battery.highest_v + margin_v

    def note_peak(self, volts: float) -> None:
        if self.is_new_high(volts, 0.0):
            self._battery.highest_v = self.terminals(volts)[0]

    def deliver(self, volts: float, amps: float, seconds: float) -> None:
        """Give the battery a mean of this much for this long."""
        battery = self._battery
        if self._stiff_v and self._connected:
            battery.volts, battery.amps = volts, amps
            return
        battery.take(volts * amps, seconds, 0.0)
        if not self._connected and (battery.protected or not battery.plugged):
            battery.volts = volts  # of the capacitor, which is the circuit's and not the battery's

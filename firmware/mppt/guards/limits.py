"""One ordered chain of limits: panel voltage, panel current, battery voltage, battery current.

A trip turns the output off. The other limits override the tracker with a floor under the panel's
voltage, which moves the panel towards open circuit.

State        Means                                             Goes to
free         no limit is in reach                              near, when one comes in reach
near         the tracker stays above the floor                 free, a minute after the last was
slowed       the floor holds it back, well short of a limit    any of these four, at each step
at-current   the floor holds a current at its limit
at-voltage   the floor holds the battery at its set point
"""

from micropython import const

from mppt.guards.regulator import Regulator
from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage
    from mppt.guards.charger import Charger

# In order of how firmly the tracker is held.
FREE = const(0)
NEAR = const(1)
SLOWED = const(2)
AT_CURRENT = const(3)
AT_VOLTAGE = const(4)

# An excess is in the regulator's unit: 1/4096 of a voltage's limit, or 1/256 of a current's.
_AT_VOLTAGE_EXCESS = const(-41)  # within 1 %
_AT_CURRENT_EXCESS = const(-8)  # within 3 %
_NEAR_STEPS = const(1200)  # a minute, since the sun that met a limit comes back after a cloud
_SOFT_START_STEPS = const(20)


class Limits:
    def __init__(
        self, panel: dict[str, int], sensors: Sensors, stage: Stage, charger: Charger | None
    ) -> None:
        self.min_mv = panel["min_mv"]
        self._max_mv = panel["max_mv"]
        self._max_counts = sensors.panel.limit_counts(panel["max_ua"])
        self._sensors = sensors
        self._stage = stage
        self._charger = charger
        self._regulator = Regulator(stage)
        # Only a limit that the panel can reach needs a soft start.
        reachable = charger is not None or self._max_counts < sensors.panel.limit_counts(1 << 29)
        self._soft_start_steps = _SOFT_START_STEPS if reachable else 0
        self.reset()

    def reset(self) -> None:
        self.state = NEAR
        self.name = ""  # the limit in force
        self._last_met = "soft-start"
        self._near_steps = self._soft_start_steps
        self._regulator.reset()

    def trip(self) -> str:
        """Return why the output must be off now, or an empty string."""
        if self._sensors.mv > self._max_mv:
            return "panel-voltage"
        charger = self._charger
        if charger is not None:
            if charger.sensor.bus_mv > charger.max_mv:
                return "over-voltage"
            if charger.sensor.bus_mv < charger.min_mv:
                return "no-battery"
        return ""

    def restrain(self, wanted_mv: int) -> int:
        """Return the voltage to drive to in place of the one wanted, or OPEN."""
        charger = self._charger
        over_current = self._sensors.counts > self._max_counts
        if self.state >= AT_CURRENT or over_current or (charger is not None and charger.near()):
            self._near_steps = _NEAR_STEPS
        if self._near_steps:
            return self._regulate(wanted_mv)
        self._regulator.restore_gain()
        return self._let_through(FREE, wanted_mv)

    def _regulate(self, wanted_mv: int) -> int:
        sensors = self._sensors
        if sensors.counts >= self._stage.least_counts:
            self._near_steps -= 1

        limit, state, least_excess = "panel-current", AT_CURRENT, _AT_CURRENT_EXCESS
        worst = sensors.panel.excess(self._max_counts)
        charger = self._charger
        if charger is not None:
            excess = ((charger.sensor.bus_mv - charger.target_mv) << 12) // charger.target_mv
            if excess > worst:
                limit, state, least_excess = "battery-voltage", AT_VOLTAGE, _AT_VOLTAGE_EXCESS
                worst = excess
            excess = charger.sensor.excess(charger.max_counts)
            if excess > worst:
                limit, state, least_excess = "battery-current", AT_CURRENT, _AT_CURRENT_EXCESS
                worst = excess

        floor_mv = self._regulator.floor(worst, sensors.mv, sensors.counts, self.state >= SLOWED)
        if floor_mv != OPEN:
            if wanted_mv == OPEN or wanted_mv >= floor_mv or floor_mv < self.min_mv:
                return self._let_through(NEAR, wanted_mv)
        if worst > least_excess:
            self.state = state
            self._last_met = limit
        else:
            self.state = SLOWED
        self.name = self._last_met
        return floor_mv

    def _let_through(self, state: int, wanted_mv: int) -> int:
        self.state = state
        if OPEN < wanted_mv < self.min_mv:
            self.name = "panel-voltage"
            return self.min_mv
        self.name = ""
        return wanted_mv

"""The limits, as two ordered chains with one `if` for each.

`trip` has those that turn the output off. `restrain` has those that override the tracker with a
floor under the panel's voltage, which moves the panel towards open circuit. Its states are:

State        Means                                             Goes to
free         no limit is in reach                              near, when one comes in reach
near         the tracker stays above the floor                 free, after a minute out of reach
slowed       the floor holds it back, well short of a limit    any of these four, at each step
at-current   the floor holds a current at its limit
at-voltage   the floor holds the battery at its set point
"""

import micropython
from micropython import const

from mppt.attributes import keep_at_hand
from mppt.guards.regulator import Regulator
from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage
    from mppt.guards.charger import Charger
    from mppt.guards.temperature import Temperature

# In order of how firmly the tracker is held.
FREE = const(0)
NEAR = const(1)
SLOWED = const(2)
AT_CURRENT = const(3)
AT_VOLTAGE = const(4)

_DARK_MV = const(100)  # less is the sensor's offset, or moonlight
_REVERSE_COUNTS = const(-150)  # well beyond the sensor's offset and noise
_LARGE_REVERSE_COUNTS = const(-450)  # more than a passing cloud causes
# An excess is in the regulator's unit: 1/4096 of a voltage's limit, or 1/256 of a current's.
_WHOLE_VOLTAGE = const(4096)
_AT_VOLTAGE_EXCESS = const(-41)  # within 1 %
_AT_CURRENT_EXCESS = const(-8)  # within 3 %
_NEAR_STEPS = const(1200)  # a minute, since the sun that met a limit comes back after a cloud
_SOFT_START_STEPS = const(20)
_ANY_CURRENT_UA = const(500_000_000)  # more than any sensor spans


class Limits:
    def __init__(
        self,
        panel: dict[str, int],
        sensors: Sensors,
        stage: Stage,
        charger: Charger | None,
        temperature: Temperature | None,
    ) -> None:
        self.lockout = ""  # a reason not to run that no reset ends
        self._min_mv = panel["min_mv"]
        self._max_mv = panel["max_mv"]
        self._max_counts = sensors.panel.limit_counts(panel["max_ua"])
        self._sensors = sensors
        self._stage = stage
        self._charger = charger
        self._temperature = temperature
        self._regulator = Regulator(stage, None if charger is None else charger.sensor)
        # Only a limit that the panel can reach needs a soft start.
        limited = self._max_counts < sensors.panel.limit_counts(_ANY_CURRENT_UA)
        self._soft_start_steps = _SOFT_START_STEPS if limited or charger is not None else 0
        self.reset()
        keep_at_hand(self, "trip", "expects_current", "restrain", "_regulate", "_let_through")

    def reset(self) -> None:
        self.state = NEAR
        self.name = ""  # the limit in force
        self._last_met = "soft-start"
        self._near_steps = self._soft_start_steps
        self._regulator.reset()

    def lock(self, settings_lost: bool, stopped: bool) -> None:
        if stopped:
            self.lockout = "stopped"
        elif settings_lost and self._charger is not None:
            self.lockout = "settings"  # the lost set points may have been below the profile's
        else:
            self.lockout = ""

    @micropython.native
    def trip(self) -> str:
        """Return why the output must be off now, or an empty string."""
        if self.lockout:
            return self.lockout
        if self._sensors.mv > self._max_mv:
            return "panel-voltage"
        charger = self._charger
        if charger is not None:
            battery_mv = charger.sensor.bus_mv
            if battery_mv > charger.max_mv:
                return "over-voltage"
            if battery_mv < charger.min_mv:
                return "no-battery"
            if self._temperature is not None and self._temperature.reason:
                return self._temperature.reason
            if charger.reason:
                return charger.reason
        if self._sensors.counts < _REVERSE_COUNTS and self.expects_current():
            return "reverse-current"
        return ""

    def obstacle(self, output_mv: int) -> str:
        """Return why the stage cannot start from this open-circuit reading, or an empty string."""
        open_mv = self._sensors.mv
        if open_mv < _DARK_MV or open_mv < self._min_mv:
            return "dark"
        # Otherwise the output's voltage is only what was left on its capacitor.
        has_battery = self._charger is not None or self._stage.reversible
        return self._stage.obstacle(open_mv, output_mv if has_battery else 0)

    @micropython.native
    def expects_current(self) -> bool:
        """Return whether a lit panel would have given current in this reading."""
        stage = self._stage
        if not stage.on or self.state >= AT_CURRENT:
            return False
        if self.state == SLOWED:
            # So near open circuit, a passing cloud stops the current of a panel that is well lit.
            return stage.duty == stage.duty_max or self._sensors.counts <= _LARGE_REVERSE_COUNTS
        return True

    def overshot(self) -> None:
        """Take note that the battery passed its set point between two steps."""
        self.state = AT_VOLTAGE
        self.name = self._last_met = "battery-voltage"
        self._regulator.overshot()

    @micropython.native
    def restrain(self, wanted_mv: int) -> int:
        """Return the voltage to drive to in place of the one wanted, or OPEN."""
        counts, charger = self._sensors.counts, self._charger
        in_reach = counts > self._max_counts or (charger is not None and charger.near())
        if in_reach or self.state >= AT_CURRENT:
            self._near_steps = _NEAR_STEPS
        if self._near_steps:
            target_mv = self._regulate(wanted_mv)
        else:
            self._regulator.restore_gain()
            target_mv = self._let_through(FREE, wanted_mv)
        if counts < _REVERSE_COUNTS and self._stage.on:
            return OPEN  # a cloud has come while a limit held the panel near open circuit
        return target_mv

    @micropython.native
    def _regulate(self, wanted_mv: int) -> int:
        sensors, charger = self._sensors, self._charger
        if self.state == NEAR and sensors.counts >= self._stage.least_counts:
            self._near_steps -= 1

        # The limit with the largest excess decides.
        name, state, worst = "panel-current", AT_CURRENT, sensors.panel.excess(self._max_counts)
        if charger is not None:
            battery = charger.sensor
            excess = (battery.bus_mv - charger.target_mv) * _WHOLE_VOLTAGE // charger.target_mv
            if excess > worst:
                name, state, worst = "battery-voltage", AT_VOLTAGE, excess
            excess = battery.excess(charger.max_counts)
            if excess > worst:
                name, state, worst = "battery-current", AT_CURRENT, excess

        floor_mv = self._regulator.floor(worst, sensors.mv, sensors.counts, self.state >= SLOWED)
        above_floor = wanted_mv == OPEN or wanted_mv >= floor_mv or self._min_mv > floor_mv
        if above_floor and floor_mv != OPEN:
            return self._let_through(NEAR, wanted_mv)
        if worst > (_AT_VOLTAGE_EXCESS if state == AT_VOLTAGE else _AT_CURRENT_EXCESS):
            self.state = state
            self._last_met = name
        else:
            self.state = SLOWED
        self.name = self._last_met
        return floor_mv

    @micropython.native
    def _let_through(self, state: int, wanted_mv: int) -> int:
        self.state = state
        if wanted_mv != OPEN and wanted_mv < self._min_mv:
            self.name = "panel-voltage"
            return self._min_mv
        self.name = ""
        return wanted_mv

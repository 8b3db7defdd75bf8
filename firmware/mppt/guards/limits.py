"""One ordered chain of limits: panel voltage, panel current, battery voltage, battery current.

A trip turns the output off. The rest override the tracker by setting a floor under the panel's
voltage, which moves it towards open circuit. Near a limit the floor also follows the panel down
only as fast as the room left allows, so that a limit is approached and not jumped over.
"""

from micropython import const

from mppt.trackers.tracker import OPEN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.sensors.bus import Sensors
    from mppt.drivers.stages.stage import Stage
    from mppt.guards.charger import Charger

# An excess is in 1/4096 of its limit, and a current's counts for a 16th of a voltage's. Each step
# moves the panel's voltage by that share, halved below the limit and doubled above it.
_PRESSED_VOLTAGE = const(-41)  # within 1 %
_PRESSED_CURRENT = const(-8)  # within 3 %
_OVERSHOT = const(28)  # 0.7 % over a voltage, or 11 % over a current: stop for a step
_FAR = const(-64)  # 1.6 % under a voltage, or 25 % under a current
_PATIENCE_STEPS = const(10)  # held so far under for this long, the gain is too low
_WARY_STEPS = const(1200)
_STARTING_STEPS = const(20)
_MOST_CAUTION = const(5)


class Limits:
    def __init__(self, panel: dict[str, int], sensors: Sensors, charger: Charger | None) -> None:
        self.name = ""  # the limit in force
        self.holding = False  # it has overridden the tracker
        self.pressed = False  # and not merely slowed its approach
        self.min_mv = panel["min_mv"]
        self._max_mv = panel["max_mv"]
        self._max_counts = sensors.panel.limit_counts(panel["max_ua"])
        self._sensors = sensors
        self._charger = charger
        # Only a limit that the panel can reach needs a soft start.
        reachable = charger is not None or self._max_counts < sensors.panel.limit_counts(1 << 29)
        self._starting_steps = _STARTING_STEPS if reachable else 0
        self._caution = 0  # halvings of the gain, one for each overshoot
        self.reset()

    def reset(self) -> None:
        self.name = ""
        self.holding = self.pressed = self._overshot = False
        self._met = "soft-start"  # or the limit last met, which is being approached again
        self._last_floor = 1 << 20
        self._lagging = 0
        self._wary = self._starting_steps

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

    def restrain(self, wanted_mv: int, stage: Stage) -> int:
        """Return the voltage to drive to in place of the one wanted, or OPEN."""
        charger = self._charger
        if self.pressed or self._sensors.counts > self._max_counts or (charger and charger.near()):
            self._wary = _WARY_STEPS
        self.pressed = False
        if self._wary:
            self._wary -= self._sensors.counts >= stage.least_counts
            excess = self._worst_excess()
            floor = self._floor(excess, stage)
            self.holding = floor == OPEN or OPEN < wanted_mv < floor
            if self.holding and not OPEN < floor < self.min_mv:
                voltage = self.name == "battery-voltage"
                self.pressed = excess > (_PRESSED_VOLTAGE if voltage else _PRESSED_CURRENT)
                if self.pressed:
                    self._met = self.name
                self.name = self._met
                return floor
        else:
            self._caution = 0
        self.holding = False
        self.name = "panel-voltage" if OPEN < wanted_mv < self.min_mv else ""
        return self.min_mv if self.name else wanted_mv

    def _worst_excess(self) -> int:
        """Return the largest excess, and put its limit's name in `name`."""
        self.name = "panel-current"
        worst = self._sensors.panel.excess(self._max_counts)
        charger = self._charger
        if charger is not None:
            excess = ((charger.sensor.bus_mv - charger.target_mv) << 12) // charger.target_mv
            if excess > worst:
                self.name, worst = "battery-voltage", excess
            excess = charger.sensor.excess(charger.max_counts)
            if excess > worst:
                self.name, worst = "battery-current", excess
        return worst

    def _floor(self, excess: int, stage: Stage) -> int:
        mv = self._sensors.mv
        overshot = excess > _OVERSHOT
        if overshot and not self._overshot and self._caution < _MOST_CAUTION:
            self._caution += 1
        self._overshot = overshot
        self._lagging = self._lagging + 1 if self.holding and excess < _FAR else 0
        if self._lagging == _PATIENCE_STEPS:
            self._lagging = 0
            self._caution -= self._caution > 0
        if overshot or (excess > 0 and self._sensors.counts < stage.least_counts):
            self._last_floor = 1 << 20
            return OPEN
        if excess < 0 and stage.on and stage.duty == stage.duty_max:
            return 0  # the stage can go no lower anyway
        floor = mv + (mv * excess >> (11 if excess > 0 else 13) + self._caution)
        last = self._last_floor
        self._last_floor = floor
        # Where the panel was a step ago is as safe as where it is: a probe may return at once.
        return last if last < floor and excess < 0 and not self.holding else floor

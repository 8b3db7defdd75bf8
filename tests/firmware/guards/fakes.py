"""Small stand-ins for the parts around the guards, so that a test sets each reading exactly."""

from types import SimpleNamespace

from pvpeak.sim.runtime.interpreter import Interpreter

OPEN = -1
STEPS_PER_S = 20
LEAD = {
    "absorption_mv": 14400,
    "float_mv": 13800,
    "recharge_mv": 13200,
    "max_mv": 14700,
    "min_mv": 9600,
    "charge_ma": 4000,
    "cutoff_ma": 280,
}
LITHIUM = LEAD | {"absorption_mv": 12600, "float_mv": 0, "recharge_mv": 11700, "max_mv": 12750}
LITHIUM |= {"min_mv": 7500}
PANEL = {"min_mv": 0, "max_mv": 25000, "max_ua": 2_000_000}


def profile(battery=LEAD, panel=None, **tables):
    return {"battery": battery, "panel": PANEL | (panel or {}), **tables}


class Chip:
    """A current sensor that counts milliamps."""

    def __init__(self, bus_mv=0, counts=0):
        self.bus_mv, self.counts = bus_mv, counts

    def limit_counts(self, microamps):
        return min(microamps // 1000, 31000)

    def excess(self, limit_counts):
        return (self.counts - limit_counts) * 256 // limit_counts


class Sensors:
    def __init__(self, battery_mv=12500):
        self.panel, self.output = Chip(), Chip(battery_mv)
        self.mv, self.counts = 20000, 0
        self.misses, self.fault, self.dead = 0, "sensor", False

    def read(self):
        self.misses = self.misses + 1 if self.dead else 0
        return not self.dead

    def show(self, mv=None, counts=None, battery_mv=None, battery_counts=None):
        self.mv = self.mv if mv is None else mv
        self.counts = self.panel.counts = self.counts if counts is None else counts
        output = self.output or Chip()
        output.bus_mv = output.bus_mv if battery_mv is None else battery_mv
        output.counts = output.counts if battery_counts is None else battery_counts


class Stage:
    duty_max, least_counts, light_load = 30000, 20, None
    diode_to_output = False

    def __init__(self, reversible=False, on=False):
        self.reversible, self.on = reversible, on
        self.duty, self.blocked, self.calls = 20000, "", []

    def obstacle(self, open_mv, battery_mv):
        self.asked = (open_mv, battery_mv)
        return self.blocked

    def prepare(self, open_mv, output_mv):
        self.calls.append(("prepare", open_mv, output_mv))

    def suit_sensor(self, sensor):
        self.suited = sensor

    def soften(self, halvings):
        self.calls.append(("soften", halvings))

    def light_load_mv(self, mv, output_mv):
        return mv if self.light_load is None else self.light_load(mv, output_mv)

    def drive(self, target_mv, mv, counts):
        self._note(True, "drive", target_mv, mv, counts)

    def pause(self, mv):
        self._note(False, "pause", mv)

    def off(self):
        self._note(False, "off")

    def release(self):
        self._note(False, "release")

    def _note(self, on, *call):
        self.on = on
        self.calls.append(call)


class Firmware(Interpreter):
    """The firmware, with a clock that the test moves and pins that it can read."""

    def __init__(self, **modules):
        self.now_ms, self.levels = 1000, {}
        time = SimpleNamespace(ticks_ms=lambda: self.now_ms, ticks_diff=lambda new, old: new - old)
        self.machine = SimpleNamespace(Pin=self._pin_class())
        named = {name.replace("__", "."): module for name, module in modules.items()}
        super().__init__({"time": time, "machine": self.machine, **named}, {})

    def _pin_class(self):
        levels = self.levels

        class Pin:
            OUT = "out"

            def __init__(self, number, mode=None, value=None):
                self.number = number
                if mode == "out":
                    self.value(value)

            def value(self, level):
                levels.setdefault(self.number, []).append(int(level))

        return Pin

"""The firmware's own meter, history, commands and storage, read every few seconds.

A month of whole control steps would take hours. Here the controller and the panel are sketches:
the panel is held at four fifths of its open voltage, unless the battery is full.
"""

import math
import random
from types import SimpleNamespace

from pvpeak.device.history import read_history
from pvpeak.sim.runtime.clock import Clock, Reset
from pvpeak.sim.runtime.flash import Flash
from pvpeak.sim.runtime.interpreter import Interpreter
from pvpeak.sim.runtime.library import Heap

HOUR_S, DAY_S = 3600, 86400
STEP_S = 8
PEAK_W = 40
AMPS_A_COUNT = 1e-4  # an INA219 on 0.1 Ω


def season(seed, days):
    """Return the light at a time: days of 8 to 16 hours, bright or gloomy, with passing clouds."""
    draw = random.Random(seed)
    clearness = [draw.choice([0.08, 0.3, 0.7, 1.0]) for _ in range(days + 1)]

    def light(time_s):
        day, hour = divmod(time_s / HOUR_S, 24)
        hours_of_light = 8 + 8 * day / days
        if abs(hour - 12) >= hours_of_light / 2:
            return 0.0
        sun = math.cos(math.pi * (hour - 12) / hours_of_light)
        return 1000 * sun * clearness[int(day)] * (0.7 + 0.3 * math.sin(time_s / 300))

    return light


class CoarseBoard:
    def __init__(self, light, files=None):
        self.light = light
        self.full = lambda time_s: False
        self.fault = ""
        self.battery_mv = 12_800
        self.flash = Flash({} if files is None else files)
        self.time_s = 0
        self.true_j = {}  # by the day, from midnight
        self.saves = 0
        self.link = self
        self.boot()

    def boot(self):
        self._clock = Clock(lambda: None)
        modules = self._clock.modules() | self.flash.modules() | Heap(Clock(None)).modules()
        load = Interpreter(modules | {"sys": SimpleNamespace()}, {"open": self._open}).load
        self._power = load("mppt.fixed").power
        self._controller = controller = SimpleNamespace(
            sensors=SimpleNamespace(mv=0, counts=0, misses=0, output=SimpleNamespace(bus_mv=0)),
            meter=load("mppt.meter").Meter(SimpleNamespace(count_nv=10_000, shunt_uohm=100_000)),
            stage=SimpleNamespace(on=False),
            sweep=SimpleNamespace(running=False),
            charger=True,
            running=False,
            obstacle="starting",
            pause=self._pause,
            state=lambda: self._state,
        )
        self._commands = load("mppt.host.commands").Commands(controller)
        self._request = load("mppt.host.request").Request()
        self._reply = load("mppt.host.reply").Reply()
        parts = SimpleNamespace(controller=controller, commands=self._commands)
        self.recorder = load("mppt.history.recorder").Recorder(parts)

    def run(self, seconds):
        end_s = self.time_s + seconds
        while self.time_s < end_s:
            try:
                self._step()
            except Reset:
                self.boot()

    def history(self, **options):
        return read_history(self, **options)

    def ask(self, command):
        self._request.clear()
        for byte in command.encode():
            self._request.add(byte)
        self._commands.answer(self._request, self._reply)
        _, outcome, *fields = self._reply.buffer[: self._reply.length].decode().split()
        assert outcome == "ok", fields
        return dict(field.split("=") for field in fields)

    def _pause(self):
        self._controller.stage.on = False

    def _open(self, path, mode):
        if mode == "wb":
            assert not self._controller.stage.on
            self.saves += 1
        return self.flash.open(path, mode)

    def _step(self):
        self.time_s += STEP_S
        self._clock.now_us += STEP_S * 1_000_000
        light, controller = self.light(self.time_s), self._controller
        open_v = max(0.0, 21 + 1.1 * math.log(light / 1000)) if light > 0 else 0.0
        obstacle = self.fault or ("full" if self.full(self.time_s) else "dark" * (light < 1))
        volts, watts = (open_v, 0.0) if obstacle else (0.8 * open_v, PEAK_W * light / 1000)
        day = self.time_s // DAY_S
        self.true_j[day] = self.true_j.get(day, 0.0) + watts * STEP_S

        sensors = controller.sensors
        sensors.mv = round(1000 * volts)
        sensors.counts = round(watts / volts / AMPS_A_COUNT) if watts else 0
        sensors.output.bus_mv = self.battery_mv
        controller.running = controller.stage.on = not obstacle
        controller.obstacle = obstacle
        self._state = "full" if obstacle == "full" else "waiting" if obstacle else "bulk"
        controller.meter.add(self._power(sensors.mv, sensors.counts))
        self.recorder.poll()


def month_with_power_cuts(days, cuts, seed=0):
    """Return the board, the total that it reported around each cut, and each cut's time."""
    board, draw = CoarseBoard(season(seed, days)), random.Random(seed)
    cut_times = sorted(draw.randrange(days * DAY_S) for _ in range(cuts))
    totals = []
    for cut_s in cut_times:
        board.run(cut_s - board.time_s)
        totals.append(int(board.ask("history")["uj"]))
        board.boot()
        totals.append(int(board.ask("history")["uj"]))
    board.run(days * DAY_S - STEP_S - board.time_s)
    return board, totals, cut_times

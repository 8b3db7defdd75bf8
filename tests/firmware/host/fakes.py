"""The firmware's side of the link, on a simulated flash, with a controller that takes notes."""

import json
from binascii import crc32
from types import SimpleNamespace

from pvpeak.sim.runtime.flash import Flash
from pvpeak.sim.runtime.interpreter import Interpreter

LEAD = {
    "absorption_mv": 14400,
    "float_mv": 13800,
    "recharge_mv": 13200,
    "max_mv": 14700,
    "min_mv": 9600,
    "charge_ma": 3500,
    "cutoff_ma": 720,
}
LITHIUM = LEAD | {"float_mv": 0}
SENSORS = [{"chip": "ina219", "address": 64}, {"chip": "ina219", "address": 65}]
MODEL = {"ua": 2_000_000, "sun": 1000}


def sealed(name, body, version=1):
    """Return a record's file, as protocol.md describes it."""
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return b"pvpeak-%s %d %08x\n%s" % (name.encode(), version, crc32(body), body)


def stored(**changes):
    """Return a flash's files with these settings."""
    record = {"model": None, "tracker": "direct", "step": 0, "period": 0, "points": {}}
    return {"settings.dat": sealed("settings", record | {"battery": LEAD} | changes)}


def fill(flash):
    def full():
        raise OSError(28, "ENOSPC")

    flash.before_step = full


class Sensor:
    def set_trim(self, voltage_ppm, current_ppm):
        self.trim = (voltage_ppm, current_ppm)

    def to_counts(self, microamps):
        return microamps // 100


class Controller:
    def __init__(self, notes, has_output):
        self.sensors = SimpleNamespace(panel=Sensor(), output=Sensor() if has_output else None)
        self.stage, self.tracker = "stage", "none"
        self.sweep = SimpleNamespace(
            abandon=lambda reason: notes.append(f"abandon {reason}"),
            start=lambda direction, dwell_ms: notes.append(f"sweep {direction} {dwell_ms}"),
        )
        for name in ("start", "stop", "restart", "release"):
            setattr(self, name, lambda name=name: notes.append(name))

    def configure(self, points, lost, stopped, trimmed):
        self.points, self.lost, self.stopped, self.trimmed = points, lost, stopped, trimmed


class Unit:
    """`unbuildable` names the trackers whose constructors raise."""

    def __init__(self, files=None, battery=LEAD, sensors=SENSORS, unbuildable=("own",)):
        self.flash, self.notes, self._unbuildable = Flash(dict(files or {})), [], unbuildable
        self.load = Interpreter(self._modules(), {"open": self.flash.open}).load
        self.controller = Controller(self.notes, battery is not None)
        profile = {"battery": battery, "panel": {"substrings": 3}}
        profile |= {"sensor": sensors[0], "output_sensor": sensors[1]}
        self.settings = self.load("mppt.host.settings").Settings(profile, self.controller)
        self.commands = self.load("mppt.host.commands").Commands(self.controller)
        parts = self.load("mppt.host.part").Parts
        self.parts = parts(profile, self.controller, self.settings, self.commands)
        self.parts.built.append(self.load("mppt.host.controls").Controls(self.parts))

    def _modules(self):
        model = SimpleNamespace(
            FIELDS={"ua": (1, 100_000_000), "sun": (0, 2000)},
            OPTIONAL_FIELDS={"lag": (0, 600)},
            LEAST_COUNTS=16,
            Model=lambda fields, counts: counts,
        )
        trackers = SimpleNamespace(TRACKERS=("direct", "po", "own"), build_tracker=self._build)
        return self.flash.modules() | {
            "machine": SimpleNamespace(reset=lambda: self.notes.append("reset")),
            "gc": SimpleNamespace(collect=lambda: self.notes.append("collect")),
            "mppt": SimpleNamespace(model=model),
            "mppt.model": model,
            "mppt.trackers": trackers,
            "mppt.sweep": SimpleNamespace(LONGEST_DWELL_MS=60_000),
        }

    def _build(self, record, model, stage, substrings):
        if record["tracker"] in self._unbuildable:
            raise ZeroDivisionError
        tuning = (record["step"], record["period"])
        return SimpleNamespace(
            name=record["tracker"], tuning=tuning, counts=model, stage=stage, substrings=substrings
        )

    def rebooted(self, **options):
        return Unit(self.flash.files, **options)

    def record(self):
        return json.loads(self.flash.files["settings.dat"].partition(b"\n")[2])

    def type(self, line):
        """Return the reply to a line exactly as typed, without its checksum."""
        request = self.load("mppt.host.request").Request()
        reply = self.load("mppt.host.reply").Reply()
        for byte in line.encode():
            request.add(byte)
        self.commands.answer(request, reply)
        return reply.buffer[: reply.length].decode()

    def ask(self, command):
        return self.type(f"{command}*{crc32(command.encode()) & 0xFFFF:04x}").removeprefix("0 ")

"""Run by MicroPython: send each argument twice as a line, and count what the second allocates."""

import gc
import json
import sys

import micropython

from mppt import app
from mppt.drivers import STAGES
from mppt.host.link import Link


class Host:
    """Stands for the console and for its two pollers."""

    def __init__(self):
        self.heard = bytearray(400)
        self.ask(b"")

    def ask(self, line):
        self.line, self.sent, self.length = line, 0, 0

    def readinto(self, buffer):
        buffer[0] = self.line[self.sent]
        self.sent += 1

    def write(self, buffer):
        self.heard[self.length] = buffer[0]
        self.length += 1

    def ipoll(self, _):
        return (1,) if self.sent < len(self.line) else ()


class Writable:
    def ipoll(self, _):
        return (1,)


def count(link, host, line):
    host.ask(line)
    garbage, frames = gc.mem_alloc(), micropython.mem_total()
    while link.poll():
        pass
    # The frame of a function with many locals comes from the heap, and is freed at once.
    frames = micropython.mem_total() - frames
    garbage = gc.mem_alloc() - garbage
    return garbage, frames


def main():
    profile = app.read_profile()
    parts = app.build(profile, STAGES[profile["stage"]["kind"]](profile["stage"]))
    controller, link, host = parts.controller, Link(parts.commands), Host()
    link._input = link._output = link._readable = host
    link._writable = Writable()
    for _ in range(100):
        controller.sensors.trigger()
        controller.step()
        controller.between_steps()
    controller.sweep.points = 20
    results = {}
    gc.disable()
    for line in sys.argv[1:]:
        count(link, host, line.encode() + b"\n")
        garbage, frames = count(link, host, line.encode() + b"\n")
        reply = bytes(host.heard[: host.length]).decode()
        results[line] = {"garbage": garbage, "frames": frames, "reply": reply}
    print(json.dumps(results))


main()

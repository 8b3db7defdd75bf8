"""Run by MicroPython: send each line of the arguments twice, and count what the second allocates."""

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
    # This also counts what is freed at once, such as the frame of a function with many locals.
    before = micropython.mem_total()
    while link.poll():
        pass
    return micropython.mem_total() - before


def main():
    profile = app.read_profile()
    parts = app.build(profile, STAGES[profile["stage"]["kind"]](profile["stage"]))
    controller, link, host = parts.controller, Link(parts.commands), Host()
    link._input = link._output = link._readable = host
    link._writable = Writable()
    for _ in range(100):
        controller.sensors.trigger()
        controller.step()
    controller.sweep.points = 20
    results = {}
    for line in sys.argv[1:]:
        count(link, host, line.encode() + b"\n")
        allocated = count(link, host, line.encode() + b"\n")
        results[line] = (allocated, bytes(host.heard[: host.length]).decode())
    print(json.dumps(results))


main()

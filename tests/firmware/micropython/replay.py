"""Run by MicroPython: step through the recorded readings, and count every byte allocated."""

import json

import machine
import micropython

from mppt.app import build, read_profile
from mppt.drivers import STAGES


def replay():
    profile = read_profile()
    controller = build(profile, STAGES[profile["stage"]["kind"]](profile["stage"])).controller
    last_start = len(machine.words) - 6
    # This also counts what is freed at once, such as the frame of a function with many locals.
    before = micropython.mem_total()
    while machine.position[0] <= last_start:
        controller.sensors.trigger()
        controller.step()
    allocated = micropython.mem_total() - before
    print(
        json.dumps({"allocated": allocated, "duties": list(machine.duties[: machine.position[1]])})
    )


replay()

"""Run by MicroPython: step through the recorded readings, and count every byte allocated."""

import json

import machine
import micropython

from mppt.app import read_profile
from mppt.controller import Controller
from mppt.drivers import STAGES
from mppt.drivers.sensors.bus import Sensors
from mppt.host.commands import Commands
from mppt.host.settings import Settings


def replay():
    profile = read_profile()
    controller = Controller(
        profile, Sensors(profile), STAGES[profile["stage"]["kind"]](profile["stage"])
    )
    Commands(profile, controller, Settings(profile))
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

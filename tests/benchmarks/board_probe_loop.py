"""Runs on the board, for board_speed.py: the firmware's own loop, with its steps timed."""

import gc
import json
from array import array
from time import ticks_diff, ticks_us

from mppt import app
from mppt.controller import Controller
from mppt.drivers.sensors.bus import Sensors

WARM_UP = 5
STEPS = 600

step_us = array("H", bytes(2 * (WARM_UP + STEPS)))
result = {"heap": 0, "allocated": 0, "mode": ""}
done = 0


def timed(method):
    def wrapper(self):
        started = ticks_us()
        method(self)
        step_us[done] += ticks_diff(ticks_us(), started)

    return wrapper


def counted(step):
    def wrapper(controller):
        global done
        step(controller)
        done += 1
        if done == WARM_UP:
            gc.collect()
            gc.disable()  # so that no collection hides an allocation
            result["heap"] = gc.mem_alloc()
        elif done == WARM_UP + STEPS:
            result["allocated"] = gc.mem_alloc() - result["heap"]
            result["mode"] = controller.tracker.mode if controller.running else "off"
            raise KeyboardInterrupt

    return wrapper


Sensors.trigger = timed(Sensors.trigger)
Controller.step = counted(timed(Controller.step))
app.main()
gc.enable()
result["step_us"] = sorted(step_us[WARM_UP:])
print(json.dumps(result))

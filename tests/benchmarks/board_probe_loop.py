"""Runs on the board, for board_speed.py: the firmware, with marks around its work.

A mark is a write to a register that the firmware does not use. The emulator notes its time.
"""

import gc
import json

import micropython

from mppt import app, loop
from mppt.controller import Controller
from mppt.drivers.sensors.bus import Sensors

BEGIN, END, STATE, HEAP = 0, 1, 2, 3  # the watchdog's scratch registers
STEP, TRIGGER, BETWEEN, FIRST_NAMED = 0, 1, 2, 3

with open("probe.json") as file:
    plan = json.load(file)
states = {name: index for index, name in enumerate(plan["states"])}


@micropython.viper
def mark(register: int, value: int):
    ptr32(0x4005800C)[register] = value  # noqa: F821


def timed(method, number, arguments=0):
    """`*arguments` would allocate, so there is a wrapper for each count of them."""

    def none(self):
        mark(BEGIN, number)
        result = method(self)
        mark(END, number)
        return result

    def one(self, first):
        mark(BEGIN, number)
        result = method(self, first)
        mark(END, number)
        return result

    def two(self, first, second):
        mark(BEGIN, number)
        result = method(self, first, second)
        mark(END, number)
        return result

    def three(self, first, second, third):
        mark(BEGIN, number)
        result = method(self, first, second, third)
        mark(END, number)
        return result

    return (none, one, two, three)[arguments]


def without_heap(step):
    def wrapper(controller):
        mark(STATE, states[controller.state()])
        micropython.heap_lock()  # an allocation is now a MemoryError, which ends the run
        try:
            step(controller)
        finally:
            micropython.heap_unlock()

    return wrapper


def run(controller, tasks, run=loop.run):
    names = [type(task).__name__ for task in tasks]
    for index, task in enumerate(tasks):
        type(task).poll = timed(type(task).poll, FIRST_NAMED + len(plan["methods"]) + index)
    print("tasks", *names)
    try:
        run(controller, tasks)
    finally:
        gc.collect()
        mark(HEAP, gc.mem_alloc())


for index, name in enumerate(plan["methods"]):
    path, _, arguments = name.partition("/")
    module, owner, method = path.rsplit(".", 2)
    owner = getattr(__import__("mppt." + module, None, None, (owner,)), owner)
    setattr(owner, method, timed(getattr(owner, method), FIRST_NAMED + index, int(arguments or 0)))
Sensors.trigger = timed(Sensors.trigger, TRIGGER)
Controller.step = without_heap(timed(Controller.step, STEP))
Controller.between_steps = without_heap(timed(Controller.between_steps, BETWEEN))
loop.run = run
app.main()

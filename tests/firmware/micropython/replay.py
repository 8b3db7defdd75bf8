"""Run by MicroPython: the whole firmware on recorded inputs, with every allocated byte counted.

inputs.bin holds each time, register and pin level that the firmware read in the simulator, in
order. Nothing in here allocates while the firmware runs.
"""

import json
import sys
from array import array

import machine
import micropython

TICKS_PERIOD = 1 << 30

with open("inputs.bin", "rb") as file:
    inputs = array("i", file.read())
duties = array("H", bytes(400_000))
taken = written = 0
in_steps = between_steps = after_last_step = 0  # bytes allocated


class EndOfRecording(Exception):
    pass


def take(_=None):
    global taken
    if taken == len(inputs):
        raise EndOfRecording
    taken += 1
    return inputs[taken - 1]


@micropython.native  # whose frame is never on the heap
def read_register(self, address, register, buffer):
    value = take()
    for index in range(len(buffer) - 1, -1, -1):
        buffer[index] = value & 255
        value >>= 8


def write_duty(self, duty):
    global written
    duties[written] = duty
    written += 1


class Time:
    ticks_ms = ticks_us = take

    def sleep_us(self, _):
        pass

    sleep_ms = sleep_us

    def ticks_add(self, ticks, delta):
        return (ticks + delta) % TICKS_PERIOD

    def ticks_diff(self, later, earlier):
        return (later - earlier + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2


class SilentHost:
    """Stands for `select`: the console never has input."""

    POLLIN, POLLOUT = 1, 4

    def poll(self):
        return self

    def register(self, stream, events):
        pass

    def ipoll(self, timeout):
        return ()


class Adc(machine.Pin):
    read_u16 = take


class OneWire(machine.Pin):
    reset = readbyte = take

    def writebyte(self, byte):
        pass

    def crc8(self, data):
        return take()


def counted(step):
    def wrapper(controller):
        global in_steps, between_steps, after_last_step
        # This also counts what is freed at once, such as the frame of a function with many locals.
        before = micropython.mem_total()
        if controller.stage.on:  # with the output off, a task may store something
            between_steps += before - after_last_step
        step(controller)
        after_last_step = micropython.mem_total()
        in_steps += after_last_step - before

    return wrapper


def replay():
    sys.modules.update(time=Time(), select=SilentHost(), onewire=OneWire)
    OneWire.OneWire = OneWire
    machine.ADC = Adc
    machine.I2C.readfrom_mem_into = read_register
    machine.PWM.duty_u16 = write_duty
    from mppt import app
    from mppt.controller import Controller

    Controller.step = counted(Controller.step)
    Controller.between_steps = counted(Controller.between_steps)
    try:
        app.main()
    except EndOfRecording:
        result = {"in_steps": in_steps, "between_steps": between_steps}
        print(json.dumps(dict(result, duties=list(duties[:written]))))


replay()

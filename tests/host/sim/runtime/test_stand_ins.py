"""The stand-ins have the traps of the real ports, as MicroPython's source has them."""

import errno

import numpy as np
import pytest

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.runtime.clock import Clock, Reset
from pvpeak.sim.runtime.console import CONSOLES
from pvpeak.sim.runtime.interpreter import Interpreter
from pvpeak.sim.runtime.machine import Machine
from pvpeak.weather.weather import steady

PWM_PIN = REFERENCE.profile().stage.pwm_pin


def running_clock():
    clock = Clock(on_pause=lambda: None)
    clock.pause_us = 1e12
    return clock


def chip(**board):
    machine = Machine(Plant(REFERENCE.changed(board=board), steady(800)), running_clock())
    return machine, machine.module()


def run_module(source):
    return Interpreter({}, {}, flash_files={"mine.py": source.encode()}).load("mine")


def failed_reads(timeout_us, **board):
    _, module = chip(**board)
    i2c, failures = module.I2C(0, sda=None, scl=None, timeout=timeout_us), 0
    for _ in range(500):
        try:
            i2c.readfrom_mem(0x40, 0, 2)
        except OSError:
            failures += 1
    return failures


def test_an_esp32_after_1_28_counts_its_i2c_timeout_in_whole_ticks():
    assert failed_reads(2_000, chip="esp32", micropython="1.29") == 500
    assert 0 < failed_reads(10_000, chip="esp32", micropython="1.29") < 20
    assert failed_reads(20_000, chip="esp32", micropython="1.29") == 0
    assert failed_reads(2_000, chip="esp32", micropython="1.28") == 0
    assert failed_reads(2_000, chip="rp2040", micropython="1.29") == 0


def test_an_older_esp32_takes_a_tenth_of_a_second_for_each_probe_of_a_stuck_bus():
    machine, module = chip(chip="esp32")
    machine.jam_bus()
    assert module.I2C(0, sda=None, scl=None, timeout=2000).scan() == []
    assert machine.clock.now_us == 112 * 100_000


@pytest.mark.parametrize(("name", "number"), [("rp2040", errno.EIO), ("esp32", errno.ENODEV)])
def test_each_port_has_its_own_error_for_a_missing_sensor(name, number):
    with pytest.raises(OSError) as failure:  # noqa: PT011
        chip(chip=name)[1].I2C(0, sda=None, scl=None).readfrom_mem(0x4F, 0, 2)
    assert failure.value.errno == number


@pytest.mark.parametrize(
    ("version", "duties"), [("1.24", [0.5, 1 / 1024]), ("1.25", [0.5, 0]), ("1.26", [0])]
)
def test_an_inverted_stage_conducts_when_an_older_esp32s_pwm_starts(version, duties):
    machine, module = chip(chip="esp32", micropython=version, inverted=True)
    pin, driven = module.Pin(PWM_PIN, module.Pin.OUT, value=1), []
    machine.plant.drive = lambda now_us, duty, enabled: driven.append(duty)
    module.PWM(pin, freq=50_000, duty_u16=65535)
    assert driven == duties


@pytest.mark.parametrize(
    ("name", "inverted", "duty_u16"), [("esp32", True, 65535), ("rp2040", False, 9)]
)
def test_stopping_the_pwm_can_leave_the_switch_closed(name, inverted, duty_u16):
    machine, module = chip(chip=name, inverted=inverted)
    module.PWM(module.Pin(PWM_PIN), freq=50_000, duty_u16=duty_u16).deinit()
    assert machine.plant.duty == 1


@pytest.mark.parametrize(
    ("name", "cause", "duty"),
    [("esp32", "watchdog", 0.75), ("esp32", "power-on", 0), ("rp2040", "watchdog", 0)],
)
def test_an_esp32s_pwm_runs_on_through_a_watchdog_restart(name, cause, duty):
    machine, module = chip(chip=name)
    module.PWM(module.Pin(PWM_PIN), freq=50_000, duty_u16=49152)
    with pytest.raises(Reset):
        machine.reset(cause)
    assert machine.plant.duty == duty


@pytest.mark.parametrize(
    ("name", "writable", "waited_ms"),
    [("rp2040", False, 1500), ("esp32-c3", True, 200), ("esp32", True, (300 - 128) * 0.087)],
)
def test_each_console_holds_up_writes_in_its_own_way_when_nobody_reads(name, writable, waited_ms):
    clock = running_clock()
    console = CONSOLES[name](clock)
    console.stalled = True
    assert console.writable() == writable
    for _ in range(3):
        console.write(bytes(100))
    assert clock.now_us / 1000 == pytest.approx(waited_ms)


def test_floats_have_single_precision():
    mine = run_module("import math\nlost = 16777216.0 + 1\nthird = 1 / 3\nhuge = math.exp(89)")
    assert (mine.lost, mine.third, mine.huge) == (2**24, float(np.float32(1 / 3)), np.inf)


@pytest.mark.parametrize("source", ["import numpy", "from math import hypot", "import typing"])
def test_what_a_board_lacks_cannot_be_imported(source):
    with pytest.raises(ImportError):
        run_module(source)

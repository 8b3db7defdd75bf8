"""Run by MicroPython: a day of reporting to a real broker, through real sockets, in a few seconds.

The arguments are the hours to run, and the loopback port of the test's own DNS and NTP server. The
clock, the radio and the sensors are stand-ins, and there is one control step a second.
"""

import gc
import json
import socket
import sys
import time

import micropython

HOURS, UDP_PORT = int(sys.argv[1]), int(sys.argv[2])
REGISTERS = (0x399F, 15000, 17000 // 4 << 3 | 2), (0x399F, 20000, 12800 // 4 << 3 | 2)


class Time:
    now_ms = 0
    ticks_add, ticks_diff = time.ticks_add, time.ticks_diff

    def ticks_ms():
        return Time.now_ms

    def sleep_us(_):
        pass

    ticks_us, sleep_ms = ticks_ms, sleep_us


class Device:
    OUT = OPEN_DRAIN = PERIODIC = 1

    def __init__(self, *_, **__):
        pass

    def value(self, first=0, second=0):
        pass

    init = deinit = __init__
    feed = duty_u16 = writeto = active = connect = disconnect = value

    def readfrom_mem_into(self, address, register, buffer):
        word = REGISTERS[address != 0x40][register % 3]
        buffer[0], buffer[1] = word >> 8, word & 255

    def status(self):
        return Network.STAT_GOT_IP

    def isconnected(self):
        return True

    def ifconfig(self):
        return ("127.0.0.1",) * 4


class Machine:
    Pin = PWM = I2C = Timer = WDT = Device

    def unique_id():
        return b"\x01\x02\x03\x04"


class Network:
    WLAN, STA_IF, STAT_IDLE, STAT_GOT_IP = Device, 0, 0, 3


def getaddrinfo(address, port):
    assert address == "127.0.0.1"
    return socket.getaddrinfo(address, UDP_PORT if port in (53, 123) else port)


class Socket:
    AF_INET, SOCK_DGRAM = socket.AF_INET, socket.SOCK_DGRAM
    getaddrinfo, socket = getaddrinfo, socket.socket


sys.modules.update({"time": Time, "machine": Machine, "network": Network, "socket": Socket})


@micropython.native  # so that its own frame is not counted
def settle(wifi):
    """Poll until no answer is awaited, with the board's clock standing still."""
    reporter = wifi._setup.reporter
    for _ in range(100_000):
        wifi.poll()
        connection = reporter._connection
        if not (reporter._query or reporter._clock._query or (connection and connection.awaited)):
            return
        time.sleep_us(100)
    raise OSError("no answer")


def run_hour(controller, recorder, wifi):
    """Return the bytes that the steps and that the tasks allocated, apart from at a save."""
    by_steps = by_publishing = 0
    for _ in range(3600):
        Time.now_ms += 1000
        before = micropython.mem_total()
        controller.sensors.trigger()
        controller.step()
        controller.between_steps()
        by_steps += micropython.mem_total() - before
        saved_second, before = recorder._saved_second, micropython.mem_total()
        recorder.poll()
        if saved_second != recorder._saved_second:
            before = micropython.mem_total()
        routine = wifi._setup.reporter._readings._shown_total == recorder.ledger.stored_total
        settle(wifi)
        by_publishing += micropython.mem_total() - before if routine else 0
    return by_steps, by_publishing


def main():
    from mppt.app import build, read_profile
    from mppt.drivers import STAGES

    profile = read_profile()
    parts = build(profile, STAGES[profile["stage"]["kind"]](profile["stage"]))
    named = {type(part).__name__: part for part in parts.built}
    heap, steps, publishing = [0] * HOURS, [0] * HOURS, [0] * HOURS
    for hour in range(HOURS):
        steps[hour], publishing[hour] = run_hour(parts.controller, named["Recorder"], named["Wifi"])
        gc.collect()
        heap[hour] = gc.mem_alloc()
    found = {"heap": heap, "steps": steps, "publishing": publishing}
    print(json.dumps(found | {"boot_minute": named["Recorder"].ledger.boot_minute}))


main()

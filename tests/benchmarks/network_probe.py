"""Run on an emulated Pico, which has no radio: the client's own heap and time.

The radio and the socket are stand-ins that answer at once, so the drivers' time is left out.
"""

import gc
import os
import sys
from time import ticks_diff, ticks_us

from mppt import watchdog
from mppt.app import build, read_profile
from mppt.drivers import STAGES


class Radio:
    STA_IF, STAT_IDLE, STAT_GOT_IP = 0, 0, 3

    def __init__(self, *_):
        pass

    active = connect = disconnect = __init__

    def status(self):
        return 3

    def isconnected(self):
        return True


class Socket:
    AF_INET = SOCK_DGRAM = 2
    answers = (b"\x20\x02\x00\x00", b"\x90\x03\x00\x01\x00")
    flood = b""

    def __init__(self, *_):
        self._waiting = b""
        self._writes = 0

    def setblocking(self, _=None, __=None):
        pass

    connect = sendto = close = setblocking

    def write(self, data):
        self._waiting = self.answers[self._writes] if self._writes < 2 else b"\xd0\x00"
        self._writes += 1
        return len(data)

    def readinto(self, buffer):
        data, self._waiting = self._waiting or Socket.flood, b""
        buffer[: len(data)] = data
        return len(data) or None


def heap():
    gc.collect()
    return gc.mem_alloc()


def longest_us(action, times):
    longest = 0
    for _ in range(times):
        watchdog.feed()
        started = ticks_us()
        action()
        longest = max(longest, ticks_diff(ticks_us(), started))
    return longest


Radio.WLAN, Socket.socket, Socket.getaddrinfo = Radio, Socket, lambda *address: [(address,)]
sys.modules.update({"network": Radio, "socket": Socket})
profile = read_profile()
parts = build(profile, STAGES[profile["stage"]["kind"]](profile["stage"]))
named = {type(part).__name__: part for part in parts.built}
wifi, recorder = named["Wifi"], named["Recorder"]
meter, sensors = parts.controller.meter, parts.controller.sensors
sensors.mv, sensors.counts, sensors.misses = 17_000, 23_000, 0
sensors.output.bus_mv, sensors.output.counts = 13_000, 29_000

print("heap with no network:", heap())
for day in range(35):
    line = f"30000000,86400,{700_000_000_000 + day},40000000,12100,14400,0,0,0,20000,7200,12000,0,"
    recorder.ledger.past.append(line.encode())
print("  with 35 days of history:", heap())
os.rename("wifi.later", "wifi.dat")
wifi._load()
heap()
print("asking the radio to join, with the output off, us:", longest_us(wifi.poll, 1))
print("longest poll while connecting and announcing, us:", longest_us(wifi.poll, 30))
print("state:", wifi._setup.reporter._state)
print("  and the network, online:", heap(), "with free", gc.mem_free())
print("idle poll, us:", longest_us(wifi.poll, 5))
meter.seconds += 10
print("longest poll while publishing, us:", longest_us(wifi.poll, 5))
Socket.flood = b"\x30\x00" * 16
print("longest poll in a flood of the shortest messages, us:", longest_us(wifi.poll, 5))
print("the meter's part of a step, us:", longest_us(lambda: meter.add(200_000_000), 20))
print("the history's poll once a second, us:", longest_us(recorder.poll, 1))
recorder.shut_down()
print("a save, without the flash chip's own time, us:", longest_us(recorder.shut_down, 4))
watchdog.idle()

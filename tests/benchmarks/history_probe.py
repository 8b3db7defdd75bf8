"""Run by MicroPython: save the history to a real littlefs in memory, and count each erase."""

import json
import os

import vfs

from mppt.history import records
from mppt.history.ledger import Ledger

BLOCK_BYTES = 4096
DAYS = 60
SAVES_A_DAY = 240  # the most: one each 12 minutes with no night, and as many again for a host
CHARGERS_DAY = b"30000000,80000,0,40000000,12100,14400,1,2,0,20000,7200,12000,0,too-cold+sensor"
FIRMWARE_FILES = 80
# Each chip's blocks, and the size of its writes.
CHIPS = {"a Pico W": (212, 256), "an ESP32": (512, 32)}


class CountingFlash:
    def __init__(self, blocks):
        self.blocks = [memoryview(bytearray(BLOCK_BYTES)) for _ in range(blocks)]
        self.erases = [0] * blocks

    def readblocks(self, block, buffer, offset):
        buffer[:] = self.blocks[block][offset : offset + len(buffer)]

    def writeblocks(self, block, buffer, offset):
        self.blocks[block][offset : offset + len(buffer)] = buffer

    def ioctl(self, operation, block):
        count, size, erase = 4, 5, 6
        if operation == erase:
            self.erases[block] += 1
            self.writeblocks(block, b"\xff" * BLOCK_BYTES, 0)
        return {count: len(self.erases), size: BLOCK_BYTES}.get(operation, 0)


class Meter:
    seconds = total_uj = 0

    def microjoules(self):
        self.total_uj += 20_000_000_000
        return self.total_uj

    def highest_microwatts(self):
        return 0

    def forget_highest(self):
        pass


def wear(blocks, write_bytes):
    flash = CountingFlash(blocks)
    vfs.VfsLfs2.mkfs(flash, progsize=write_bytes)
    vfs.mount(vfs.VfsLfs2(flash, progsize=write_bytes), "/flash")
    os.chdir("/flash")
    os.mkdir("mppt")
    for number in range(FIRMWARE_FILES):
        with open(f"mppt/{number}.mpy", "wb") as file:
            file.write(bytes(2000))
    ledger, meter = Ledger(), Meter()
    for _ in range(DAYS):
        ledger.today = records._parse_day(CHARGERS_DAY)
        ledger.daylight.light_s = 40_000
        for save in range(SAVES_A_DAY):
            ledger.day_ended = save == SAVES_A_DAY - 1
            records.save(ledger, meter)
    assert ledger.number == DAYS
    os.chdir("/")
    vfs.umount("/flash")
    erases = {"erases": sum(flash.erases), "most_erases": max(flash.erases)}
    return erases | {"days": DAYS, "saves": SAVES_A_DAY}


print(json.dumps({name: wear(*chip) for name, chip in CHIPS.items()}))

"""An emulated Pico that runs board_probe_loop.py, and the times of that probe's marks."""

import json
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from hil import filesystem
from hil.pico import Pico
from hil.wiring import Wiring
from pvpeak.device.client import Board
from pvpeak.device.flashing.bundle import compile_module
from pvpeak.device.ports import open_port
from pvpeak.resources import FIRMWARE_DIR

STATES = ("tracking", "bulk", "absorption", "float", "full", "sweeping", "waiting", "stopped")
_FIRST_SCRATCH = 0x0C
_BEGIN, _END, _STATE, _HEAP = range(4)
_STEP, _TRIGGER, _BETWEEN, _FIRST_NAMED = range(4)


class Stopwatch:
    """All times are in emulated microseconds."""

    def __init__(self, pico, wiring, methods):
        self.pico, self.wiring, self.host = pico, wiring, None
        self.steps = defaultdict(list)  # by state
        self.between_steps = []
        self.turns = defaultdict(list)  # by task or method: how long it ran with the output on
        self.turns_by_command = defaultdict(list)
        self.command = None
        self.heap = self.jumps = None
        self.console = bytearray()
        self._methods = methods
        self._began, self._state, self._trigger_us = {}, None, 0.0
        write_register = pico.chip.watchdog.write_uint32

        def write_and_note(offset, value):
            write_register(offset, value)
            self._note((offset - _FIRST_SCRATCH) // 4, value, pico.seconds * 1e6)

        pico.chip.watchdog.write_uint32 = write_and_note
        pico.on_output = self.console.extend

    def wait(self, seconds):
        """Let the board run for this long, with the host silent."""
        until = self.pico.seconds + seconds
        while self.pico.seconds < until and self.heap is None:
            time.sleep(0.02)
        if self.heap is not None:
            time.sleep(3)  # for the rest of its traceback
            raise RuntimeError(f"the firmware stopped: {self.console[-600:].decode()}")

    def ask(self, command):
        self.command = command.split()[0]
        reply = self.host.link.ask(command)
        self.command = None
        return reply

    def names(self):
        """Return the name of each number in `turns`."""
        tasks = self.console.partition(b"tasks ")[2].splitlines()[0].decode().split()
        return dict(enumerate([*self._methods, *tasks], _FIRST_NAMED))

    def _note(self, register, value, now_us):
        if register == _BEGIN:
            self._began[value] = now_us, self.wiring.plant.switching
        elif register == _END:
            self._end(value, *self._began[value], now_us)
        elif register == _STATE:
            self._state = STATES[value]
        elif register == _HEAP:
            self.heap = value

    def _end(self, number, began_us, was_on, now_us):
        if number == _TRIGGER:
            self._trigger_us = now_us - began_us
        elif number == _STEP:
            self.steps[self._state].append(self._trigger_us + now_us - began_us)
        elif number == _BETWEEN:
            self.between_steps.append(now_us - began_us)
        elif was_on:
            off_us = self.wiring.turned_off_us[-1]
            held_us = (off_us if off_us > began_us else now_us) - began_us
            self.turns[number].append(held_us)
            if self.command:
                self.turns_by_command[self.command].append(held_us)


@contextmanager
def timed_board(image, firmware, plant, files, methods=()):
    """Yield a Stopwatch once the loop runs. Ending the block stops it, which measures the heap."""
    profile = plant.rig.profile()
    scripts = {
        "boot.py": (FIRMWARE_DIR / "boot.py").read_bytes(),
        "main.py": b"import probe",
        "probe.mpy": compile_module(Path(__file__).with_name("board_probe_loop.py"), "armv6m"),
        "probe.json": json.dumps({"states": STATES, "methods": methods}).encode(),
        "profile.json": json.dumps(profile.to_board()).encode(),
    }
    pico = Pico(image)
    filesystem.store(pico, firmware | files | scripts)
    watch = Stopwatch(pico, Wiring(pico, plant, profile), methods)
    with pico:
        watch.host = Board(open_port(pico.port))
        while not watch.steps:
            assert b">>>" not in watch.console, watch.console.decode()
            watch.wait(0.1)
        yield watch
        watch.host.link.port.write(b"\x03")
        while watch.heap is None:
            time.sleep(0.1)
        watch.host.link.port.close()

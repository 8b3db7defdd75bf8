"""A simulated board: the real firmware, from boot.py down, on a virtual clock.

The firmware's loop never returns, so it has a thread of its own. Only one of the two threads runs
at any moment, which keeps every run repeatable.
"""

import ctypes
import json
import threading
import time
import traceback
from collections.abc import Callable
from math import inf
from types import SimpleNamespace, TracebackType

from pvpeak.sim.accessories import attach_load, attach_probe
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.runtime.clock import Clock, Reset
from pvpeak.sim.runtime.console import CONSOLES
from pvpeak.sim.runtime.crashes import EndlessLoop, InjectedCrash, crash_report
from pvpeak.sim.runtime.flash import Flash
from pvpeak.sim.runtime.interpreter import Compiler, Interpreter, compile_file
from pvpeak.sim.runtime.library import Heap
from pvpeak.sim.runtime.machine import Machine
from pvpeak.sim.runtime.network.interface import NetworkInterface
from pvpeak.sim.runtime.network.lan import Lan

_BOOT_US = 100_000
_CTRL_D = 4
_PATIENCE_S = 5.0  # of the computer's time, in which the board's clock must move


class SimulatedBoard:
    def __init__(
        self, plant: Plant, files: dict[str, bytes] | None = None, compiler: Compiler = compile_file
    ) -> None:
        """`files` is what its flash holds, apart from the firmware; the rig gives the profile."""
        self.plant = plant
        self.clock = Clock(self._pause)
        self.console = CONSOLES[plant.rig.board.chip](self.clock)
        self.machine = Machine(plant, self.clock)
        profile = json.dumps(plant.rig.profile().to_board()).encode()
        self.flash = Flash({"profile.json": profile, **(files or {})})
        self.boots = 0
        self.at_repl = False
        self.crashes: list[str] = []  # the traceback of each exception that ended main.py
        self._first_crash: Exception | None = None  # of those that were not injected
        self.powered = True
        # More stand-ins, by module name. Each function is called at every boot.
        self.extensions: list[Callable[[], dict[str, object]]] = []
        self.lan = Lan(self.clock)
        interface = NetworkInterface(self.lan)
        self.extensions.append(interface.modules)
        self.machine.on_reset.append(interface.reset)
        self.probe = attach_probe(self)
        attach_load(self)
        self._compiler = compiler
        self._closing = False
        self._failure: BaseException | None = None
        self._board_turn, self._host_turn = threading.Semaphore(0), threading.Semaphore(0)
        self._thread = threading.Thread(target=self._live, daemon=True)
        self._thread.start()

    @property
    def now_s(self) -> float:
        return self.clock.now_us / 1e6

    def run(self, seconds: float, until_line: bool = False) -> None:
        """Let the board run for this long, or only until it has sent a whole line."""
        self.clock.pause_us = self.clock.now_us + round(seconds * 1e6)
        self.console.on_line = self._pause_soon if until_line else lambda: None
        self._board_turn.release()
        try:
            self._await_turn()
        except KeyboardInterrupt:
            self.clock.pause_us = 0
            self._host_turn.acquire(timeout=1)  # unless the turn had just been taken
            raise
        if self._failure is not None:
            raise self._failure

    def energy_j(self) -> tuple[float, float]:
        """Return what the panel has delivered, and what it could have at its global peak."""
        self.plant.advance(self.clock.now_us)
        return self.plant.harvested_j, self.plant.available_j

    def raise_crash(self, tracker: str = "") -> None:
        """Fail with the file and line, if an exception has ended the firmware since power-on."""
        if self._first_crash is not None:
            raise crash_report(self._first_crash, tracker) from None

    def close(self) -> None:
        self._closing = True
        self._board_turn.release()
        self._thread.join(_PATIENCE_S)

    def __enter__(self) -> "SimulatedBoard":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()

    def _await_turn(self) -> None:
        """Wait for the firmware to pause. If it computes for ever instead, make it crash."""
        seen_us, seen_s = self.clock.now_us, time.process_time()
        while not self._host_turn.acquire(timeout=_PATIENCE_S / 10):
            if self.clock.now_us != seen_us:
                seen_us, seen_s = self.clock.now_us, time.process_time()
            elif time.process_time() - seen_s > _PATIENCE_S:
                seen_s = time.process_time()
                thread = ctypes.c_ulong(self._thread.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(EndlessLoop))

    def _pause_soon(self) -> None:
        self.clock.pause_us = self.clock.now_us

    def _pause(self) -> None:
        if not self._closing:
            self._host_turn.release()
            self._board_turn.acquire()
        if self._closing:
            self.machine.reset("closed")

    def _live(self) -> None:
        self._board_turn.acquire()
        try:
            while not self._closing:
                try:
                    self._power_up()
                except Reset:
                    continue
        except BaseException as failure:  # the simulator's own fault, for the host's thread
            self._failure = failure
        self._host_turn.release()

    def _power_up(self) -> None:
        self.at_repl = False
        self.machine.alive = True
        self.clock.wait(_BOOT_US)
        while not self.powered:
            self.clock.wait(_BOOT_US)
        self.console.to_board.clear()
        while True:
            self._run_scripts()
            self._repl()
            self.machine.soft_reset()

    def _run_scripts(self) -> None:
        self.boots += 1
        modules: dict[str, object] = {"machine": self.machine.module(), "sys": self._sys()}
        for part in (self.clock, self.console, self.flash, Heap(self.clock)):
            modules |= part.modules()
        for extension in self.extensions:
            modules |= extension()
        interpreter = Interpreter(
            modules,
            {"open": self.flash.open, "print": self.console.print},
            self._compiler,
            self.flash.files,
        )
        for script in ("boot.py", "main.py"):
            try:
                interpreter.run(script)
            except Exception as error:
                self.crashes = [*self.crashes[-9:], traceback.format_exc()]
                if self._first_crash is None and not isinstance(error, InjectedCrash):
                    self._first_crash = error
                self._print_exception(error)

    def _sys(self) -> SimpleNamespace:
        """Return the stand-in for MicroPython's `sys`. The interpreter adds `modules`."""
        stream = SimpleNamespace(buffer=self.console)
        return SimpleNamespace(
            platform="esp32" if self.machine.esp32 else "rp2",
            implementation=SimpleNamespace(name="micropython", version=(*self.machine.version, 0)),
            maxsize=2**31 - 1,
            stdin=stream,
            stdout=stream,
            print_exception=self._print_exception,
        )

    def _print_exception(self, error: BaseException) -> None:
        self.console.print(f"Traceback (most recent call last):\n{error!r}")

    def _repl(self) -> None:
        """Stand in for the prompt, which here knows only Ctrl-D."""
        self.at_repl = True
        byte = 10
        while byte != _CTRL_D:
            if byte == 10 and self.console.has_room():
                self.console.write(b"\r\n>>> ")
            self.console.wait_for_input(inf)
            byte = self.console.to_board.popleft()
        self.at_repl = False

"""A stand-in for MicroPython's `machine`, wired to the plant, with the RP2040's traps kept in."""

import errno
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NoReturn

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.runtime.clock import Clock, Reset

_TRANSFER_US = 120  # a register, at 400 kHz
_PULSES_TO_FREE = 9


class Machine:
    """The chip. Its pins and its watchdog outlive a soft reset; its timers do not."""

    def __init__(self, plant: Plant, clock: Clock) -> None:
        self.plant, self.clock = plant, clock
        self.wiring = plant.rig.profile()
        self.alive = True
        self.reset_cause = "power-on"
        self.on_transfer: Callable[[], None] | None = None  # a fault's chance to strike
        self.stuck_pulses = 0  # SDA stays low until SCL has been pulsed this often
        self.timers: set[Timer] = set()
        self._levels: dict[int, float] = {}
        self._watchdog_us = self._fed_us = 0

    def module(self) -> SimpleNamespace:
        def bound(kind: Callable[..., object], **constants: int) -> Any:
            maker = partial(kind, self)
            vars(maker).update(constants)
            return maker

        return SimpleNamespace(
            Pin=bound(Pin, OUT=1, OPEN_DRAIN=2),
            PWM=bound(Pwm),
            I2C=bound(I2c),
            Timer=bound(Timer, PERIODIC=1),
            WDT=self._start_watchdog,
            reset=partial(self.reset, "command"),
        )

    def set_level(self, pin: int, level: float) -> None:
        """Set a pin's mean level. An undriven pin is pulled low."""
        self.check_alive()
        if pin == self.wiring.i2c.scl and level > self._levels.get(pin, 1) and self.stuck_pulses:
            self.stuck_pulses -= 1
        levels, stage = self._levels, self.wiring.stage
        levels[pin] = level
        if pin == stage.pwm_pin or pin == stage.enable_pin:
            enabled = stage.enable_pin is None or levels.get(stage.enable_pin) == 1
            self.plant.drive(self.clock.now_us, levels.get(stage.pwm_pin, 0.0), enabled)

    def jam_bus(self) -> None:
        self.stuck_pulses = _PULSES_TO_FREE

    def reset(self, cause: str) -> NoReturn:
        self.alive, self.reset_cause = False, cause
        self._levels.clear()
        self.timers.clear()
        self._watchdog_us = 0
        self.plant.drive(self.clock.now_us, 0.0, False)
        raise Reset

    def check_alive(self) -> None:
        if not self.alive:
            raise Reset

    def feed(self) -> None:
        self._fed_us = self.clock.now_us

    def _start_watchdog(self, timeout: int) -> "Machine":
        if timeout > 8388:
            raise ValueError("timeout exceeds 8388")
        running, self._watchdog_us = self._watchdog_us, 1000 * timeout
        self.feed()
        if not running:
            self._run = object()
            self._watch(self._run)
        return self

    def _watch(self, run: object) -> None:
        if self._watchdog_us and run is self._run:
            due_us = self._fed_us + self._watchdog_us
            if self.clock.now_us >= due_us:
                self.reset("watchdog")
            self.clock.at(due_us, partial(self._watch, run))


class Pin:
    def __init__(self, machine: Machine, number: int, mode: int = 0, value: int = 0) -> None:
        self._machine, self.number = machine, number
        self.init(mode, value)

    def init(self, mode: int, value: int) -> None:
        if mode:
            self.value(value)

    def value(self, level: int) -> None:
        self._machine.set_level(self.number, level)


class Pwm:
    def __init__(self, machine: Machine, pin: Pin, freq: int, duty_u16: int) -> None:
        self._machine, self._pin = machine, pin.number
        self.duty_u16(duty_u16)

    def duty_u16(self, duty: int) -> None:
        if not 0 <= duty <= 65535:
            raise ValueError("duty out of range")  # an ESP32 refuses; an RP2040 may turn fully on
        self._duty = duty
        self._machine.set_level(self._pin, duty / 65535)

    def deinit(self) -> None:
        self._machine.set_level(self._pin, 1 if self._duty else 0)  # it freezes, at worst high


class I2c:
    def __init__(self, machine: Machine, bus: int, *, timeout: int, **_: object) -> None:
        self._machine, self._timeout_us = machine, timeout

    def scan(self) -> list[int]:
        return [] if self._machine.stuck_pulses else sorted(self._machine.plant.sensors)

    def writeto(self, address: int, data: bytes) -> None:
        self._transfer(address).write(data[0], data[1] << 8 | data[2], self._machine.clock.now_us)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        word = self._transfer(address).read(register)
        buffer[0], buffer[1] = word >> 8, word & 255

    def _transfer(self, address: int) -> Any:
        machine = self._machine
        if machine.on_transfer is not None:
            machine.on_transfer()
        if machine.stuck_pulses:
            machine.clock.wait(self._timeout_us)
            raise OSError(errno.ETIMEDOUT, "ETIMEDOUT")
        plant, clock = machine.plant, machine.clock
        clock.now_us += _TRANSFER_US
        plant.run_sensors(clock.now_us)
        if address not in plant.sensors:
            raise OSError(errno.EIO, "EIO")
        return plant.sensors[address]


class Timer:
    def __init__(self, machine: Machine, number: int) -> None:
        self._machine = machine

    def init(self, mode: int, period: int, callback: Callable[["Timer"], None]) -> None:
        machine = self._machine
        machine.check_alive()

        def fire() -> None:
            if self in machine.timers and self._fire is fire:
                callback(self)
                machine.clock.at(machine.clock.now_us + 1000 * period, fire)

        self._fire = fire
        machine.timers.add(self)
        machine.clock.at(machine.clock.now_us + 1000 * period, fire)

    def deinit(self) -> None:
        self._machine.timers.discard(self)

"""The microcontroller: the levels on its pins, its resets and its watchdog."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NoReturn

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.runtime.clock import Clock, Reset
from pvpeak.sim.runtime.machine import pins
from pvpeak.sim.runtime.machine.i2c import I2c
from pvpeak.sim.runtime.machine.timer import Timer

_PULSES_TO_FREE = 9
_LONGEST_RP2040_WATCHDOG_MS = 8388
_UNIQUE_ID = bytes.fromhex("e6605838832a5f2e")


class Machine:
    """Its pins and its watchdog outlive a soft reset; its timers do not."""

    def __init__(self, plant: Plant, clock: Clock) -> None:
        self.plant, self.clock = plant, clock
        self.wiring = plant.rig.profile()
        self.esp32 = plant.rig.board.esp32
        self.version = plant.rig.board.version
        self.alive = True
        self.reset_cause = "power-on"
        self.on_transfer: Callable[[], None] | None = None  # a fault's chance to strike
        self.on_reset: list[Callable[[], None]] = []
        self.on_pin: dict[int, Callable[[float], None]] = {}  # told each level that the pin takes
        self.adc_inputs: dict[int, Callable[[], float]] = {}  # the volts on a pin
        self.stuck_pulses = 0  # SDA stays low until SCL has been pulsed this often
        self.timers: set[Timer] = set()
        self.pwm_pins: set[int] = set()  # those that the PWM unit drives
        self._levels: dict[int, float] = {}  # of the driven pins
        self._watchdog_us = self._fed_us = 0

    def module(self) -> SimpleNamespace:
        def bound(kind: Callable[..., object], **constants: int) -> Any:
            maker = partial(kind, self)
            vars(maker).update(constants)
            return maker

        return SimpleNamespace(
            Pin=bound(pins.Pin, IN=pins.IN, OUT=pins.OUT, OPEN_DRAIN=2, PULL_UP=1, PULL_DOWN=2),
            PWM=bound(pins.Pwm),
            ADC=bound(pins.Esp32Adc, ATTN_11DB=3) if self.esp32 else bound(pins.Adc),
            I2C=bound(I2c),
            Timer=bound(Timer, PERIODIC=1),
            WDT=self._start_watchdog,
            reset=partial(self.reset, "command"),
            unique_id=lambda: _UNIQUE_ID[:6] if self.esp32 else _UNIQUE_ID,
            disable_irq=lambda: 0,
            enable_irq=lambda state: None,
        )

    def level(self, pin: int) -> float:
        """Return a pin's mean level. An undriven pin is where its resistor pulls it."""
        i2c, stage = self.wiring.i2c, self.wiring.stage
        if pin == i2c.sda and self.stuck_pulses:
            return 0.0
        pulled_up = pin in (i2c.sda, i2c.scl) or (pin == stage.pwm_pin and stage.inverted)
        return self._levels.get(pin, float(pulled_up))

    def set_level(self, pin: int, level: float | None) -> None:
        """Drive a pin to a mean level, or with None let it go."""
        self.check_alive()
        if pin == self.wiring.i2c.scl and self.stuck_pulses and level and not self.level(pin):
            self.stuck_pulses -= 1
        self._change(pin, level)

    def jam_bus(self) -> None:
        self.stuck_pulses = _PULSES_TO_FREE

    def soft_reset(self) -> None:
        """An ESP32 stops its PWM, with the pins low. An RP2040's runs on, or freezes."""
        self.timers.clear()
        if self.esp32:
            for pin in self.pwm_pins:
                self._change(pin, 0.0)

    def reset(self, cause: str) -> NoReturn:
        """Stop the processor. An ESP32 that restarts itself leaves its PWM unit running."""
        self.alive, self.reset_cause = False, cause
        if not self.esp32 or cause not in ("watchdog", "command"):
            self.pwm_pins.clear()
        for pin in sorted(self._levels.keys() - self.pwm_pins):
            self._change(pin, None)
        self.timers.clear()
        self._watchdog_us = 0
        for action in self.on_reset:
            action()
        raise Reset

    def check_alive(self) -> None:
        if not self.alive:
            raise Reset

    def _change(self, pin: int, level: float | None) -> None:
        levels, stage = self._levels, self.wiring.stage
        if level is None:
            levels.pop(pin, None)
        else:
            levels[pin] = level
        if pin == stage.pwm_pin or pin == stage.enable_pin:
            high_share = levels.get(stage.pwm_pin, stage.inverted)
            duty = 1 - high_share if stage.inverted else high_share
            enabled = stage.enable_pin is None or levels.get(stage.enable_pin) == 1
            self.plant.drive(self.clock.now_us, duty, enabled)
        elif pin in self.on_pin:
            self.on_pin[pin](self.level(pin))

    def _feed(self) -> None:
        self._fed_us = self.clock.now_us

    def _start_watchdog(self, id: int = 0, timeout: int = 5000) -> SimpleNamespace:
        if timeout > _LONGEST_RP2040_WATCHDOG_MS and not self.esp32:
            raise ValueError(f"timeout exceeds {_LONGEST_RP2040_WATCHDOG_MS}")
        running, self._watchdog_us = self._watchdog_us, 1000 * timeout
        self._feed()
        if not running:
            self._run = object()
            self._watch(self._run)
        return SimpleNamespace(feed=self._feed)

    def _watch(self, run: object) -> None:
        if self._watchdog_us and run is self._run:
            due_us = self._fed_us + self._watchdog_us
            if self.clock.now_us >= due_us:
                self.reset("watchdog")
            self.clock.at(due_us, partial(self._watch, run))

"""What every power stage shares: a PWM pin, an optional enable pin, and a voltage to reach.

In every stage more duty pulls the panel's voltage down. Each step scales the duty by how far the
measured voltage is from the target, so the output's voltage and the stage's losses need not be
known.

A sudden change of duty makes the inductor and the capacitors ring, with a current in proportion
to the change. So a step only chooses `duty`, and the loop calls `ramp` until the pin has got there.
"""

from time import sleep_us

import micropython
from machine import PWM, Pin
from micropython import const

from mppt.attributes import keep_at_hand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.sensors.ina import Ina

FULL = const(32768)  # duty has 15 bits, so that duty times millivolts fits in 32

_LONG_PAUSE_STEPS = const(4)  # by then the output's capacitor may have drained
# A reading of almost 0 V must not throw the duty to its end in one step.
_MOST_GROWTH = const(4)
_GROWTH_FROM_ZERO = const(2048)
_LEAST_SOFT_DUTY = const(256)  # a change of 1 % in less would be rounded away


class Stage:
    duty_min = 16
    duty_max = FULL
    ramp_step = FULL * 6 // 1000  # what the duty may move at once
    reversible = False  # it can push the battery's current into the panel
    diode_to_output = False  # current can flow while it is off
    least_counts = 20  # a current below the sensor's worst offset is no current

    def __init__(self, config: dict[str, Any]) -> None:
        self.on = False
        self.ramping = False
        self.duty = self.duty_min
        self._pin_duty = self.duty_min  # how far the ramp has got
        # The last known operating point.
        self._held_duty = self.duty_min
        self._held_mv = 0
        self._paused_steps = _LONG_PAUSE_STEPS
        self._released = False
        self._off_u16 = 65535 if config["inverted"] else 0
        self._period_us = 1_000_000 // config["pwm_hz"] + 1
        enable_pin = config["enable_pin"]
        self._enable = None if enable_pin is None else Pin(enable_pin, Pin.OUT, value=0)
        self._pin = Pin(config["pwm_pin"], Pin.OUT, value=self._off_u16 & 1)
        # An ESP32 starts at half duty unless it is given one.
        self._pwm = PWM(self._pin, freq=config["pwm_hz"], duty_u16=self._off_u16)
        keep_at_hand(self, "duty_min", "duty_max", "ramp_step", "reversible", "least_counts")
        keep_at_hand(self, "drive", "ramp", "light_load_mv")
        keep_at_hand(self, "_observe", "_duty_for", "_limited", "_move", "_write")

    def suit_sensor(self, sensor: Ina) -> None:
        """Set `least_counts`, if it depends on the panel's shunt."""

    def prepare(self, open_mv: int, output_mv: int) -> None:
        """Choose the duty to start from: one that draws next to nothing. 0 mV is not known."""
        self.duty = self._idle_duty(open_mv, output_mv)
        self._observe(open_mv)
        self._paused_steps = _LONG_PAUSE_STEPS

    @micropython.native
    def drive(self, target_mv: int, mv: int, counts: int) -> None:
        """Switch, and move the panel from this reading towards the target."""
        if not self.on:
            self._resume(target_mv, mv)
            return
        self._paused_steps = 0  # only now, since a start that is cut short must be made again
        self._observe(mv)
        duty = self._limited(self._duty_for(target_mv))
        # With no current the panel is open: less duty would only wind up, or boost backwards.
        if duty > self.duty or counts >= self.least_counts:
            self.duty = duty
            if not self.ramping:  # otherwise the loop is moving the pin already
                self._move()

    def ramp(self) -> None:
        """Take the next small step towards `duty`. Call this only while `ramping`."""
        self._move()

    def pause(self, mv: int) -> None:
        """Stop switching. `mv` is the latest reading, and the next `drive` resumes from it."""
        if self.on:
            if mv == self._held_mv:
                self.duty = self._held_duty  # between steps, no reading has seen the newest duty
            self._observe(mv)
        elif self._paused_steps < _LONG_PAUSE_STEPS:
            self._paused_steps += 1
        self.off()

    def off(self) -> None:
        self.on = False
        self.ramping = False
        if self._enable is not None:
            self._enable.value(0)
        if not self._released:  # an ESP32 raises an error for a PWM that has been stopped
            self._pwm.duty_u16(self._off_u16)

    def release(self) -> None:
        """Stop for good, and leave the pin a plain output at its off level."""
        if self._released:
            return
        try:
            self.off()
            # Stopping the PWM drives its pin low on an ESP32, and can freeze it high on an RP2040.
            self._pin.init(Pin.OUT, value=self._off_u16 & 1)
            self._pwm.deinit()
        finally:
            self._released = True
            # Up to MicroPython 1.24, an ESP32's deinit takes the pin back.
            self._pin.init(Pin.OUT, value=self._off_u16 & 1)

    def soften(self, halvings: int) -> None:
        """Lower the duty to resume from, for a small battery.

        With a diode, the inductor delivers a pulse in every period even at the idle duty.
        """
        duty = self.duty if self.reversible else self.duty >> halvings
        self.duty = self._held_duty = max(duty, _LEAST_SOFT_DUTY)

    def light_load_mv(self, mv: int, output_mv: int) -> int:
        """Return the lowest target at which the inductor surely runs dry, if it can."""
        return mv

    def lowest_mv(self) -> int:
        """Return about the lowest voltage to which the stage can pull the panel."""
        return 0

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        """Return why the stage cannot work between these voltages, or an empty string."""
        return ""

    def _resume(self, target_mv: int, mv: int) -> None:
        # The panel has risen in the pause, and the old duty would empty its capacitor at once.
        matching_duty = self._limited(self._matching_duty(mv))
        self.duty = self._limited(self._duty_for(target_mv))
        self._held_duty = matching_duty
        self._held_mv = mv
        self.on = True
        self.ramping = True
        if self._paused_steps < _LONG_PAUSE_STEPS:
            self._switch_on(matching_duty)
        else:
            self._start_softly(matching_duty)

    def _start_softly(self, matching_duty: int) -> None:
        """Begin in a way that suits an empty output capacitor, and a full one too."""
        self._switch_on(self.duty_min)

    def _switch_on(self, duty: int) -> None:
        self._write(duty)
        if self._enable is not None:
            sleep_us(self._period_us)  # the new duty holds from the next cycle
            self._enable.value(1)

    @micropython.native
    def _move(self) -> None:
        pin_duty = self._pin_duty
        duty = self.duty
        if duty > pin_duty + self.ramp_step:
            duty = pin_duty + self.ramp_step
        elif duty < pin_duty - self.ramp_step:
            duty = pin_duty - self.ramp_step
        self.ramping = duty != self.duty
        self._write(duty)

    @micropython.native
    def _write(self, duty: int) -> None:
        self._pin_duty = duty
        self._pwm.duty_u16((2 * duty - (duty >> 15)) ^ self._off_u16)

    @micropython.native
    def _limited(self, duty: int) -> int:
        most = _MOST_GROWTH * self.duty + _GROWTH_FROM_ZERO
        if duty > most:
            duty = most
        if duty < self.duty_min:
            return self.duty_min
        return duty if duty < self.duty_max else self.duty_max

    @micropython.native
    def _observe(self, mv: int) -> None:
        """Take the reading at `duty`."""
        self._held_duty = self.duty
        self._held_mv = mv

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        raise NotImplementedError

    def _duty_for(self, target_mv: int) -> int:
        """Return the duty that should move the panel from `_held_mv` to the target."""
        raise NotImplementedError

    def _matching_duty(self, mv: int) -> int:
        """Return a duty that draws no surge from a capacitor at this voltage."""
        return self._duty_for(mv)

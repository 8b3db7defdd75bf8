"""What every power stage shares: a PWM pin, an optional enable pin, and a voltage to reach.

In every stage more duty pulls the panel's voltage down. Each step scales the duty by how far the
measured voltage is from the target, so the output's voltage and the stage's losses need not be
known.
"""

from time import sleep_us

from machine import PWM, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FULL = const(32768)  # duty has 15 bits, so that duty times millivolts fits in 32


class Stage:
    duty_min = 16
    duty_max = FULL
    reversible = False  # it can push the battery's current into the panel
    least_counts = 20  # a current below the sensor's worst offset is no current

    def __init__(self, config: dict[str, Any]) -> None:
        self.on = False
        self.duty = self.duty_min
        self._held_mv = 0  # the panel's voltage at that duty
        self._off_u16 = 65535 if config["inverted"] else 0
        self._period_us = 1_000_000 // config["pwm_hz"] + 1
        enable_pin = config["enable_pin"]
        self._enable = None if enable_pin is None else Pin(enable_pin, Pin.OUT, value=0)
        self._pin = Pin(config["pwm_pin"], Pin.OUT, value=self._off_u16 & 1)
        # An ESP32 starts at half duty unless it is given one.
        self._pwm = PWM(self._pin, freq=config["pwm_hz"], duty_u16=self._off_u16)

    def prepare(self, open_mv: int, output_mv: int) -> None:
        """Choose the duty to start from: one that draws next to nothing. 0 mV is not known."""
        self.duty = self._idle_duty(open_mv, output_mv)
        self._held_mv = open_mv

    def drive(self, target_mv: int, mv: int, counts: int) -> None:
        """Switch, and move the panel from this reading towards the target."""
        if self.on:
            self._held_mv = mv
        last = self.duty
        duty = self._duty_for(target_mv, self._held_mv)
        if duty < last and self.on and counts < self.least_counts:
            duty = last  # already open: less duty would only wind up, or boost backwards
        elif duty > 4 * last + 2048:
            duty = 4 * last + 2048
        if duty < self.duty_min:
            duty = self.duty_min
        elif duty > self.duty_max:
            duty = self.duty_max
        self.duty = duty
        self._pwm.duty_u16((2 * duty - (duty >> 15)) ^ self._off_u16)
        if not self.on:
            self.on = True
            if self._enable is not None:
                sleep_us(self._period_us)  # the new duty holds from the next cycle
                self._enable.value(1)

    def pause(self, mv: int) -> None:
        """Stop switching after this reading. The next `drive` resumes from it."""
        if self.on:
            self._held_mv = mv
        self.off()

    def off(self) -> None:
        self.on = False
        if self._enable is not None:
            self._enable.value(0)
        self._pwm.duty_u16(self._off_u16)

    def release(self) -> None:
        """Stop for good. A halted PWM can freeze high, so the pin becomes a plain output."""
        try:
            self.off()
            self._pwm.deinit()
        finally:
            self._pin.init(Pin.OUT, value=self._off_u16 & 1)

    def lowest_mv(self) -> int:
        """Return about the lowest voltage to which the stage can pull the panel."""
        return 0

    def obstacle(self, open_mv: int, battery_mv: int) -> str:
        """Return why the stage cannot work between these voltages, or an empty string."""
        return ""

    def _idle_duty(self, open_mv: int, output_mv: int) -> int:
        raise NotImplementedError

    def _duty_for(self, target_mv: int, held_mv: int) -> int:
        raise NotImplementedError

"""`machine.Pin`, `machine.PWM` and `machine.ADC`"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pvpeak.sim.runtime.machine.chip import Machine

IN, OUT = 0, 1

_FULL_U16 = 65535
_ESP32_STEPS = 1024  # of its PWM at 50 kHz
_ESP32_DEINIT_US = 15
_SUPPLY_V = 3.3
_ADC_STEPS = 4096
_ESP32_ADC_SPANS_V = (0.95, 1.25, 1.75, 3.1)  # by attenuation


class Pin:
    def __init__(
        self,
        machine: "Machine",
        number: int,
        mode: int | None = None,
        pull: int | None = None,
        *,
        value: int | None = None,
    ) -> None:
        self._machine, self.number = machine, number
        self.init(mode, pull, value=value)

    def init(
        self, mode: int | None = None, pull: int | None = None, *, value: int | None = None
    ) -> None:
        """Giving a mode takes the pin back from the PWM unit."""
        if mode is not None:
            self._machine.check_alive()
            self._machine.pwm_pins.discard(self.number)
            self._machine.set_level(self.number, None if mode == IN else float(bool(value)))

    def value(self, level: int | None = None) -> int | None:
        if level is None:
            return round(self._machine.level(self.number))
        if self.number not in self._machine.pwm_pins:
            self._machine.set_level(self.number, float(bool(level)))
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class Pwm:
    def __init__(
        self,
        machine: "Machine",
        pin: Pin,
        *,
        freq: int,
        duty_u16: int | None = None,
        invert: bool | None = None,
    ) -> None:
        machine.check_alive()
        self._old_esp32 = machine.esp32 and machine.version <= (1, 25)
        if self._old_esp32 and invert is not None:
            raise TypeError("extra keyword arguments given")
        self._machine, self._pin, self._invert = machine, pin.number, invert
        self._duty = 0
        self._released = False
        machine.pwm_pins.add(pin.number)
        if self._old_esp32 or (machine.esp32 and duty_u16 is None):
            # It starts at half duty, and a later duty holds only from the next period.
            machine.set_level(pin.number, 0.5)
            machine.clock.now_us += 1_000_000 // freq
        if duty_u16 is not None:
            self.duty_u16(duty_u16)

    def duty_u16(self, duty: int) -> None:
        machine = self._machine
        if not isinstance(duty, int):
            raise TypeError("can't convert float to int")
        if not 0 <= duty <= _FULL_U16:
            raise ValueError("duty out of range")  # an ESP32 refuses; an RP2040 may turn fully on
        if self._released:
            raise RuntimeError("PWM is inactive")
        self._duty = duty
        level = duty / _FULL_U16
        if machine.esp32 and machine.version <= (1, 24):
            level = min(level, 1 - 1 / _ESP32_STEPS)  # it is never quite always high
        self._output(level)

    def deinit(self) -> None:
        machine = self._machine
        if not machine.esp32:
            self._output(1.0 if self._duty else 0.0)  # it freezes, at worst high
            return
        self._released = True
        if self._old_esp32:
            machine.pwm_pins.add(self._pin)  # it takes back a pin that was made a plain output
        self._output(0.0)
        machine.clock.now_us += _ESP32_DEINIT_US

    def _output(self, level: float) -> None:
        if self._pin in self._machine.pwm_pins:
            self._machine.set_level(self._pin, 1 - level if self._invert else level)


class Adc:
    """An RP2040's converter: 12 bits of the supply's voltage."""

    def __init__(self, machine: "Machine", pin: Pin | int) -> None:
        number = pin.number if isinstance(pin, Pin) else pin
        self._volts = machine.adc_inputs.get(number, lambda: 0.0)
        self._span_v = _SUPPLY_V

    def read_u16(self) -> int:
        counts = max(0, min(_ADC_STEPS - 1, int(self._volts() / self._span_v * _ADC_STEPS)))
        return counts << 4 | counts >> 8


class Esp32Adc(Adc):
    """An ESP32's spans less than the supply, and can give calibrated microvolts."""

    def __init__(self, machine: "Machine", pin: Pin | int, *, atten: int = 3) -> None:
        super().__init__(machine, pin)
        self.atten(atten)

    def atten(self, attenuation: int) -> None:
        self._span_v = _ESP32_ADC_SPANS_V[attenuation]

    def read_uv(self) -> int:
        return 1000 * round(1000 * self._span_v * self.read_u16() / _FULL_U16)

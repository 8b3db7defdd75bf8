"""The simulator's DS18B20 on a pin of an emulated Pico, pulse by pulse."""

_RESET_US = 400  # a longer low pulse is a reset
_ONE_US = 30  # a shorter one writes a 1, or begins a read
_PRESENCE_US, _ZERO_US = 150, 30  # how long the chip then holds the wire low


class OneWire:
    def __init__(self, pico, chip, pin):
        self._pico, self._chip, self._pin = pico, chip, pico.chip.gpio[pin]
        self._release = pico.chip.clock.create_alarm(lambda: self._pin.set_input_value(True))
        self._fell_us = None
        self._heard, self._to_send = [], []
        self._pin.set_input_value(True)  # the pull-up resistor
        self._pin.add_listener(self._follow)

    def _follow(self, *_):
        now_us = self._pico.seconds * 1e6
        if self._pin.output_enable and not self._pin.output_value:
            self._fell_us = self._fell_us or now_us
        elif self._fell_us is not None:
            low_us, self._fell_us = now_us - self._fell_us, None
            self._pulse(low_us, now_us)

    def _pulse(self, low_us, now_us):
        if low_us > _RESET_US:
            self._heard, self._to_send = [], []
            if self._chip.reset():
                self._hold_low(_PRESENCE_US)
        elif len(self._heard) < 16:  # the firmware writes two bytes, and then reads
            self._heard.append(low_us < _ONE_US)
            if len(self._heard) % 8 == 0:
                byte = sum(bit << place for place, bit in enumerate(self._heard[-8:]))
                self._chip.write(byte, now_us)
        else:
            if not self._to_send:
                byte = self._chip.read()
                self._to_send = [byte >> place & 1 for place in range(8)]
            if not self._to_send.pop(0):
                self._hold_low(_ZERO_US)

    def _hold_low(self, microseconds):
        self._pin.set_input_value(False)
        self._release.schedule(1000 * microseconds)

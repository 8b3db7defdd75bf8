"""A DS18B20, alone on its wire and powered from 3.3 V.

The processor makes each 1-Wire pulse itself: a reset takes 1 ms, and a byte 0.6 ms. So each call
does one of them, and a reading takes about 1.5 s in all.

State        Does                                    Goes to
starting     sends a reset and the convert command   converting
converting   nothing, for 750 ms                     asking
asking       sends a reset and the read command      reading
reading      reads the nine bytes, and checks them   starting
"""

from time import ticks_diff, ticks_ms

from machine import Pin
from micropython import const
from onewire import OneWire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STARTING = const(0)
_CONVERTING = const(1)
_ASKING = const(2)
_READING = const(3)

_CONVERT = b"\xcc\x44"  # to whichever chip is there: convert
_READ_SCRATCHPAD = b"\xcc\xbe"
_CONVERSION_MS = const(750)  # at 12 bits
_SCRATCHPAD_BYTES = const(9)
_CONFIGURATION = const(4)  # the byte of it in which some bits always read 1
# The temperature is in sixteenths of a degree.
_POWER_UP_READING = const(85 * 16)  # what it holds when it has restarted and not converted
_LOWEST_READING = const(-55 * 16)
_HIGHEST_READING = const(125 * 16)


class Ds18b20:
    def __init__(self, config: dict[str, Any]) -> None:
        self.fault = "probe-missing"
        self._wire: Any = OneWire(Pin(config["pin"]))
        self._scratchpad = bytearray(_SCRATCHPAD_BYTES)
        self._enter(_STARTING)

    def read(self) -> int | None:
        if self._state == _STARTING:
            self._send(_CONVERT, _CONVERTING)
        elif self._state == _CONVERTING:
            if ticks_diff(ticks_ms(), self._since_ms) > _CONVERSION_MS:
                self._enter(_ASKING)
        elif self._state == _ASKING:
            self._send(_READ_SCRATCHPAD, _READING)
        else:
            return self._receive()
        return None

    def _send(self, command: bytes, next_state: int) -> None:
        self._calls += 1
        if self._calls == 1:
            if not self._wire.reset():
                self.fault = "probe-missing"
                self._enter(_STARTING)
            return
        self._wire.writebyte(command[self._calls - 2])
        if self._calls > len(command):
            self._enter(next_state)

    def _receive(self) -> int | None:
        self._scratchpad[self._calls] = self._wire.readbyte()
        self._calls += 1
        if self._calls < _SCRATCHPAD_BYTES:
            return None
        self._enter(_STARTING)
        return self._decode(self._scratchpad)

    def _decode(self, scratchpad: bytearray) -> int | None:
        # A wire held low passes for a chip that is present, and its zeros pass the checksum.
        if scratchpad[_CONFIGURATION] == 0:
            self.fault = "probe-shorted"
            return None
        reading = scratchpad[0] + 256 * scratchpad[1]
        if reading >= 0x8000:
            reading -= 0x10000
        possible = _LOWEST_READING <= reading <= _HIGHEST_READING and reading != _POWER_UP_READING
        if self._wire.crc8(scratchpad) != 0 or not possible:
            self.fault = "probe-implausible"
            return None
        return reading * 10 // 16

    def _enter(self, state: int) -> None:
        self._state = state
        self._calls = 0
        self._since_ms = ticks_ms()

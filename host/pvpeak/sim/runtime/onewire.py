"""A stand-in for MicroPython's `onewire`. Its pulses hold the processor, as they do on a board."""

from functools import partial
from types import SimpleNamespace
from typing import Any

from pvpeak.sim.plant.probes import Ds18b20, crc8
from pvpeak.sim.runtime.clock import Clock

# From the timings in MicroPython's extmod/modonewire.c.
_RESET_US = 960
_BYTE_US = 560


class OneWire:
    def __init__(self, clock: Clock, chips: dict[int, Ds18b20], pin: Any) -> None:
        self._clock = clock
        self._chip = chips.get(pin.number)

    def reset(self) -> bool:
        self._clock.now_us += _RESET_US
        return self._chip is not None and self._chip.reset()

    def writebyte(self, value: int) -> None:
        self._clock.now_us += _BYTE_US
        if self._chip is not None:
            self._chip.write(value, self._clock.now_us)

    def readbyte(self) -> int:
        self._clock.now_us += _BYTE_US
        return 0xFF if self._chip is None else self._chip.read()

    def crc8(self, data: bytes | bytearray) -> int:
        return crc8(data)


def modules(clock: Clock, chips: dict[int, Ds18b20]) -> dict[str, object]:
    """`chips` has the one chip on each pin."""
    return {"onewire": SimpleNamespace(OneWire=partial(OneWire, clock, chips))}

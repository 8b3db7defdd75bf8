"""The probes of the battery's temperature: a DS18B20 at the level of its bytes, and an NTC."""

from collections.abc import Callable
from math import exp, inf

_SUPPLY_V = 3.3
# The wiring guide's thermistor and resistor, each 1 % off, in the directions that read warm.
_NTC_OHM, _NTC_BETA, _SERIES_ERROR = 9900.0, 3930.0, 1.01

_ROM = bytes.fromhex("28ff641e0f3c5a")  # the family code and a serial number
_READ_ROM, _MATCH_ROM, _SKIP_ROM = 0x33, 0x55, 0xCC
_CONVERT, _READ_SCRATCHPAD = 0x44, 0xBE
_CONVERSION_US = 750_000
_POWER_UP_C = 85.0
_ERROR_K = 0.4  # the datasheet allows 0.5
_REST_OF_SCRATCHPAD = bytes.fromhex("4b467fff0c10")  # two alarms, 12 bits, and reserved bytes


def crc8(data: bytes | bytearray) -> int:
    """Return the 1-Wire checksum, whose polynomial is x⁸ + x⁵ + x⁴ + 1."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
    return crc


class Probe:
    def __init__(self, temp_c: Callable[[], float]) -> None:
        self.unplugged = False
        self.shorted = False
        self.browning_out = False  # a DS18B20 that restarts in every conversion
        self._temp_c = temp_c


class Ntc(Probe):
    def __init__(self, temp_c: Callable[[], float], series_ohm: float) -> None:
        super().__init__(temp_c)
        self._series_ohm = series_ohm * _SERIES_ERROR

    def volts(self) -> float:
        """Return the voltage between it and its series resistor."""
        if self.shorted or self.unplugged:
            return 0.0 if self.shorted else _SUPPLY_V
        ohms = _NTC_OHM * exp(_NTC_BETA * (1 / (self._temp_c() + 273.15) - 1 / 298.15))
        return _SUPPLY_V * ohms / (ohms + self._series_ohm)


class Ds18b20(Probe):
    def __init__(self, temp_c: Callable[[], float]) -> None:
        super().__init__(temp_c)
        self.rom = _ROM + bytes([crc8(_ROM)])
        self._held_c = _POWER_UP_C
        self._converted_us = inf
        self._heard = self._reply = b""

    def reset(self) -> bool:
        """Return whether the wire is low after a reset pulse, which is how a chip answers."""
        self._heard = self._reply = b""
        return self.shorted or not self.unplugged

    def write(self, byte: int, now_us: float) -> None:
        if self.unplugged or self.browning_out:
            self._held_c, self._converted_us = _POWER_UP_C, inf
        elif now_us >= self._converted_us:
            self._held_c, self._converted_us = self._temp_c() + _ERROR_K, inf
        self._heard += bytes([byte])
        if self._heard == bytes([_READ_ROM]):
            self._reply = self.rom
        elif self._heard[:-1] in (bytes([_SKIP_ROM]), bytes([_MATCH_ROM]) + self.rom):
            self._obey(byte, now_us)

    def read(self) -> int:
        byte, self._reply = self._reply[:1], self._reply[1:]
        if self.shorted:
            return 0
        return byte[0] if byte and not self.unplugged else 0xFF

    def _obey(self, command: int, now_us: float) -> None:
        if command == _CONVERT:
            self._converted_us = now_us + _CONVERSION_US
        elif command == _READ_SCRATCHPAD:
            sixteenths = round(16 * self._held_c).to_bytes(2, "little", signed=True)
            scratchpad = sixteenths + _REST_OF_SCRATCHPAD
            self._reply = scratchpad + bytes([crc8(scratchpad)])

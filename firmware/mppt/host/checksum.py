"""A line's checksum: the low 16 bits of its CRC-32, taken a byte at a time.

binascii.crc32 returns a number too large for a small integer, and so allocates. Here the 32 bits
are kept as two halves.
"""

from array import array
from binascii import crc32

from micropython import const

_ONES = const(0xFFFF)

# The usual table: what each value of a byte adds to the remainder.
_LOW = array("H", bytes(512))
_HIGH = array("H", bytes(512))
for _byte in range(256):
    _remainder = crc32(bytes((_byte,))) ^ crc32(b"\x00")
    _LOW[_byte] = _remainder & _ONES
    _HIGH[_byte] = _remainder >> 16 & _ONES


class Checksum:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._low = self._high = _ONES

    def add(self, byte: int) -> None:
        low, high = self._low, self._high
        index = (low ^ byte) & 0xFF
        self._low = (low >> 8 | (high & 0xFF) << 8) ^ _LOW[index]
        self._high = high >> 8 ^ _HIGH[index]

    def digit(self, place: int) -> int:
        """Return the character code of one of the four hex digits. Place 0 is the first."""
        return b"0123456789abcdef"[(self._low ^ _ONES) >> (12 - 4 * place) & 0xF]

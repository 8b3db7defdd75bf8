"""A reply's line, built in one reused buffer so that answering allocates nothing."""

import micropython
from micropython import const

_MOST_BYTES = const(193)  # with its checksum and line end, 200
_MOST_WORDS = const(100)
_LONGEST_WORD = const(24)
_SPACE = const(32)
_STAR = const(42)
_COMMA = const(44)
_MINUS = const(45)
_ZERO = const(48)
_EQUALS = const(61)
_UNDERSCORE = const(95)
_DELETE = const(127)


class Reply:
    def __init__(self) -> None:
        self.buffer = bytearray(_MOST_BYTES)
        self.length = 0
        self._encoded: dict[str, bytes] = {}

    def number(self, name: bytes, value: int) -> None:
        self.field(name)
        self.digits(value)

    def word(self, name: bytes, value: str | bytes) -> None:
        self.field(name)
        self.put(self.encoded(value) if isinstance(value, str) else value)

    def encoded(self, text: str) -> bytes:
        """Return the text as one word of ASCII. It is kept, so that next time allocates nothing."""
        if text not in self._encoded:
            if len(self._encoded) == _MOST_WORDS:  # a user's tracker may name its mode as it likes
                self._encoded.clear()
            self._encoded[text] = _one_word(text.encode()[:_LONGEST_WORD])
        return self._encoded[text]

    def thousands(self, name: bytes, thousands: int, units: int) -> None:
        """Add a number that may be too large for a small integer. `units` is 0 to 999."""
        if thousands:
            self.number(name, thousands)
            self.digits(units, 3)
        else:
            self.number(name, units)

    def field(self, name: bytes) -> None:
        """Begin a field, whose value `put` and `digits` then write."""
        self.buffer[self.length] = _SPACE
        self.length += 1
        self.put(name)
        self.buffer[self.length] = _EQUALS
        self.length += 1

    def item(self) -> None:
        """Begin an item of a field that is a list."""
        if self.buffer[self.length - 1] != _EQUALS:
            self.byte(_COMMA)

    @micropython.native  # most of a reply's time is spent here, and in `digits`
    def put(self, text: bytes) -> None:
        buffer, at = self.buffer, self.length
        for byte in text:
            buffer[at] = byte
            at += 1
        self.length = at

    @micropython.native
    def digits(self, value: int, width: int = 1) -> None:
        """Write a whole number, with zeros in front up to this width."""
        if value < 0:
            self.byte(_MINUS)
            value = -value
        start = self.length
        end = start
        rest = value
        while rest or end - start < width:
            rest //= 10
            end += 1
        self.length = end
        while end > start:
            end -= 1
            self.buffer[end] = _ZERO + value % 10
            value //= 10

    def byte(self, byte: int) -> None:
        self.buffer[self.length] = byte
        self.length += 1


def _one_word(text: bytes) -> bytes:
    # Nearly every word is one already, and these three tests are far quicker than the loop.
    if text and min(text) > _SPACE and max(text) < _DELETE and b"*" not in text:
        return text
    return bytes(map(_printable, text))


def _printable(byte: int) -> int:
    return byte if _SPACE < byte < _DELETE and byte != _STAR else _UNDERSCORE

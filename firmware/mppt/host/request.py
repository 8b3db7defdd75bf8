"""A command's line, split into words as its bytes arrive, in buffers that are used again.

    12 points from=30*6f1c

is a sequence number, the command, its fields, and after the star a checksum of all before it.
"""

from micropython import const

from mppt.host.checksum import Checksum
from mppt.host.part import Refusal

_MOST_BYTES = const(199)  # with its line end, 200
_MOST_WORDS = const(100)  # of one letter each
_MOST_DIGITS = const(9)  # so that a number is a small integer
_SEQUENCE_DIGITS = const(4)
_SPACE = const(32)
_STAR = const(42)
_MINUS = const(45)
_ZERO = const(48)
_NINE = const(57)
_EQUALS = const(61)
_LOWER_CASE = const(0x20)  # the bit that digits and small letters have, and capitals lack


class Request:
    def __init__(self) -> None:
        self.checksum = Checksum()
        self._line = bytearray(_MOST_BYTES)
        self._starts = bytearray(_MOST_WORDS)
        self._ends = bytearray(_MOST_WORDS)
        self.clear()

    def clear(self) -> None:
        self.words = 0
        self.sequence = 0
        self.checked = False  # it has a checksum
        self.checksum.clear()
        self._length = 0
        self._star = -1
        self._command = 0  # which word that is

    def add(self, byte: int) -> bool:
        """Take a printable character. Return False if the line is too long for it."""
        at = self._length
        if at == _MOST_BYTES:
            return False
        self._line[at] = byte
        self._length = at + 1
        if self._star >= 0:
            return True
        if byte == _STAR:
            self._star = at
            return True
        self.checksum.add(byte)
        if byte != _SPACE:
            if at == 0 or self._line[at - 1] == _SPACE:
                self._starts[self.words] = at
                self.words += 1
            self._ends[self.words - 1] = at + 1
        return True

    def finish(self) -> bool:
        """End a line that has words. Return False if its checksum is wrong, or missing."""
        start, end = self._starts[0], self._ends[0]
        sequence = self._whole(start, end) if end - start <= _SEQUENCE_DIGITS else -1
        if sequence >= 0:
            self.sequence = sequence
            self._command = 1
        if self._star < 0:
            return sequence < 0  # a person may leave out both
        if self._length != self._star + 5:
            return False
        for place in range(4):
            if self._line[self._star + 1 + place] | _LOWER_CASE != self.checksum.digit(place):
                return False
        self.checked = True
        return True

    def asks(self, command: bytes) -> bool:
        word = self._command
        return (
            word < self.words
            and self._ends[word] - self._starts[word] == len(command)
            and self._begins(word, command)
        )

    def has(self, name: bytes) -> bool:
        """Return whether there is a field of this name, or one that is this `name=value`."""
        return self._find(name) > 0

    def number(self, name: bytes, default: int) -> int:
        """Return a field that is a whole number, or the default if there is no such field."""
        word = self._find(name)
        if not word:
            return default
        start, end = self._starts[word] + len(name) + 1, self._ends[word]
        negative = start < end and self._line[start] == _MINUS
        value = self._whole(start + 1 if negative else start, end)
        if value < 0:
            raise Refusal("range", name.decode())
        return -value if negative else value

    def fields(self) -> dict[str, str]:
        """Return every field as text. This allocates, so it is for commands that store."""
        fields = {}
        for word in range(self._command + 1, self.words):
            text = bytes(self._line[self._starts[word] : self._ends[word]]).decode()
            name, _, value = text.partition("=")
            fields[name] = value
        return fields

    def _find(self, name: bytes) -> int:
        """Return which word is the field of this name, or 0."""
        word = self.words - 1
        while word > self._command:
            after, end = self._starts[word] + len(name), self._ends[word]
            named = after == end or (after < end and self._line[after] == _EQUALS)
            if named and self._begins(word, name):
                return word
            word -= 1
        return 0

    def _begins(self, word: int, text: bytes) -> bool:
        at = self._starts[word]
        for byte in text:
            if self._line[at] != byte:
                return False
            at += 1
        return True

    def _whole(self, at: int, end: int) -> int:
        """Return the number that these characters spell, or -1."""
        if not 0 < end - at <= _MOST_DIGITS:
            return -1
        value = 0
        while at < end:
            byte = self._line[at]
            if not _ZERO <= byte <= _NINE:
                return -1
            value = 10 * value + byte - _ZERO
            at += 1
        return value

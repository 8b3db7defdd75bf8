"""The few packets of MQTT 3.1.1 that a client needs if it only reports, at QoS 0."""

from micropython import const

from mppt.network import Failure

# Each packet's first byte.
_CONNECT = const(0x10)
CONNACK = const(0x20)
PUBLISH = const(0x30)
_SUBSCRIBE = const(0x82)
SUBACK = const(0x90)
PINGRESP = const(0xD0)
PINGREQ = b"\xc0\x00"
_RETAIN = const(0x01)

# The flags of CONNECT.
_CLEAN_SESSION = const(0x02)
_RETAINED_WILL = const(0x24)
_HAS_PASSWORD = const(0x40)
_HAS_USER = const(0x80)

# A length is sent seven bits at a time, lowest first, in up to four bytes.
_LENGTH_BITS = const(0x7F)
_MORE_FOLLOWS = const(0x80)
_LAST_SHIFT = const(21)

# The length of each answer. A PUBLISH has any length, and a broker sends nothing else.
_ANSWER_LENGTHS = {CONNACK: 2, SUBACK: 3, PINGRESP: 0}

# The parser's states, which follow each other in a ring. An empty body is skipped.
_KIND = const(0)
_LENGTH = const(1)
_BODY = const(2)


def connect(client: str, user: str, password: str, will: bytes, keep_alive_s: int) -> bytes:
    """`will` is the topic and the message to leave behind, each as `text` gives it."""
    flags = _CLEAN_SESSION | _RETAINED_WILL
    payload = text(client) + will
    if user:
        flags |= _HAS_USER
        payload += text(user)
    if user and password:
        flags |= _HAS_PASSWORD
        payload += text(password)
    header = text("MQTT") + bytes((4, flags)) + keep_alive_s.to_bytes(2, "big")
    return _packet(_CONNECT, header + payload)


def subscribe(topic: str) -> bytes:
    packet_number, qos = b"\x00\x01", b"\x00"
    return _packet(_SUBSCRIBE, packet_number + text(topic) + qos)


def publish(topic: str, message: bytes, retain: bool) -> bytes:
    return _packet(PUBLISH | _RETAIN if retain else PUBLISH, text(topic) + message)


def text(value: str) -> bytes:
    encoded = value.encode()
    return len(encoded).to_bytes(2, "big") + encoded


def _packet(kind: int, body: bytes) -> bytes:
    header = bytearray((kind,))
    length = len(body)
    while length > _LENGTH_BITS:
        header.append(length & _LENGTH_BITS | _MORE_FOLLOWS)
        length >>= 7
    header.append(length)
    return bytes(header) + body


class Parser:
    """Takes the broker's bytes one at a time, and keeps only the start of each packet's body."""

    def __init__(self, kept_bytes: int) -> None:
        self.body = bytearray(kept_bytes)
        self.length = 0
        self._state = _KIND
        self._kind = 0
        self._shift = 0
        self._taken = 0

    def take(self, byte: int) -> int:
        """Return the kind of packet that this byte ends, or 0. Raise Failure if it is not MQTT."""
        if self._state == _BODY:
            self._take_body(byte)
        elif self._state == _LENGTH:
            self._take_length(byte)
        else:
            self._take_kind(byte)
        if self._state == _BODY and self._taken == self.length:
            self._state = _KIND
            return self._kind
        return 0

    def _take_kind(self, byte: int) -> None:
        kind = PUBLISH if byte == PUBLISH | _RETAIN else byte
        if kind != PUBLISH and kind not in _ANSWER_LENGTHS:
            raise Failure("not-mqtt")
        self._kind = kind
        self.length = self._shift = self._taken = 0
        self._state = _LENGTH

    def _take_length(self, byte: int) -> None:
        self.length |= (byte & _LENGTH_BITS) << self._shift
        if byte & _MORE_FOLLOWS:
            if self._shift == _LAST_SHIFT:
                raise Failure("not-mqtt")
            self._shift += 7
        elif self._kind == PUBLISH or self.length == _ANSWER_LENGTHS[self._kind]:
            self._state = _BODY
        else:
            raise Failure("not-mqtt")

    def _take_body(self, byte: int) -> None:
        if self._taken < len(self.body):
            self.body[self._taken] = byte
        self._taken += 1

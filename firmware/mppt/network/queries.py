"""Questions over UDP that never wait: a name's address (DNS and mDNS), and the time (SNTP).

MicroPython's own `getaddrinfo` and `ntptime` hold the processor until an answer comes, which can
take longer than the watchdog allows.
"""

import socket
from time import ticks_diff, ticks_ms

from micropython import const

from mppt.network import Failure

_TRIES = const(4)
_TRY_MS = const(1500)

_DNS_PORT = const(53)
_MULTICAST_DNS = ("224.0.0.251", 5353)
_DNS_BYTES = const(512)  # the longest answer
_DNS_HEADER_BYTES = const(12)
_ONE_RECURSIVE_QUESTION = b"\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00"
_IPV4_ON_THE_INTERNET = b"\x00\x01\x00\x01"  # the type and the class
_TYPE_IPV4 = const(1)
_IS_ANSWER = const(0x80)
_POINTER = const(0xC0)  # a label from here up stands for the rest of the name
_MOST_RECORDS = const(8)  # to look through; the address may follow some aliases

_NTP_PORT = const(123)
_NTP_BYTES = const(48)
_NTP_CLIENT = const(0x23)  # version 4, mode 3
_NTP_SERVER_MODE = const(4)
_NTP_UNSYNCHRONISED = const(3)
_NTP_1970_S = 2_208_988_800


class _Query:
    """Sends a question to each server in turn, until it is closed."""

    def __init__(self, question: bytes, servers: list[tuple[str, int]], most_bytes: int) -> None:
        self._question = question
        self._servers = servers
        self._buffer = bytearray(most_bytes)
        self._tries = 0
        self._sent_ticks = ticks_ms()
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)

    def close(self) -> None:
        self._socket.close()

    def _answer(self, problem: str) -> bytearray | None:
        """Return what has come, if anything. Raise Failure(problem) after the last try."""
        if self._tries and ticks_diff(ticks_ms(), self._sent_ticks) < _TRY_MS:
            count = self._socket.readinto(self._buffer)
            return self._buffer[:count] if count else None
        if self._tries == _TRIES:
            raise Failure(problem)
        address, port = self._servers[self._tries % len(self._servers)]
        self._tries += 1
        self._sent_ticks = ticks_ms()
        # The address is in numbers, so this asks nobody.
        self._socket.sendto(self._question, socket.getaddrinfo(address, port)[0][-1])
        return None


class NameQuery(_Query):
    def __init__(self, name: str, name_server: str) -> None:
        number = hash(ticks_ms()) & 0xFFFF  # to tell its answer from an earlier one
        question = number.to_bytes(2, "big") + _ONE_RECURSIVE_QUESTION
        for label in name.split("."):
            question += bytes((len(label),)) + label.encode()
        question += b"\x00" + _IPV4_ON_THE_INTERNET
        servers = [(name_server, _DNS_PORT)]
        if name.endswith(".local"):
            servers.insert(0, _MULTICAST_DNS)
        super().__init__(question, servers, _DNS_BYTES)

    def address(self) -> str:
        """Return the name's address, or "" while there is none."""
        answer = self._answer("name")
        if answer is None or answer[:2] != self._question[:2]:
            return ""
        return address_in(answer)


class TimeQuery(_Query):
    def __init__(self, address: str) -> None:
        question = bytes((_NTP_CLIENT,)) + bytes(_NTP_BYTES - 1)
        super().__init__(question, [(address, _NTP_PORT)], _NTP_BYTES)

    def minute(self) -> int:
        """Return the minutes since 1970 in UTC, or 0 while they are not known."""
        answer = self._answer("time")
        return 0 if answer is None else minute_in(answer)


def known_address(name: str) -> str:
    """Return the address of a name that needs no look-up, or ""."""
    if name == "localhost":
        return "127.0.0.1"
    # Given anything but four plain numbers, `getaddrinfo` would ask a name server, and wait.
    parts = name.split(".")
    numbers = [str(int(part)) for part in parts if part.isdigit() and int(part) < 256]
    return ".".join(numbers) if len(numbers) == len(parts) == 4 else ""


def address_in(answer: bytearray) -> str:
    """Return the first IPv4 address in a DNS answer, or ""."""
    try:
        questions, records = answer[5], answer[7]
        if not answer[2] & _IS_ANSWER or questions > 1:
            return ""
        at = _DNS_HEADER_BYTES
        if questions:
            at = _after_name(answer, at) + len(_IPV4_ON_THE_INTERNET)
        for _ in range(min(records, _MOST_RECORDS)):
            # After its name, a record has a type, a class, a lifetime and its data's length.
            at = _after_name(answer, at)
            kind = answer[at] << 8 | answer[at + 1]
            length = answer[at + 8] << 8 | answer[at + 9]
            at += 10
            if kind == _TYPE_IPV4 and length == 4:
                return f"{answer[at]}.{answer[at + 1]}.{answer[at + 2]}.{answer[at + 3]}"
            at += length
    except IndexError:
        pass  # it was cut short
    return ""


def minute_in(answer: bytearray) -> int:
    """Return the time in an NTP answer, as minutes since 1970, or 0."""
    if len(answer) < _NTP_BYTES:
        return 0
    leap, mode, stratum = answer[0] >> 6, answer[0] & 7, answer[1]
    if mode != _NTP_SERVER_MODE or leap == _NTP_UNSYNCHRONISED or stratum == 0:
        return 0
    # NTP's 32 bits of seconds since 1900 wrap in 2036. Counted from 1970, they last until 2106.
    seconds = (int.from_bytes(answer[40:44], "big") - _NTP_1970_S) & 0xFFFFFFFF
    return seconds // 60


def _after_name(answer: bytearray, at: int) -> int:
    while answer[at]:
        if answer[at] >= _POINTER:
            return at + 2
        at += 1 + answer[at]
    return at + 1

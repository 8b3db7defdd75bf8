"""A stand-in for a UDP socket. No datagram leaves the simulator, which answers DNS and NTP."""

import errno
import socket
import struct
from collections import deque
from math import inf

from pvpeak.sim.runtime.network.lan import ROUTER, Lan
from pvpeak.sim.runtime.network.radio import Wlan

_ROUND_TRIP_US = 20_000
_SEND_US = 500
_MULTICAST_DNS = ("224.0.0.251", 5353)
_NTP_1970_S = 2_208_988_800


class DatagramSocket:
    def __init__(self, lan: Lan, radio: Wlan) -> None:
        self._lan, self._radio = lan, radio
        self._blocking = True
        self._answers: deque[tuple[int, bytes]] = deque(maxlen=4)  # each with its arrival time

    def setblocking(self, blocking: bool) -> None:
        self._blocking = blocking

    def sendto(self, data: bytes, destination: tuple[str, int]) -> int:
        lan = self._lan
        if not self._radio.isconnected():
            raise OSError(errno.EHOSTUNREACH, "EHOSTUNREACH")
        lan.clock.wait(_SEND_US)
        answer = None
        if destination in ((ROUTER, 53), _MULTICAST_DNS) and "no-dns" not in lan.faults:
            answer = _name_answer(lan, bytes(data), multicast=destination == _MULTICAST_DNS)
        elif destination[1] == 123 and destination[0] in lan.time_servers:
            answer = _time_answer(lan)
        if answer is not None:
            self._answers.append((lan.clock.now_us + _ROUND_TRIP_US, answer))
        return len(data)

    def readinto(self, buffer: bytearray) -> int | None:
        clock = self._lan.clock
        wait_us = self._answers[0][0] - clock.now_us if self._answers else inf
        if wait_us > 0:
            if not self._blocking:
                return None
            clock.wait(wait_us)
        answer = self._answers.popleft()[1][: len(buffer)]
        buffer[: len(answer)] = answer
        return len(answer)

    def close(self) -> None:
        self._answers.clear()


def _name_answer(lan: Lan, query: bytes, multicast: bool) -> bytes | None:
    """Answer as RFC 1035 has it. A name in .local is known only to multicast DNS."""
    question, labels, at = query[12:], [], 12
    while length := query[at]:
        labels.append(query[at + 1 : at + 1 + length].decode().lower())
        at += 1 + length
    address = lan.names.get(".".join(labels))
    if address is None or multicast != (labels[-1] == "local"):
        no_such_name = query[:2] + struct.pack(">5H", 0x8183, 1, 0, 0, 0) + question
        return None if multicast else no_such_name
    record = struct.pack(">3HIH", 0xC00C, 1, 1, 60, 4) + socket.inet_aton(address)
    return query[:2] + struct.pack(">5H", 0x8180, 1, 1, 0, 0) + question + record


def _time_answer(lan: Lan) -> bytes:
    """Answer as RFC 4330 has it: version 4, a server, stratum 2, and the time of sending."""
    seconds = int(lan.started_s + lan.clock.now_us / 1e6) + _NTP_1970_S
    return struct.pack(">BB38xII", 0x24, 2, seconds % 2**32, 0)

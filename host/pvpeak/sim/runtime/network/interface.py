"""The modules `network` and `socket` of one simulated board."""

import ipaddress
from types import SimpleNamespace
from weakref import WeakSet

from pvpeak.sim.runtime.network.datagrams import DatagramSocket
from pvpeak.sim.runtime.network.lan import Lan
from pvpeak.sim.runtime.network.radio import Wlan
from pvpeak.sim.runtime.network.streams import StreamSocket

_AF_INET, _SOCK_STREAM, _SOCK_DGRAM = 2, 1, 2
_LOOK_UP_US = 20_000
_NO_ANSWER_US = 14_000_000  # an assumption: lwIP's retries, with two name servers
_NO_SUCH_NAME = -2


class NetworkInterface:
    def __init__(self, lan: Lan) -> None:
        self.lan = lan
        self._radio = Wlan(lan)
        self._streams: WeakSet[StreamSocket] = WeakSet()

    def modules(self) -> dict[str, object]:
        module = SimpleNamespace(
            socket=self._socket,
            getaddrinfo=self._getaddrinfo,
            AF_INET=_AF_INET,
            SOCK_STREAM=_SOCK_STREAM,
            SOCK_DGRAM=_SOCK_DGRAM,
        )
        return {"network": self._radio.module(), "socket": module}

    def reset(self) -> None:
        """The broker sees the connection close at once. A real board's falls silent instead."""
        for stream in self._streams:
            stream.close()
        self._radio = Wlan(self.lan)

    def _socket(self, family: int = _AF_INET, kind: int = _SOCK_STREAM) -> object:
        if kind == _SOCK_DGRAM:
            return DatagramSocket(self.lan, self._radio)
        stream = StreamSocket(self.lan, self._radio)
        self._streams.add(stream)
        return stream

    def _getaddrinfo(self, host: str, port: int) -> list[tuple[object, ...]]:
        """For a name, this blocks until there is an answer."""
        try:
            address = str(ipaddress.IPv4Address(host))
        except ValueError:
            silent = "no-dns" in self.lan.faults or not self._radio.isconnected()
            self.lan.clock.wait(_NO_ANSWER_US if silent else _LOOK_UP_US)
            if silent or host not in self.lan.names:
                raise OSError(_NO_SUCH_NAME) from None
            address = self.lan.names[host]
        return [(_AF_INET, _SOCK_STREAM, 0, "", (address, port))]

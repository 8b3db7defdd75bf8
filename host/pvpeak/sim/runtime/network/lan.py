"""The network around a simulated board: an access point, its faults, and what can be reached.

Names and the time are answered inside the simulator. A TCP connection is a real one, but goes only
to this computer's loopback addresses, or to the one host that `allow` was given.
"""

import ipaddress
import socket
import time

from pvpeak.errors import InputError
from pvpeak.sim.runtime.clock import Clock
from pvpeak.text import quoted

ROUTER = "192.0.2.1"  # from a block that is kept for examples, and belongs to nobody
BOARD = "192.0.2.100"

FAULTS = ("no-access-point", "no-dns", "dead-broker", "slow-broker", "flood")


class Lan:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.faults: set[str] = set()
        self.ssid: str | None = None  # None takes any name, and any password
        self.password: str | None = None
        self.names = {"localhost": "127.0.0.1"}
        self.time_servers = {"127.0.0.1"}
        self.started_s = time.time()  # the real time at the simulation's start
        self._allowed: set[str] = set()

    def allow(self, host: str) -> None:
        """Let the board reach one host beyond loopback. This asks the computer's resolver."""
        try:
            address = socket.gethostbyname(host)
        except (OSError, UnicodeError):
            raise InputError(
                f"This computer cannot find {quoted(host)}. Give the broker's name or address, "
                "without its port.",
                code="unknown-host",
            ) from None
        self.names[host.lower()] = address
        self._allowed.add(address)

    def reaches(self, address: str) -> bool:
        return ipaddress.IPv4Address(address).is_loopback or address in self._allowed

    def set_fault(self, name: str, active: bool) -> None:
        if active:
            self.faults.add(name)
        else:
            self.faults.discard(name)

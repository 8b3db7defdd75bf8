"""A stand-in for `network.WLAN`, with the waits of the Pico W's driver.

The times are assumptions from the driver's source, not measurements. The radio never joins again
by itself, which is the harder case: an ESP32 does.
"""

from math import inf
from types import SimpleNamespace
from typing import overload

from pvpeak.sim.runtime.network.lan import BOARD, ROUTER, Lan

STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 0, 1, 3
STAT_CONNECT_FAIL, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = -1, -2, -3

# For these, the call itself holds the processor.
_START_US = 1_000_000  # loading the radio's own firmware
_COMMAND_US = 2000
_JOIN_COMMANDS = 10
_SCAN_US = 2_000_000
# This passes in the background.
_JOIN_US = 3_000_000


class Wlan:
    def __init__(self, lan: Lan) -> None:
        self._lan = lan
        self._active = False
        self._outcome = STAT_IDLE
        self._decided_us: float = -inf

    def module(self) -> SimpleNamespace:
        constants = {name: value for name, value in globals().items() if name.startswith("STAT_")}
        return SimpleNamespace(WLAN=lambda interface=0: self, STA_IF=0, **constants)

    @overload
    def active(self) -> bool: ...

    @overload
    def active(self, on: bool) -> None: ...

    def active(self, on: bool | None = None) -> bool | None:
        if on is None:
            return self._active
        if on and not self._active:
            self._lan.clock.wait(_START_US)
        elif self._active and not on:
            self.disconnect()
        self._active = on
        return None

    def connect(self, ssid: str, key: str | None = None) -> None:
        lan = self._lan
        if not self._active:
            raise OSError(1, "EPERM")
        lan.clock.wait(_JOIN_COMMANDS * _COMMAND_US)
        self._decided_us = lan.clock.now_us + _JOIN_US
        if "no-access-point" in lan.faults or lan.ssid not in (None, ssid):
            self._outcome = STAT_NO_AP_FOUND
        elif lan.password not in (None, key or ""):
            self._outcome = STAT_WRONG_PASSWORD
        else:
            self._outcome = STAT_GOT_IP

    def disconnect(self) -> None:
        self._lan.clock.wait(_COMMAND_US)
        self._outcome, self._decided_us = STAT_IDLE, -inf

    def scan(self) -> list[tuple[bytes, bytes, int, int, int, int]]:
        lan = self._lan
        lan.clock.wait(_SCAN_US)
        found = ((lan.ssid or "simulated").encode(), bytes(6), 1, -60, 3, 1)
        return [] if "no-access-point" in lan.faults else [found]

    def status(self) -> int:
        if self._lan.clock.now_us < self._decided_us:
            return STAT_CONNECTING
        if self._outcome == STAT_GOT_IP and "no-access-point" in self._lan.faults:
            self._outcome = STAT_CONNECT_FAIL
        return self._outcome

    def isconnected(self) -> bool:
        return self.status() == STAT_GOT_IP

    def ifconfig(self) -> tuple[str, str, str, str]:
        """Return the address, the mask, the gateway and the name server."""
        if not self.isconnected():
            return "0.0.0.0", "0.0.0.0", "0.0.0.0", "0.0.0.0"
        return BOARD, "255.255.255.0", ROUTER, ROUTER

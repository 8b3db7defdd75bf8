"""Joining the Wi-Fi network, and joining it again.

State     Goes to   When
resting   joining   the rest is over, and the output is off or has been waited for long enough
resting   joined    the radio has joined again by itself
joining   joined    it has an address
joining   resting   it has none after 20 s. Each rest is four times as long as the last
joined    resting   the network is lost

Starting the radio takes about a second, and asking it to join takes tens of milliseconds or more.
No guard runs meanwhile, so both are done with the output off.
"""

import gc

import network
from micropython import const
from network import WLAN

from mppt import watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.controller import Controller

_RESTING = const(0)
_JOINING = const(1)
_JOINED = const(2)

_JOIN_S = const(20)
_FIRST_REST_S = const(30)
_LONGEST_REST_S = const(240)
_RESTS_WHILE_ON = const(4)  # a try then costs some harvest, so it is put off for this many rests

_DRIVER_ERRORS = (OSError, RuntimeError, ValueError, MemoryError)  # each port has its own


class Radio:
    def __init__(self, controller: Controller, ssid: str, password: str) -> None:
        self.problem = ""  # why the last try failed
        self._controller = controller
        self._ssid = ssid
        self._password = password
        self._wlan: WLAN | None = None
        self._rest_s = 0
        self._enter(_RESTING)

    def poll(self) -> bool:
        """Return whether the board is on the network."""
        try:
            self._work()
        except _DRIVER_ERRORS:
            self._fail("radio")
        return self._state == _JOINED

    def addresses(self) -> tuple[str, str]:
        """Return the board's own address and its name server's."""
        if self._wlan is None or self._state != _JOINED:
            return "", ""
        own, _, _, name_server = self._wlan.ifconfig()
        return own, name_server

    def close(self) -> None:
        """Call this with the output off."""
        try:
            if self._wlan is not None:
                self._wlan.active(False)
        except _DRIVER_ERRORS:
            pass

    def _work(self) -> None:
        if self._state == _RESTING:
            self._rest()
        elif self._state == _JOINING:
            self._join()
        else:
            self._stay()

    def _rest(self) -> None:
        controller = self._controller
        if self._wlan is not None and self._wlan.isconnected():
            self._succeed()
        elif controller.sweep.running:
            pass  # a pause would spoil it
        elif self._waited_s() >= self._rest_s * (_RESTS_WHILE_ON if controller.stage.on else 1):
            self._ask_to_join()

    def _ask_to_join(self) -> None:
        if self._controller.stage.on:
            self._controller.pause()
        if self._wlan is None:
            wlan = WLAN(network.STA_IF)
            wlan.active(True)
            self._wlan = wlan
            gc.collect()  # what the imports left
            watchdog.feed()
        if self._wlan.status() != network.STAT_IDLE:
            self._wlan.disconnect()  # an ESP32 refuses to join while it is still trying
        self._wlan.connect(self._ssid, self._password)
        self._enter(_JOINING)

    def _join(self) -> None:
        status = self._wlan.status() if self._wlan is not None else network.STAT_IDLE
        if status == network.STAT_GOT_IP:
            self._succeed()
        elif self._waited_s() < _JOIN_S:
            pass  # the radio may report a failure, and then succeed on its own next try
        elif status == network.STAT_NO_AP_FOUND:
            self._fail("no-access-point")
        elif status == network.STAT_WRONG_PASSWORD:
            self._fail("wifi-password")
        else:
            self._fail("not-joined")

    def _stay(self) -> None:
        if self._wlan is None or not self._wlan.isconnected():
            self._fail("wifi-lost")

    def _succeed(self) -> None:
        self.problem = ""
        self._rest_s = 0
        self._enter(_JOINED)

    def _fail(self, problem: str) -> None:
        self.problem = problem
        self._rest_s = min(max(_FIRST_REST_S, 4 * self._rest_s), _LONGEST_REST_S)
        self._enter(_RESTING)

    def _waited_s(self) -> int:
        return self._controller.meter.seconds - self._entered_second

    def _enter(self, state: int) -> None:
        self._state = state
        self._entered_second = self._controller.meter.seconds

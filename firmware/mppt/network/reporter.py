"""The task that keeps a connection to the broker, and publishes through it.

State        Goes to      When
offline      looking-up   Wi-Fi is up, and the rest is over
looking-up   connecting   the broker's address is known
connecting   subscribing  the broker has accepted the board
subscribing  online       it will pass on Home Assistant's word that it has started
any          offline      anything fails. Each rest is twice as long as the last

The board listens for that one word, and takes no command from the network.
"""

import json
from binascii import hexlify

import machine
import micropython
from micropython import const

from mppt.history.recorder import Recorder
from mppt.lazy import call_once
from mppt.network import Failure, packets
from mppt.network.clock import TimeKeeper
from mppt.network.connection import Connection
from mppt.network.queries import NameQuery, known_address
from mppt.network.radio import Radio
from mppt.network.readings import Readings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.host.part import Parts
    from mppt.host.reply import Reply

_OFFLINE = "offline"
_LOOKING_UP = "looking-up"
_CONNECTING = "connecting"
_SUBSCRIBING = "subscribing"
_ONLINE = "online"

_PUBLISH_S = const(10)
_KEEP_ALIVE_S = const(30)  # after one and a half times this in silence, the broker sends the will
_FIRST_REST_S = const(2)
_LONGEST_REST_S = const(120)
_BIRTH_TOPIC = "homeassistant/status"  # Home Assistant says `online` here when it starts
_FAILURES = (Failure, OSError, ValueError, MemoryError)
_PUBLIC = ("ssid", "broker", "port", "user", "time_server")
_SECRET = ("wifi_password", "broker_password")


class Reporter:
    def __init__(self, parts: Parts, settings: dict[str, Any]) -> None:
        """Build every packet that the board will send. This does not touch the radio."""
        _check(settings)
        controller = parts.controller
        (recorder,) = [part for part in parts.built if isinstance(part, Recorder)]
        self.public_hex = hexlify(json.dumps({key: settings[key] for key in _PUBLIC}).encode())
        self._controller = controller
        self._host, self._port = settings["broker"].lower(), settings["port"]
        self._radio = Radio(controller, settings["ssid"], settings["wifi_password"])
        self._clock = TimeKeeper(recorder, self._radio, settings["time_server"] or self._host)

        serial = hexlify(machine.unique_id()).decode()
        self._device = "pvpeak-" + serial
        state_topic = "pvpeak/" + serial + "/state"
        availability_topic = "pvpeak/" + serial + "/availability"
        self._readings = Readings(controller, recorder.ledger, state_topic)
        will = packets.text(availability_topic) + packets.text("offline")
        user, password = settings["user"], settings["broker_password"]
        self._greeting = (packets.connect(self._device, user, password, will, _KEEP_ALIVE_S),)
        self._subscription = (packets.subscribe(_BIRTH_TOPIC),)
        self._birth = packets.text(_BIRTH_TOPIC) + b"online"
        self._report = (self._readings.packets,)
        self._announcement = call_once(
            "network.discovery",
            "announcement",
            self._device,
            parts.profile["name"],
            self._readings.keys,
            state_topic,
            availability_topic,
        )
        self._announcement.append(self._readings.packets)

        self._query: NameQuery | None = None
        self._connection: Connection | None = None
        self._state = _OFFLINE
        self._problem = ""  # why the last try failed
        self._rest_s = 0
        self._due_second = 0  # of the next try, or the next report
        self._reported = False  # on this connection

    @micropython.native  # as bytecode, its frame would come from the heap
    def poll(self) -> None:
        try:
            self._work()
        except _FAILURES as error:
            self._fail(error)

    def show(self, reply: Reply) -> None:
        address = self._radio.addresses()[0]
        reply.word(b"state", self._state if address else "joining")
        reply.word(b"problem", self._radio.problem or self._problem or "none")
        reply.word(b"address", address.encode())
        reply.word(b"device", self._device)

    def close(self) -> None:
        """Call this with the output off."""
        self._hang_up()
        self._radio.close()

    def _work(self) -> None:
        connection, second = self._connection, self._controller.meter.seconds
        if not self._radio.poll():
            if self._state != _OFFLINE:
                raise Failure("")  # the radio names the problem
        elif connection is None:
            if self._state == _OFFLINE:
                self._offline(second)
            else:
                self._looking_up()
        elif connection.awaited:
            connection.poll()
        elif self._state == _CONNECTING:
            self._connected(connection)
        elif self._state == _SUBSCRIBING:
            self._subscribed(connection, second)
        else:
            self._online(connection, second)

    def _offline(self, second: int) -> None:
        if second >= self._due_second:
            self._state = _LOOKING_UP
            if not known_address(self._host):
                self._query = NameQuery(self._host, self._radio.addresses()[1])

    def _looking_up(self) -> None:
        address = known_address(self._host) if self._query is None else self._query.address()
        if address:
            self._hang_up()
            self._connection = Connection(address, self._port, self._birth)
            self._connection.ask(self._greeting, packets.CONNACK)
            self._state = _CONNECTING

    def _connected(self, connection: Connection) -> None:
        connection.ask(self._subscription, packets.SUBACK)
        self._state = _SUBSCRIBING

    def _subscribed(self, connection: Connection, second: int) -> None:
        connection.heard = True  # announce, as if Home Assistant had just started
        self._due_second = second
        self._reported = False
        self._problem = ""
        self._state = _ONLINE

    def _online(self, connection: Connection, second: int) -> None:
        if self._reported:
            self._rest_s = 0  # the broker has taken a report, so the connection is a good one
        controller = self._controller
        # A reading taken while the output is off for a moment would show as no power.
        momentary = controller.running and not controller.stage.on and second == self._due_second
        if second < self._due_second or momentary:
            connection.poll()
            self._clock.poll(second)
            return
        self._readings.update()
        connection.ask(self._announcement if connection.heard else self._report, packets.PINGRESP)
        connection.heard = False
        self._reported = True
        self._due_second = second + _PUBLISH_S

    def _fail(self, error: Exception) -> None:
        if isinstance(error, Failure):
            self._problem = error.args[0]
        elif isinstance(error, MemoryError):
            self._problem = "no-memory"
        elif isinstance(error, OSError) and self._connection is not None:
            self._problem = self._connection.problem(error)
        else:
            self._problem = "no-answer"  # there is no route, or no free socket
        self._hang_up()
        self._state = _OFFLINE
        self._rest_s = min(max(_FIRST_REST_S, 2 * self._rest_s), _LONGEST_REST_S)
        self._due_second = self._controller.meter.seconds + self._rest_s

    def _hang_up(self) -> None:
        self._clock.close()
        if self._query is not None:
            self._query.close()
        if self._connection is not None:
            self._connection.close()
        self._query = self._connection = None


def _check(settings: dict[str, Any]) -> None:
    """Raise ValueError here, rather than something else in the loop."""
    for key in _PUBLIC + _SECRET:
        if not isinstance(settings[key], int if key == "port" else str):
            raise ValueError(key)
    if not 0 < settings["port"] < 65536:
        raise ValueError("port")

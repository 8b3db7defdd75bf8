"""Giving a board its network and its broker, and asking how the connection is."""

import ipaddress
import json
import re
from dataclasses import asdict, dataclass, field

from pvpeak.device.client import Board, understood
from pvpeak.device.history import give_time
from pvpeak.errors import DeviceError, InputError
from pvpeak.text import quoted

MQTT_PORT = 1883

# In bytes of UTF-8. The first two are Wi-Fi's own limits.
_LONGEST = {"ssid": 32, "wifi_password": 64, "user": 128, "broker_password": 256}
_CALLED = {
    "ssid": "The network's name",
    "wifi_password": "The Wi-Fi password",
    "user": "The broker's user name",
    "broker_password": "The broker's password",
}
_LONGEST_HOST = 100
_LABEL = re.compile(r"[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?")
_BYTES_A_LINE = 70  # each is two hex digits
_POLL_S = 0.5
_LONGEST_WAIT_S = 60.0  # on the board's clock: longer than its patience with Wi-Fi and the broker

# What each problem means, and what to do about it.
PROBLEMS = {
    "no-radio": "this board has no Wi-Fi, or its MicroPython was built without it. It takes a "
    "Pico W, a Pico 2 W or an ESP32",
    "damaged": "its stored network settings are damaged. Give them again",
    "no-memory": "it has too little free memory for the network",
    "radio": "its radio does not answer. Switch the board off and on",
    "no-access-point": "it cannot find the Wi-Fi network. Check the name, the range, and that the "
    "network is on 2.4 GHz",
    "wifi-password": "the Wi-Fi password is wrong",
    "not-joined": "it cannot join the Wi-Fi network. Check the Wi-Fi password, and the range",
    "wifi-lost": "it has lost the Wi-Fi network",
    "name": "it cannot find the broker's name. Check the spelling, or give the broker's address",
    "refused": "nothing accepts a connection at the broker's address and port. Check both, and "
    "that the broker listens to other computers",
    "no-answer": "the broker does not answer. Check its address, and that it is running",
    "broker-password": "the broker refuses the user name or the password",
    "rejected": "the broker is not taking clients, or does not speak MQTT 3.1.1",
    "dropped": "the broker closed the connection. Check that its port is plain MQTT, without TLS",
    "not-mqtt": "what answers at the broker's address is not MQTT. Check the port",
}


@dataclass(frozen=True)
class WifiSettings:
    """What a board stores. An empty `time_server` means the broker's own computer."""

    ssid: str
    broker: str
    port: int = MQTT_PORT
    user: str = ""
    time_server: str = ""
    wifi_password: str = field(default="", repr=False)
    broker_password: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if not self.ssid:
            raise InputError("The network's name is empty. Give it: --ssid NAME", code="wifi-text")
        for name in _LONGEST:
            _check_text(name, getattr(self, name))


@dataclass(frozen=True)
class WifiState:
    state: str  # off, joining, offline, looking-up, connecting, subscribing or online
    problem: str | None = None  # why the last try failed: a key of PROBLEMS
    ssid: str | None = None
    broker: str | None = None
    port: int | None = None
    user: str | None = None
    time_server: str | None = None
    address: str | None = None  # the board's own
    device: str | None = None  # its name in the broker's topics

    @property
    def explanation(self) -> str:
        return "" if self.problem is None else PROBLEMS.get(self.problem, self.problem)

    def to_dict(self) -> dict[str, str | int]:
        fields = asdict(self) | {"explanation": self.explanation}
        return {name: value for name, value in fields.items() if value}


def parse_broker(text: str) -> tuple[str, int]:
    """Return the host and the port of HOST, HOST:PORT or mqtt://HOST:PORT."""
    if "@" in text:  # what comes before it may be a password, so it is not repeated
        raise InputError(
            "--broker takes only HOST or HOST:PORT. Give the name with --user, and the password "
            "when it is asked for.",
            code="broker-address",
        )
    scheme, _, rest = text.strip().rpartition("://")
    if scheme.lower() not in ("", "mqtt", "tcp"):
        raise InputError(
            f"The board speaks plain MQTT, not {quoted(scheme)}. Give the broker's plain port, "
            f"usually HOST:{MQTT_PORT}.",
            code="broker-address",
        )
    host, colon, port = rest.rstrip("/").partition(":")
    if colon and not (re.fullmatch(r"[0-9]{1,5}", port) and 0 < int(port) < 2**16):
        raise InputError(
            "--broker takes HOST or HOST:PORT, with a name or an IPv4 address, and a port from 1 "
            "to 65535.",
            code="broker-address",
        )
    return parse_host(host, "--broker"), int(port) if colon else MQTT_PORT


def parse_host(text: str, flag: str) -> str:
    """Return a name or an IPv4 address as the board can use it."""
    try:
        host = text.strip().removesuffix(".").encode("idna").decode().lower()
        if host.replace(".", "").isdigit():
            return str(ipaddress.IPv4Address(host))
        if len(host) <= _LONGEST_HOST and all(map(_LABEL.fullmatch, host.split("."))):
            return host
    except ValueError:
        pass
    raise InputError(
        f"{flag} takes an address such as 192.168.1.10, or a name of up to {_LONGEST_HOST} "
        f"characters such as homeassistant.local, not {quoted(text)}.",
        code="broker-address",
    )


def store_wifi(board: Board, settings: WifiSettings) -> None:
    """Store the settings, whole or not at all. The board then begins to connect."""
    require_radio(board)
    give_time(board)
    # MicroPython's json does not join the two escapes that an emoji would become.
    body = json.dumps(asdict(settings), ensure_ascii=False).encode()
    for at in range(0, len(body), _BYTES_A_LINE):
        piece = body[at : at + _BYTES_A_LINE].hex()
        try:
            board.link.ask(f"wifi-set at={at} total={len(body)} hex={piece}")
        except DeviceError as error:
            if error.code != "no-memory":
                raise
            message = f"The board stored nothing: {PROBLEMS[error.code]}."
            raise DeviceError(message, code=error.code) from None


def forget_wifi(board: Board) -> None:
    board.link.ask("wifi-set total=0")


def require_radio(board: Board) -> None:
    if board.link.ask("wifi").get("problem") == "no-radio":
        raise DeviceError(f"Nothing was stored: {PROBLEMS['no-radio']}.", code="no-radio")


def read_wifi(board: Board) -> WifiState:
    fields = board.link.ask("wifi")
    with understood():
        problem = None if fields["problem"] == "none" else fields["problem"]
        if fields["state"] == "off":
            return WifiState("off", problem)
        digits = ""
        while piece := board.link.ask(f"wifi from={len(digits)}")["hex"]:
            digits += piece
        stored = json.loads(bytes.fromhex(digits))
        address, device = fields["address"] or None, fields["device"]
        return WifiState(fields["state"], problem, address=address, device=device, **stored)


def await_connection(board: Board) -> WifiState:
    """Return the state once the board is online, or its first try has failed."""
    for _ in range(round(_LONGEST_WAIT_S / _POLL_S)):
        fields = board.link.ask("wifi")
        if fields.get("state") == "online" or fields.get("problem") != "none":
            break
        board.wait(_POLL_S)
    return read_wifi(board)


def _check_text(name: str, text: str) -> None:
    """No message repeats the text, which may be a password."""
    if any(char < " " or "\ud800" <= char <= "\udfff" for char in text):
        raise InputError(
            f"{_CALLED[name]} holds a control character, or is not UTF-8. Type it again.",
            code="wifi-text",
        )
    if len(text.encode()) > _LONGEST[name]:
        raise InputError(
            f"{_CALLED[name]} is too long: it may have {_LONGEST[name]} bytes of UTF-8.",
            code="wifi-text",
        )

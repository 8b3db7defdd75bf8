"""pvpeak wifi"""

import getpass
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_board
from pvpeak.cli.printing import JsonFlag, note, print_json
from pvpeak.errors import DeviceError, InputError
from pvpeak.text import printable

if TYPE_CHECKING:
    from pvpeak.device.wifi import WifiSettings, WifiState

_LONGEST_LINE = 2000  # of standard input. A longer one is refused as too long a password


def command(
    ssid: Annotated[
        str | None, typer.Option(metavar="NAME", help="The Wi-Fi network, on 2.4 GHz.")
    ] = None,
    broker: Annotated[
        str | None, typer.Option(metavar="HOST[:PORT]", help="The MQTT broker. Default port: 1883.")
    ] = None,
    user: Annotated[str, typer.Option(metavar="NAME", help="The user name at the broker.")] = "",
    time_server: Annotated[
        str, typer.Option(metavar="HOST", help="An NTP server. Default: the broker's computer.")
    ] = "",
    forget: Annotated[
        bool, typer.Option("--forget", help="Erase the network and its passwords.")
    ] = False,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Let the board report to Home Assistant, over Wi-Fi and MQTT. Alone, show the connection.

    It asks for the Wi-Fi password and, with --user, for the broker's.
    From a pipe or a file it reads them in that order, one a line.

    Example: pvpeak wifi --ssid Shed --broker homeassistant.local --user pvpeak
    """
    from pvpeak.device import wifi

    settings = _settings(ssid, broker, user, time_server)
    if forget and settings is not None:
        raise InputError("--forget erases the network. Give it without --ssid and --broker.")
    with open_board(port) as board:
        if forget:
            wifi.forget_wifi(board)
        if settings is None:
            state = wifi.read_wifi(board)
        else:
            wifi.require_radio(board)
            wifi.store_wifi(board, _with_passwords(settings))
            note("Stored. Waiting for the board to connect.")
            state = wifi.await_connection(board)
        simulated = board.hello().board == "simulator"
    if settings is not None and state.state != "online":
        if simulated and state.problem in ("name", "no-answer"):
            note("A simulated board reaches another computer only with: pvpeak serve --reach HOST")
        raise DeviceError(
            f"The board is not connected: {state.explanation or 'it is still trying'}. It keeps "
            "trying with these settings; to change them, run this command again.",
            code=state.problem,
        )
    if as_json:
        print_json(state.to_dict())
    else:
        print(printable(_described(state)))
    if settings is not None:
        note_if_forgotten(port)


def _settings(
    ssid: str | None, broker: str | None, user: str, time_server: str
) -> "WifiSettings | None":
    from pvpeak.device.wifi import WifiSettings, parse_broker, parse_host

    if ssid is None and broker is None and not user and not time_server:
        return None
    if ssid is None or broker is None:
        raise InputError("The settings are stored together. Give both --ssid and --broker.")
    host, port = parse_broker(broker)
    return WifiSettings(
        ssid, host, port, user, time_server and parse_host(time_server, "--time-server")
    )


def _with_passwords(settings: "WifiSettings") -> "WifiSettings":
    settings = replace(settings, wifi_password=_password("Wi-Fi password"))
    if settings.user:
        settings = replace(settings, broker_password=_password("broker's password"))
    return settings


def _password(name: str) -> str:
    try:
        if sys.stdin.isatty():
            return getpass.getpass(f"The {name} (Enter if there is none): ")
        if line := sys.stdin.readline(_LONGEST_LINE):
            return line.removeprefix("\ufeff").rstrip("\r\n")
    except UnicodeError:
        raise InputError(f"The {name} is not UTF-8. Type it instead.", code="wifi-text") from None
    except EOFError:
        pass
    raise InputError(
        f"Standard input ended before the {name}, and nothing was stored. Give the Wi-Fi password "
        "on the first line (empty for an open network) and, with --user, the broker's on the next.",
        code="no-password",
    )


def _described(state: "WifiState") -> str:
    if state.state == "off":
        if state.problem is not None:
            return f"The network is off: {state.explanation}."
        return "No network is set. To set one: pvpeak wifi --ssid NAME --broker HOST --user NAME"
    lines = [
        f"Wi-Fi   {state.ssid}" + (f", with the address {state.address}" if state.address else ""),
        f"Broker  {state.broker}:{state.port}" + (f", as {state.user}" if state.user else ""),
        f"Device  {state.device}",
    ]
    if state.state == "online":
        lines.append("State   online, and reporting to Home Assistant")
    elif state.problem is None:
        lines.append("State   connecting")
    else:
        lines.append(f"State   not connected, and trying again: {state.explanation}")
    return "\n".join(lines)

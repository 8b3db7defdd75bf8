"""Who may see the page, and who may press its buttons.

Any web site that the user visits can make the browser send requests to this server. The checks of
Host and Origin keep those out. The token keeps out other people on the same network.
"""

import ipaddress
import re
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from pvpeak.errors import InputError
from pvpeak.text import quoted

LOOPBACK = "127.0.0.1"
_HIGHEST_PORT = 65535
_LISTEN = re.compile(r"(?:(?:\[(?P<ipv6>[\da-fA-F:]+)\]|(?P<host>[\w.-]+)):)?(?P<port>[0-9]{1,5})")


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Address":
        """Read [HOST:]PORT."""
        match = _LISTEN.fullmatch(text.strip())
        if match is None or int(match["port"]) > _HIGHEST_PORT:
            raise InputError(
                f"Cannot read --listen {quoted(text)}. Give a port up to {_HIGHEST_PORT}, as in "
                "8765, or an address and a port, as in 0.0.0.0:8765.",
                code="listen",
            )
        return cls(match["ipv6"] or match["host"] or LOOPBACK, int(match["port"]))


class Access:
    def __init__(self, host: str, bound: Address) -> None:
        """`host` is as the user named it, and `bound` is where the socket listens."""
        self._address = ipaddress.ip_address(bound.host)
        self._port = bound.port
        self._names = {"localhost", host.lower()}
        self.token = None
        if not self._address.is_loopback:
            self.token = secrets.token_urlsafe(16)
            machine = socket.gethostname().lower()
            self._names |= {machine, f"{machine}.local"}

    @property
    def url(self) -> str:
        """The address to open. A browser sends what follows # to no server, so none logs it."""
        host = str(self._address)
        if self._address.is_unspecified:
            host = socket.gethostname()
        elif self._address.version == 6:
            host = f"[{host}]"
        return f"http://{host}:{self._port}/" + (f"#token={self.token}" if self.token else "")

    def knows_host(self, header: str) -> bool:
        """Return whether a Host header names this computer.

        A site can point its own name at this computer, and the browser then takes the page for
        that site's. It cannot do so with a number.
        """
        try:
            name = urlsplit(f"//{header}").hostname or ""
            if name in self._names:
                return True
            return ipaddress.ip_address(name).is_loopback or not self._address.is_loopback
        except ValueError:
            return False

    def accepts_token(self, token: str) -> bool:
        if self.token is None:
            return True
        return token.isascii() and secrets.compare_digest(token, self.token)


def is_same_origin(origin: str | None, host: str) -> bool:
    """Return whether a command comes from this page. A program such as curl sends no Origin."""
    return origin is None or origin.lower() == f"http://{host}".lower()

"""The `wifi` commands. They load mppt.network only when there is a network to join."""

from mppt.host import storage
from mppt.host.part import Part
from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request
    from mppt.network.setup import Setup


class Wifi(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._setup: Setup | None = None
        parts.commands.add(b"wifi", self._show)
        parts.commands.add(b"wifi-set", self._set, stores=True)
        try:
            if storage.load_bytes("wifi") is None:
                return
        except storage.Damaged:
            pass  # `Setup` names it
        self._load()

    def poll(self) -> bool:
        if self._setup is not None:
            self._setup.poll()
        return False

    def shut_down(self) -> None:
        if self._setup is not None:
            self._setup.close()

    def _load(self) -> Setup:
        if self._setup is None:
            self._setup = lazy("network.setup", "Setup")(self._parts)
        return self._setup

    def _set(self, request: Request, reply: Reply) -> None:
        self._load().take(request)

    def _show(self, request: Request, reply: Reply) -> None:
        if self._setup is not None:
            self._setup.show(request, reply)
            return
        reply.word(b"state", "off")
        self._parts.controller.pause()  # an import that fails has searched the flash for 7 ms
        try:
            from network import WLAN  # noqa: F401

            reply.word(b"problem", "none")
        except ImportError:
            reply.word(b"problem", "no-radio")

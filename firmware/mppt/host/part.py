"""How a part of the firmware adds serial commands, telemetry and background work."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.controller import Controller
    from mppt.host.commands import Commands
    from mppt.host.reply import Reply
    from mppt.host.settings import Settings


class Parts:
    """What every board has, and a part may use."""

    def __init__(
        self,
        profile: dict[str, Any],
        controller: Controller,
        settings: Settings,
        commands: Commands,
    ) -> None:
        self.profile = profile
        self.controller = controller
        self.settings = settings
        self.commands = commands
        self.built: list[Part] = []  # the parts so far

    def shut_down(self) -> None:
        """Turn the output off for good, before a reboot or MicroPython's prompt."""
        self.controller.release()
        for part in self.built:
            try:
                part.shut_down()
            except OSError:
                pass  # a full flash must not keep the board from being flashed again


class Part:
    """app.py builds each with the `Parts`, and it adds its commands to `parts.commands`.

    A part that has a `poll` method is also a task of the loop.
    """

    def report(self, reply: Reply) -> None:
        """Add fields to the answer to `details`, allocating nothing."""

    def forget(self) -> None:
        """Erase what the part has learned about the panel. The output is off."""

    def shut_down(self) -> None:
        """Save what a restart would lose. The output is off."""


class Refusal(Exception):
    """A command is refused. Its arguments are the reply's code and, if one is at fault, field."""

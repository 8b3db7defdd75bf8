"""Asking a board one thing at a time, with retries."""

import time

import serial

from pvpeak.device.lines import LineSplitter, Reply, decode, encode
from pvpeak.errors import DeviceError
from pvpeak.text import printable

_SLICE_S = 0.05
_ATTEMPTS = 5  # enough to sit out the reboot that opening an ESP32's port can cause
_HEARD_BYTES = 2000


class LinkLost(DeviceError):
    """The board has stopped answering."""

    code = "link-lost"


class PortGone(LinkLost):
    """The port itself has failed, and must be opened again."""


class Link:
    reply_timeout_s = 1.0  # of silence

    def __init__(self, port: serial.SerialBase) -> None:
        self.port = port
        self._sequence = 0
        self._splitter = LineSplitter()
        self._heard = b""
        port.timeout = _SLICE_S

    @property
    def patience_s(self) -> float:
        """How long `ask` goes on trying."""
        return _ATTEMPTS * self.reply_timeout_s

    def ask(self, command: str) -> dict[str, str]:
        """Return the fields of the board's answer. Every command is safe to send twice."""
        self._heard = b""
        for _ in range(_ATTEMPTS):
            self.send(command)
            reply = self._await_reply()
            if reply is None or reply.fields.get("code") == "checksum":
                continue
            if not reply.ok:
                raise _refusal(command.split()[0], reply.fields)
            return reply.fields
        raise LinkLost(self._silence())

    def send(self, command: str) -> None:
        self._sequence = self._sequence % 9999 + 1
        try:
            self.port.write(encode(self._sequence, command))
        except OSError as error:
            raise self._lost(error) from None

    def wait(self, seconds: float) -> None:
        """Listen for this long. The simulated board runs only while the host listens."""
        for _ in range(max(1, round(seconds / _SLICE_S))):
            self._read()

    def _await_reply(self) -> Reply | None:
        # Silence is counted in empty reads, so that it is the simulator's own time on sim://.
        silent_slices = 0
        give_up = time.monotonic() + 10 * self.reply_timeout_s  # on a port that never stops talking
        while silent_slices * _SLICE_S < self.reply_timeout_s and time.monotonic() < give_up:
            data = self._read()
            silent_slices += not data
            for line in self._splitter.feed(data):
                reply = decode(line)
                if reply is not None and reply.sequence == self._sequence:
                    return reply
        return None

    def _read(self) -> bytes:
        try:
            data = self.port.read(max(1, getattr(self.port, "in_waiting", 0)))
        except OSError as error:
            raise self._lost(error) from None
        self._heard = (self._heard + data)[-_HEARD_BYTES:]
        return data

    def _lost(self, error: OSError) -> PortGone:
        return PortGone(f"Lost {self.port.port}. Check the cable. ({error})")

    def _silence(self) -> str:
        if b">>>" in self._heard:
            return (
                "The board is at MicroPython's prompt, and pvpeak's firmware is not running. "
                "Reset the board, or install the firmware and a profile: pvpeak flash"
            )
        return (
            f"No pvpeak firmware answers on {self.port.port}. Reset the board, check that this is "
            "its port, or install the firmware: pvpeak flash"
        )


def _refusal(verb: str, fields: dict[str, str]) -> DeviceError:
    """Return the error for a refused command. Its code is the board's."""
    code, field = fields.get("code", ""), printable(fields.get("field", ""))
    refused = f"The board refused `{verb}`, and changed nothing"
    messages = {
        "range": f"{refused}: {field} is out of its range.",
        "build": f"{refused}: it cannot build that tracker. Put a tracker of your own on the board "
        "with pvpeak flash --tracker FILE.py, after trying it in pvpeak simulate.",
        "held": "The output is stopped, and stays off until: pvpeak start",
        "io": f"The board could not finish `{verb}`: its flash may be full. Its settings are kept.",
        "unknown": f"The board does not know `{verb}`. Bring its firmware up to date: pvpeak flash",
    }
    return DeviceError(messages.get(code, f"{refused} ({printable(code)})."), code=code)

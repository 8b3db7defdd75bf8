"""Telling the user where the firmware, or their own tracker, raised an exception."""

import sys
import traceback
from pathlib import Path
from types import FrameType
from typing import Any

from pvpeak.device.trackers import OWN_FILE
from pvpeak.errors import InputError, PvpeakError
from pvpeak.resources import FIRMWARE_DIR

_TRACKERS_DIR = str(FIRMWARE_DIR / "mppt" / "trackers")


class InjectedCrash(RuntimeError):
    """An exception that a fault raises on purpose, to show how the board recovers."""


class EndlessLoop(RuntimeError):
    """Raised in firmware that never waits, and so never lets the virtual clock move."""

    def __str__(self) -> str:
        return "this code never returns"


class TrackerWatch:
    """Keeps the exception from building a tracker, which the firmware catches and does not show."""

    def __init__(self) -> None:
        self.error: Exception | None = None

    def start(self) -> None:
        """Call this in the firmware's thread."""
        sys.settrace(self._trace)

    def _trace(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and isinstance(argument[1], Exception):
            self.error = argument[1]
        return self._trace if frame.f_code.co_filename.startswith(_TRACKERS_DIR) else None


def crash_report(error: Exception, tracker: str = "") -> PvpeakError:
    """Return a failure with the file and line. `tracker` is the name or the path that was given."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
    what = f"{type(error).__name__}: {error}"
    if own_lines := [line for file, line in places if file == OWN_FILE]:
        message = f"The tracker failed in {tracker or OWN_FILE}, line {own_lines[-1]}: {what}"
        if isinstance(error, ImportError):
            message += ". A tracker runs on the board, so it has only MicroPython's modules."
        return InputError(message, code="tracker-crashed")
    file, line = [place for place in places if Path(place[0]).is_relative_to(FIRMWARE_DIR)][-1]
    message = f"The firmware crashed in {file}, line {line}: {what}"
    if tracker.lower().endswith(".py"):
        message += f". Check what the methods of {tracker} take and return."
    return PvpeakError(message, code="firmware-crashed")

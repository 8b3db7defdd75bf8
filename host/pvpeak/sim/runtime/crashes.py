"""Telling the user where the firmware raised an exception."""

import traceback
from pathlib import Path

from pvpeak.errors import PvpeakError
from pvpeak.resources import FIRMWARE_DIR


class InjectedCrash(RuntimeError):
    """An exception that a fault raises on purpose, to show how the board recovers."""


def crash_report(error: Exception) -> PvpeakError:
    """Return a failure that names the last line of the firmware that the exception passed."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
    file, line = [place for place in places if Path(place[0]).is_relative_to(FIRMWARE_DIR)][-1]
    return PvpeakError(
        f"The firmware crashed in {file}, line {line}: {type(error).__name__}: {error}",
        code="firmware-crashed",
    )

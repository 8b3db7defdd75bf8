"""The page's buttons. The server's thread takes a press, and the board's thread carries it out."""

from collections.abc import Callable
from dataclasses import dataclass

from pvpeak.device.calibration import calibrate
from pvpeak.device.monitoring.session import Session
from pvpeak.errors import PvpeakError
from pvpeak.views.tracking.wording import quantity


def _sweep(session: Session) -> str:
    session.sweep = sweep = session.board.sweep()
    highest = quantity(float((sweep.voltage * sweep.current).max()), "W")
    changed = "" if sweep.steady else " The light changed meanwhile, which bends the curve."
    return f"Swept {sweep.voltage.size} points, up to {highest}.{changed}"


def _calibrate(session: Session) -> str:
    session.sweep, result = calibrate(session.board)
    session.read_model()
    peak = result.key_points
    done = (
        f"Stored a model with a peak of {quantity(peak.p_mp, 'W')} at {quantity(peak.v_mp, 'V')}."
    )
    return " ".join([done, *result.tracking_warnings])


def _stop(session: Session) -> str:
    session.board.hold()
    return "Stopped. The output stays off until you press Start, even through a reset."


def _start(session: Session) -> str:
    session.board.release()
    return "Started."


@dataclass(frozen=True)
class Action:
    doing: str  # what the page says meanwhile
    run: Callable[[Session], str]  # returns what the page says afterwards


ACTIONS = {
    "sweep": Action("Sweeping the panel…", _sweep),
    "calibrate": Action("Calibrating. In changing light this can take a minute…", _calibrate),
    "stop": Action("Stopping…", _stop),
    "start": Action("Starting…", _start),
}


class Buttons:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._waiting: list[str] = []  # the first is under way
        self._message = ""
        self._failed = False

    def state(self) -> dict[str, object]:
        if waiting := self._waiting[:1]:
            return {"busy": True, "message": ACTIONS[waiting[0]].doing, "failed": False}
        return {"busy": False, "message": self._message, "failed": self._failed}

    def press(self, name: str) -> bool:
        """Return whether the press is taken. Only a stop may wait behind another command."""
        if self._waiting and name != "stop":
            return False
        if name not in self._waiting:
            self._waiting.append(name)
        return True

    def carry_out(self) -> None:
        while self._waiting:
            try:
                self._message = ACTIONS[self._waiting[0]].run(self._session)
                self._failed = False
            except PvpeakError as error:
                self._message = str(error)
                self._failed = True
            del self._waiting[0]

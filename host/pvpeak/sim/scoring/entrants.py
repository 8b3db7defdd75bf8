"""The trackers to be scored, with their tuning."""

from collections.abc import Sequence
from dataclasses import dataclass

from pvpeak.device.controls.settings import Changes
from pvpeak.device.controls.tuning import judge_tuning
from pvpeak.device.trackers import OWN, read_own_tracker, tracker_names
from pvpeak.documents import Source
from pvpeak.errors import InputError, Notice
from pvpeak.sim.scoring.preparing import is_tracker_file
from pvpeak.text import quoted


@dataclass(frozen=True)
class Entrant:
    """A built-in tracker's name or a file's path, and its tuning in the board's units."""

    name: str
    step: int = 0
    period: int = 0

    @property
    def uses_model(self) -> bool:
        return self.name == "direct" or is_tracker_file(self.name)


def entrants_for(
    trackers: Sequence[Source], step: float | None, period: float | None
) -> tuple[list[Entrant], list[Notice]]:
    """Return each tracker once, and the warnings on the tuning, which is in % and seconds."""
    names = _names(trackers)
    tuning = Changes(step=step, period=period).in_board_units(("step", "period"))
    # To voc a step means another thing, so it is tuned only where no climber is.
    tuned = [name for name in names if name not in ("direct", "voc")]
    tuned = tuned or [name for name in names if name == "voc"]
    if tuning and not tuned:
        message = "A step and a period tune a climber, and direct is none. Add one, such as po."
        raise InputError(message, code="nothing-to-tune")
    warnings = []
    for name in tuned:
        warnings += judge_tuning(OWN if is_tracker_file(name) else name, step, period)
    return [Entrant(name, **tuning) if name in tuned else Entrant(name) for name in names], warnings


def _names(trackers: Sequence[Source]) -> list[str]:
    names: list[str] = []
    for name in (str(tracker).strip() for tracker in trackers):
        if is_tracker_file(name):
            read_own_tracker(name)  # so that a slip in it is found before any work is done
        elif name != "all" and name not in tracker_names():
            raise InputError(
                f"The tracker {quoted(name)} is not one of {', '.join(tracker_names())}, nor a "
                "file whose name ends in .py.",
                code="unknown-tracker",
            )
        names += tracker_names() if name == "all" else [name]
    if not names:
        raise InputError("Name at least one tracker, such as direct.", code="unknown-tracker")
    return list(dict.fromkeys(names))

"""The trackers that a user can select."""

from mppt.lazy import lazy
from mppt.trackers.direct import Direct
from mppt.trackers.dp_po import DriftFree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from mppt.drivers.stages.stage import Stage
    from mppt.model import Model
    from mppt.trackers.tracker import Tracker

# Each takes a step and a period. The direct tracker passes them to the climber that it falls back
# on.
TRACKERS: dict[str, Callable[[int, int], Tracker]] = {
    "direct": DriftFree,
    "po": lazy("trackers.po", "PerturbAndObserve"),
    "dp-po": DriftFree,
    "inc-cond": lazy("trackers.inc_cond", "IncrementalConductance"),
    "voc": lazy("trackers.voc", "FractionalVoc"),
}


def build_tracker(
    settings: dict[str, Any], model: Model | None, stage: Stage, substrings: int
) -> Tracker:
    tracker = TRACKERS[settings["tracker"]](settings["step"], settings["period"])
    if settings["tracker"] == "direct" and model is not None:
        return Direct(model, tracker, stage, substrings)
    return tracker

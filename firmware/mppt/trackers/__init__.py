"""The trackers that a user can select."""

from mppt.trackers.tracker import Setup, Tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.stages.stage import Stage
    from mppt.model import Model

# Each name, and the module that holds its class. A module is imported only when it is selected.
# The host reads this table without running the file, so it must stay a plain literal.
TRACKERS = {
    "direct": "mppt.trackers.direct.tracker",
    "po": "mppt.trackers.po",
    "dp-po": "mppt.trackers.dp_po",
    "inc-cond": "mppt.trackers.inc_cond",
    "voc": "mppt.trackers.voc",
    "own": "own_tracker",  # a user's file, if one has been put on the board
}


def build_tracker(
    settings: dict[str, Any], model: Model | None, stage: Stage, substrings: int
) -> Tracker:
    setup = Setup(settings["step"], settings["period"], model, stage, substrings)
    return _tracker_class(TRACKERS[settings["tracker"]])(setup)


def _tracker_class(module_name: str) -> type[Tracker]:
    """Return the tracker that a module defines, as opposed to those that it imports."""
    module = __import__(module_name, None, None, ("__name__",))
    for name in dir(module):
        value = getattr(module, name)
        is_tracker = isinstance(value, type) and issubclass(value, Tracker)
        if is_tracker and value.__module__ == module_name:
            return value  # type: ignore[no-any-return]
    raise ImportError("no Tracker in " + module_name)

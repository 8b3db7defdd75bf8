"""Judging a tracker's step and period."""

from pvpeak.device.trackers import OWN
from pvpeak.errors import InputError, Notice

# The lowest allowed, the lowest usual, the highest usual and the highest allowed.
_CLIMBER = {"step": (0.01, 0.1, 5, 20), "period": (0.05, 0.05, 2, 20)}
_VOC = {"step": (50, 65, 92, 95), "period": (0.1, 2, 600, 600)}
_UNITS = {"step": "%", "period": "s"}


def judge_tuning(tracker: str, step: float | None, period: float | None) -> list[Notice]:
    """Return the warnings, or raise InputError. `step` is in %, and `period` in seconds."""
    if tracker == OWN:
        return []  # only its author knows what they mean
    warnings = []
    for name, value in (("step", step), ("period", period)):
        lowest, low, high, highest = (_VOC if tracker == "voc" else _CLIMBER)[name]
        if value is None or low <= value <= high:
            continue
        unit = _UNITS[name]
        what = f"For {tracker}, the {name}"
        if (tracker, name) == ("voc", "step"):
            what += ", which is the share of Voc to hold,"
        if not lowest <= value <= highest:
            raise InputError(
                f"{what} is at least {lowest:g} and at most {highest:g} {unit}, not {value:g}.",
                code="out-of-range",
            )
        message = f"{what} is usually {low:g} to {high:g} {unit}. {value:g} will lose power."
        warnings.append(Notice(message, f"unusual-{name}"))
    return warnings

"""Checks on the values in a rig's tables."""

from collections.abc import Collection

from pvpeak.errors import InputError, check_between
from pvpeak.text import quoted


def check_range(spec: object, low: float, high: float, *keys: str) -> None:
    """Refuse any of these keys whose value is given and lies outside the limits."""
    for key in keys:
        value = getattr(spec, key)
        if value is not None:
            check_between(key, value, low, high)


def check_choice(spec: object, choices: Collection[str], key: str) -> None:
    """Refuse this key if its value is given and is none of the choices."""
    value = getattr(spec, key)
    if value is not None and value not in choices:
        message = f"{key} must be one of {', '.join(choices)}, not {quoted(value)}."
        raise InputError(message, code="unknown-choice")

"""Failures and warnings that a user can act on.

Each message names the cause and the way out. Each also has a code, such as "light-changed", so that
a program can tell them apart without depending on their wording.
"""


class PvpeakError(Exception):
    """A failure that is not the input's fault. Commands exit with status 1."""

    code = "failed"

    def __init__(self, *arguments: object, code: str | None = None) -> None:
        super().__init__(*arguments)
        if code is not None:
            self.code = code


class InputError(PvpeakError, ValueError):
    """A file, argument or value that cannot be used. Commands exit with status 2."""

    code = "bad-input"


class DeviceError(PvpeakError):
    """A board that is missing, silent, or refused what it was asked."""

    code = "board"


class Notice(str):
    """A warning or a note. It is its own message, wherever text is expected."""

    code: str

    def __new__(cls, message: str, code: str) -> "Notice":
        notice = super().__new__(cls, message)
        notice.code = code
        return notice

    def __reduce__(self) -> tuple[type["Notice"], tuple[str, str]]:
        return Notice, (str(self), self.code)


def check_between(name: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside these limits. NaN is outside any."""
    if not low <= value <= high:
        message = f"{name} must be from {low:g} to {high:g}, not {value:g}."
        raise InputError(message, code="out-of-range")

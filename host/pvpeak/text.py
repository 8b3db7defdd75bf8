"""Keeping text from a user's file as text, wherever it is shown."""

import unicodedata
from collections.abc import Iterable


def printable(text: str) -> str:
    """Return `text` with the characters that a terminal would obey written as escapes."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in ("Cc", "Cf", "Cs") and char != "\n"
        else char
        for char in text
    )


def quoted(text: str, longest: int = 60) -> str:
    """Return `text` for a message: on one line, in quotes, and cut short if it is long."""
    line = " ".join(text.split())
    return f'"{printable(line if len(line) <= longest else line[: longest - 1] + "…")}"'


def spreadsheet_text(text: str) -> str:
    """Return `text` for a CSV cell, so that a spreadsheet does not run it as a formula."""
    line = printable(text).replace("\n", " ")
    return f"'{line}" if line.lstrip().startswith(tuple("=+-@＝＋－＠")) else line


def counted(count: int, noun: str) -> str:
    """Return "1 point" or "2 points"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], most: int = 12) -> str:
    """Return "a, b, c", cut short after `most` of them."""
    every = list(items)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def duration(seconds: float) -> str:
    """Return "90 s", "2.5 h" or "365 days"."""
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{round(seconds / size, 1):,g} {unit}"
    return f"{seconds:.3g} s"

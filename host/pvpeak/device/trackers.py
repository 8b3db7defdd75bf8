"""The trackers' names, read from the firmware's own table, and a tracker in a user's file."""

import ast
from functools import cache
from pathlib import Path

from pvpeak.documents import MEGABYTE, decode, read_bytes
from pvpeak.errors import InputError
from pvpeak.resources import FIRMWARE_DIR

OWN = "own"  # the name that selects a user's tracker
OWN_FILE = "own_tracker.py"  # its file in the board's flash
_MOST_CHARACTERS = 16_000  # the board compiles the file in its own small heap
_BASES = {"Tracker", "Climber"}
_EXAMPLE = "See examples/my_tracker.py."


@cache
def tracker_names() -> tuple[str, ...]:
    """Return the names of the built-in trackers."""
    source = (FIRMWARE_DIR / "mppt/trackers/__init__.py").read_text("utf-8")
    (table,) = (
        statement.value
        for statement in ast.parse(source).body
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "TRACKERS"
    )
    return tuple(name for name in ast.literal_eval(table) if name != OWN)


def read_own_tracker(path: str | Path) -> bytes:
    """Return a user's tracker as the board is to store it. It is checked here, but not run."""
    source = _read_text(path)
    try:
        module = ast.parse(source)
        compile(module, str(path), "exec")
    except (SyntaxError, ValueError) as error:
        line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise InputError(f"{path}, line {line}: {cause}.", code="tracker-syntax") from None
    trackers = _tracker_classes(module)
    if len(trackers) != 1:
        found = ", ".join(trackers) or "none"
        raise InputError(
            f"{path} must define one class derived from Tracker or Climber, and has {found}. "
            + _EXAMPLE,
            code="tracker-class",
        )
    return source.encode()


def _read_text(path: str | Path) -> str:
    """MicroPython reads only plain UTF-8, so whatever an editor wrote is decoded here."""
    text = decode(read_bytes(path, MEGABYTE), str(path))
    if len(text) > _MOST_CHARACTERS:
        message = (
            f"{path} has over {_MOST_CHARACTERS} characters, too many for a board. Shorten it."
        )
        raise InputError(message, code="tracker-file")
    return text


def _tracker_classes(module: ast.Module) -> list[str]:
    """Return the file's classes that derive from one of the firmware's trackers."""
    bases, found = set(_BASES), []
    for statement in module.body:
        if isinstance(statement, ast.ImportFrom) and str(statement.module).startswith(
            "mppt.trackers"
        ):
            bases.update(alias.asname or alias.name for alias in statement.names)
        elif isinstance(statement, ast.ClassDef):
            parents = {ast.unparse(base).rpartition(".")[2] for base in statement.bases}
            if parents & bases:
                bases.add(statement.name)
                found.append(statement.name)
    return found

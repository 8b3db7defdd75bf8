"""The trackers' names, read from the firmware's own table, and a tracker in a user's file."""

import ast
from functools import cache
from pathlib import Path

from pvpeak.errors import InputError
from pvpeak.resources import FIRMWARE_DIR

OWN = "own"  # the name that selects a user's tracker
OWN_FILE = "own_tracker.py"  # its file in the board's flash
_LARGEST_BYTES = 16_000  # the board compiles the file in its own small heap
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
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        message = f"The tracker {path} cannot be read: {error.strerror}. Check its name."
        raise InputError(message, code="tracker-file") from None
    if len(data) > _LARGEST_BYTES:
        message = f"{path} is over {_LARGEST_BYTES} bytes, too large for a board. Shorten it."
        raise InputError(message, code="tracker-file")
    try:
        # MicroPython knows no byte order mark, which some editors add.
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        message = f"{path} is not UTF-8 text, which MicroPython needs. Save it as UTF-8."
        raise InputError(message, code="tracker-file") from None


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

"""pvpeak's own sweep file, and the first line that marks each of pvpeak's CSV formats."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import InputError
from pvpeak.output_files import write_file
from pvpeak.tables import Sheet
from pvpeak.text import printable

FORMATS = {"sweep": 2, "log": 2}  # the newest version of each


def write_sweep(
    path: Path,
    voltage: ArrayLike,
    current: ArrayLike,
    *,
    directions: Sequence[str] = (),
    comments: Mapping[str, str] | None = None,
) -> None:
    """Save volts and amperes with every digit, after a `# key: value` line for each comment.

    `directions` has "forward" or "reverse" for each point. A file with both gets a column for them,
    which format 1 does not have.
    """
    header = "voltage_v,current_a"
    points = np.column_stack([voltage, current]).astype(float).tolist()
    rows = [f"{volts!r},{amperes!r}" for volts, amperes in points]
    version = 1
    if len(set(directions)) > 1:
        header += ",direction"
        rows = [f"{row},{direction}" for row, direction in zip(rows, directions, strict=True)]
        version = 2
    preamble = [f"# pvpeak sweep, format {version}"]
    preamble += [_comment(f"{key}: {value}") for key, value in (comments or {}).items()]
    write_file(path, "\n".join([*preamble, header, *rows]) + "\n")


def _comment(text: str) -> str:
    line = printable(" ".join(text.split()))
    # A spreadsheet starts a new cell after a separator, and would run a formula there.
    return "# " + re.sub(r'([,;][\s"]*)(?=[=+@-])', r"\1'", line)


def own_format(sheet: Sheet) -> str | None:
    """Return "sweep" or "log" if the first line marks a file that pvpeak wrote."""
    first_line = " ".join(next(filter(any, sheet.rows)))
    mark = re.match(r"\W*pvpeak (sweep|log)\W+format (\d{1,9})", first_line)
    if mark is None:
        return None
    kind, version = mark[1], int(mark[2])
    if version > FORMATS[kind]:
        raise InputError(
            f"{sheet.source} is a pvpeak {kind} in format {version}, which is newer than this "
            "pvpeak reads. Upgrade pvpeak.",
            code="newer-format",
        )
    return kind

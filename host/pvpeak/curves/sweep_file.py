"""pvpeak's own sweep file, and the first line that marks each of pvpeak's CSV formats."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import InputError
from pvpeak.output_files import write_file
from pvpeak.text import printable

FORMATS = {"sweep": 1, "log": 2}


def write_sweep(
    path: Path, voltage: ArrayLike, current: ArrayLike, *, comments: Mapping[str, str] | None = None
) -> None:
    """Save volts and amperes with every digit, after a `# key: value` line for each comment."""
    lines = [f"# pvpeak sweep, format {FORMATS['sweep']}"]
    lines += [_comment(f"{key}: {value}") for key, value in (comments or {}).items()]
    lines.append("voltage_v,current_a")
    points = np.column_stack([voltage, current]).astype(float).tolist()
    lines += [f"{volts!r},{amperes!r}" for volts, amperes in points]
    write_file(path, "\n".join(lines) + "\n")


def _comment(text: str) -> str:
    line = printable(" ".join(text.split()))
    # A spreadsheet starts a new cell after a separator, and would run a formula there.
    return "# " + re.sub(r'([,;][\s"]*)(?=[=+@-])', r"\1'", line)


def own_format(first_line: str, name: str) -> str | None:
    """Return "sweep" or "log" if `first_line` marks a file that pvpeak wrote."""
    mark = re.match(r"\W*pvpeak (sweep|log)\W+format (\d{1,9})", first_line)
    if mark is None:
        return None
    if int(mark[2]) > FORMATS[mark[1]]:
        raise InputError(
            f"{name} is a pvpeak {mark[1]} in format {mark[2]}, which is newer than this pvpeak "
            "reads. Upgrade pvpeak."
        )
    return mark[1]

"""Reading a module's measurements from a CSV file with one row for each condition."""

import csv
import math

import numpy as np

from pvpeak.documents import MEGABYTE, decode, read_bytes
from pvpeak.errors import InputError
from pvpeak.sim.plant.panels.measured_module import Weights, terms
from pvpeak.text import quoted

_COLUMNS = ("irradiance", "temperature", "i_sc", "i_mp", "v_oc", "v_mp")
_LARGEST_FILE = 5 * MEGABYTE
_NAMES_SHOWN = 20

Row = dict[str, str]


def read_matrix(path: str, module: str | None) -> Weights:
    """Return the smoothed module. `module` may be None if the file holds only one."""
    modules = read_modules(path)
    if module is None and len(modules) == 1:
        (module,) = modules
    if module not in modules:
        names = ", ".join(quoted(name) for name in list(modules)[:_NAMES_SHOWN])
        message = f"Set module under [panel] to one of the modules in {path}: {names}."
        raise InputError(message, code="unknown-module")
    light, temp_c, i_sc, i_mp, v_oc, v_mp = np.array(
        [_numbers(path, line, row) for line, row in modules[module]]
    ).T
    design = np.array([terms(*condition) for condition in zip(light, temp_c, strict=True)])
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"{path} has too few conditions for this module. It needs three irradiances, and two "
            "temperatures at each of two of them.",
            code="too-few-conditions",
        )
    suns = light / 1000
    measured = np.column_stack([i_sc / suns, i_mp / suns, v_oc, v_mp])
    weights: Weights = np.linalg.lstsq(design, measured, rcond=None)[0].T.tolist()
    return weights


def read_modules(path: str) -> dict[str, list[tuple[int, Row]]]:
    """Return each module's rows, with their line numbers."""
    lines = decode(read_bytes(path, _LARGEST_FILE), path).splitlines()
    numbered = [
        (number, line)
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.startswith("#")
    ]
    separator = max(",;\t", key=numbered[0][1].count) if numbered else ","
    try:
        header, *rows = csv.reader([line for _, line in numbered], delimiter=separator)
    except (csv.Error, ValueError):
        header, rows = [], []
    names = [name.strip().lower() for name in header]
    if not rows or not set(_COLUMNS) <= set(names):
        raise InputError(
            f"{path} is no matrix of measurements. It needs a header with {', '.join(_COLUMNS)}, "
            "and a row for each condition, in W/m², °C, A and V.",
            code="not-a-matrix",
        )
    modules: dict[str, list[tuple[int, Row]]] = {}
    for (number, _), cells in zip(numbered[1:], rows, strict=False):
        row = dict(zip(names, cells, strict=False))
        modules.setdefault(row.get("module", "").strip(), []).append((number, row))
    return modules


def _numbers(path: str, line: int, row: Row) -> list[float]:
    try:
        values = [float(row[name].replace(",", ".")) for name in _COLUMNS]
    except (KeyError, ValueError):
        values = [math.nan] * len(_COLUMNS)
    light, temp_c, i_sc, i_mp, v_oc, v_mp = values
    plausible = 0 < light <= 2000 and -60 <= temp_c <= 150
    if not (plausible and 0 < i_mp < i_sc < math.inf and 0 < v_mp < v_oc < math.inf):
        raise InputError(
            f"{path}, line {line}: each of {', '.join(_COLUMNS)} must be a number, in W/m², °C, A "
            "and V, with i_mp below i_sc and v_mp below v_oc. Correct or remove that row.",
            code="bad-row",
        )
    return values

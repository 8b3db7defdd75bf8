"""Reading a module's measurements from a table with one row for each condition."""

import math
from dataclasses import dataclass

import numpy as np

from pvpeak.errors import InputError
from pvpeak.sim.plant.panels.measured_module import Weights, terms
from pvpeak.tables import Table, read_table
from pvpeak.tables.names import words
from pvpeak.text import quoted

_COLUMNS = ("irradiance", "temperature", "i_sc", "i_mp", "v_oc", "v_mp")
_NAMES_SHOWN = 20


@dataclass(frozen=True)
class Measurement:
    place: str  # in the file
    values: list[float]  # in the order of _COLUMNS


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
        [_checked(path, measurement) for measurement in modules[module]]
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


def read_modules(path: str) -> dict[str, list[Measurement]]:
    """Return each module's rows. With no column for the module, they are all one module's."""
    table = _matrix_table(path)
    columns = {words(column.name): column for column in table.columns}
    values = np.column_stack([columns[words(name)].values for name in _COLUMNS]).tolist()
    names = columns["module"].cells if "module" in columns else [""] * len(table)
    modules: dict[str, list[Measurement]] = {}
    for row, name in enumerate(names):
        modules.setdefault(name, []).append(Measurement(table.place_of(row), values[row]))
    return modules


def _matrix_table(path: str) -> Table:
    refusal = InputError(
        f"{path} is no matrix of measurements. It needs a header with {', '.join(_COLUMNS)}, "
        "and a row for each condition, in W/m², °C, A and V.",
        code="not-a-matrix",
    )
    try:
        table = read_table(path)
    except InputError as error:
        raise (refusal if error.code == "no-table" else error) from None
    if not set(map(words, _COLUMNS)) <= {words(column.name) for column in table.columns}:
        raise refusal
    return table


def _checked(path: str, measurement: Measurement) -> list[float]:
    light, temp_c, i_sc, i_mp, v_oc, v_mp = measurement.values
    plausible = 0 < light <= 2000 and -60 <= temp_c <= 150
    if not (plausible and 0 < i_mp < i_sc < math.inf and 0 < v_mp < v_oc < math.inf):
        raise InputError(
            f"{path}, {measurement.place}: each of {', '.join(_COLUMNS)} must be a number, in "
            "W/m², °C, A and V, with i_mp below i_sc and v_mp below v_oc. Correct or remove "
            "that row.",
            code="bad-row",
        )
    return measurement.values

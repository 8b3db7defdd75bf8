"""The sensors and stages that the firmware has drivers for, read from the drivers' own source."""

import ast
from dataclasses import dataclass
from typing import Any

from pvpeak.resources import FIRMWARE_DIR


@dataclass(frozen=True)
class SensorChip:
    max_v: float  # the most that it measures
    shunt_span_v: float
    shunt_step_v: float
    drivers: tuple[str, ...]  # its own class, then those that it derives from, in lower case


def _statements(module: str) -> list[ast.stmt]:
    return ast.parse((FIRMWARE_DIR / f"{module.replace('.', '/')}.py").read_bytes()).body


def _assigned(statements: list[ast.stmt]) -> dict[str, Any]:
    """Return the expression that is assigned to each name."""
    values: dict[str, Any] = {}
    for statement in statements:
        if isinstance(statement, ast.Assign):
            values[ast.unparse(statement.targets[0])] = statement.value
        elif isinstance(statement, ast.AnnAssign):
            values[ast.unparse(statement.target)] = statement.value
    return values


def _table(name: str) -> dict[str, tuple[str, str]]:
    """Return the module and the class of each driver in a table of lazy(module, class)."""
    table = _assigned(_statements("mppt.drivers.__init__"))[name]
    return {
        key.value: (f"mppt.{entry.args[0].value}", entry.args[1].value)
        for key, entry in zip(table.keys, table.values, strict=True)
    }


def _lineage(module: str, name: str) -> list[ast.ClassDef]:
    """Return a class, and after it those that it derives from."""
    for statement in _statements(module):
        if isinstance(statement, ast.ClassDef) and statement.name == name:
            parents = _lineage(module, ast.unparse(statement.bases[0])) if statement.bases else []
            return [statement, *parents]
        if isinstance(statement, ast.ImportFrom) and name in [a.name for a in statement.names]:
            return _lineage(str(statement.module), name)
    return []


def _sensor_chip(module: str, name: str) -> SensorChip:
    lineage = _lineage(module, name)
    attributes = _assigned([line for driver in reversed(lineage) for line in driver.body])
    highest_mv, count_nv, full_scale = (
        ast.literal_eval(attributes[key]) for key in ("highest_mv", "count_nv", "full_scale")
    )
    names = tuple(driver.name.lower() for driver in lineage)
    return SensorChip(highest_mv / 1e3, full_scale * count_nv / 1e9, count_nv / 1e9, names)


STAGES = tuple(_table("STAGES"))
SENSOR_CHIPS = {chip: _sensor_chip(*driver) for chip, driver in _table("SENSORS").items()}


def sensor_for(volts: float) -> str:
    """Return the advice for a voltage that is beyond the present sensor, as part of a sentence."""
    enough = [(chip.max_v, name) for name, chip in SENSOR_CHIPS.items() if chip.max_v >= volts]
    if not enough:
        highest_v = max(chip.max_v for chip in SENSOR_CHIPS.values())
        return f"parts of at most {highest_v:g} V, since no sensor here measures more"
    max_v, name = min(enough)
    return f"an {name.upper()}, which measures up to {max_v:g} V"

"""What the user says about a curve file, which outranks the file."""

import math
import re
from dataclasses import dataclass, replace

from pvpeak.errors import InputError
from pvpeak.tables.units import Unit, parse_unit
from pvpeak.text import quoted

UNIT_FLAGS = {"V": "--voltage-unit", "A": "--current-unit"}
UNIT_EXAMPLES = {
    "V": "V, mV or a scale such as 10V",
    "A": "A, mA, uA, mA/cm2 or a scale such as 0.1A",
}
_FACTOR = re.compile(r"\s*(\d*\.?\d+(?:[eE][-+]?\d{1,2})?)[\s*]*")


@dataclass(frozen=True)
class ReadOptions:
    columns: str | None
    voltage_unit: Unit | None
    current_unit: Unit | None
    area_cm2: float | None

    @classmethod
    def parse(
        cls,
        columns: str | None,
        voltage_unit: str | None,
        current_unit: str | None,
        area_cm2: float | None,
    ) -> "ReadOptions":
        if area_cm2 is not None and not (math.isfinite(area_cm2) and 1e-9 < area_cm2 < 1e12):
            raise InputError(
                f"--area must be a positive number of cm², not {area_cm2:g}.", code="bad-option"
            )
        return cls(columns, _unit(voltage_unit, "V"), _unit(current_unit, "A"), area_cm2)


def _unit(text: str | None, base: str) -> Unit | None:
    """Return the unit in a flag: a symbol, perhaps after the number that one count stands for."""
    if text is None:
        return None
    number = _FACTOR.match(text)
    factor = float(number[1]) if number else 1.0
    unit = parse_unit(text[number.end() :] if number else text)
    is_right_kind = unit and unit.base == base and not (unit.per_area and base == "V")
    if unit is None or not is_right_kind or not 1e-15 < factor < 1e15:
        raise InputError(
            f"{UNIT_FLAGS[base]} {quoted(text)} is not known. Give {UNIT_EXAMPLES[base]}.",
            code="bad-option",
        )
    symbol = unit.symbol if factor == 1 else f"units of {factor:g} {unit.symbol}"
    return replace(unit, symbol=symbol, scale=unit.scale * factor)

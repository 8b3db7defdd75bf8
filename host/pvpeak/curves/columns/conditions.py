"""The time, light and temperature of a measurement, from the columns beside its points."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.cells import STAMP
from pvpeak.tables.names import words
from pvpeak.tables.numbers import without_error_codes
from pvpeak.tables.units import Unit

ONE_SUN = 1000.0  # W/m²
ZERO_CELSIUS_K = 273.15

_NOT_ON_THE_PANEL = re.compile(r"\b(ghi|dni|dhi|direct|diffuse|horiz\w*|rear|back|std|lux|lx)\b")
_ON_THE_PANEL = re.compile(r"\b(g?poa|gti|plane|tilt\w*|t?cell|t?mod\w*|panel|t?pv|dut|back)\b")
_NOT_OF_THE_CELL = re.compile(r"\b(t?amb\w*|t?air|ta|ref\w*|coef\w*|room|dew|logger|std|set)\b")


@dataclass(frozen=True)
class ConditionColumns:
    clock: list[Column]  # a date and a time may have a column each
    irradiance: Floats | None  # W/m²
    temp_cell: Floats | None  # °C

    @classmethod
    def of(cls, table: Table) -> "ConditionColumns":
        light, heat = _irradiance_column(table), _temperature_column(table)
        return cls(
            _clock_columns(table),
            None if light is None else without_error_codes(light.values) * light_unit(light)[1],
            None if heat is None else in_celsius(heat, without_error_codes(heat.values))[1],
        )

    def time_at(self, row: int) -> str | None:
        return " ".join(column.cells[row] for column in self.clock).strip() or None


def condition_columns(table: Table) -> list[Column]:
    found = (*_clock_columns(table), _irradiance_column(table), _temperature_column(table))
    return [column for column in found if column is not None]


def mean_of(values: Floats | None, rows: NDArray[np.intp]) -> float | None:
    """Return a condition's mean over a sweep's rows, if any of them gives it."""
    if values is None:
        return None
    readings = values[rows].tolist()
    if math.isnan(sum(readings)):
        readings = [value for value in readings if not math.isnan(value)]
    return round(sum(readings) / len(readings), 6) if readings else None


def light_unit(column: Column) -> tuple[str, float]:
    """Return the unit of an irradiance, and its size in W/m². With none given, that is ("", 1)."""
    unit = heading_of(column).unit
    if unit and is_irradiance(unit):
        return unit.symbol, in_w_per_m2(unit)
    return ("suns", ONE_SUN) if re.search(r"\bsuns\b|\w sun$", words(column.name)) else ("", 1.0)


def is_irradiance(unit: Unit) -> bool:
    return unit.base == "W" and unit.per_area


def in_w_per_m2(unit: Unit) -> float:
    return round(unit.scale * 1e4, 9)  # a unit's scale is to W/cm²


def in_celsius(column: Column, values: Floats) -> tuple[str, Floats]:
    """Return the unit that a temperature column names, if any, and `values` in °C."""
    said = words(f"{column.name} {column.numbers.unit}")
    if re.search(r"\b(deg ?)?f\b|fahrenheit", said):
        return "°F", (values - 32) / 1.8
    if re.search(r"\bk\b|kelvin", said):
        return "K", values - ZERO_CELSIUS_K
    return ("°C" if re.search(r"\b(deg ?)?c\b|celsius", said) else ""), values


def _clock_columns(table: Table) -> list[Column]:
    stamps = [column for column in table.columns if column.holds(STAMP)]
    if not stamps:
        return [c for c in table.columns if heading_of(c).quantity is Quantity.TIME][:1]
    is_only_a_date = not any(":" in cell for cell in stamps[0].sample)
    return stamps[:2] if is_only_a_date else stamps[:1]


def _irradiance_column(table: Table) -> Column | None:
    column = _best(table, Quantity.IRRADIANCE, _NOT_ON_THE_PANEL)
    # With no unit, a reading near 1 is more likely to be in suns or kW/m².
    is_unclear = column and not light_unit(column)[0] and np.nanmax(column.values) < 2
    return None if is_unclear else column


def _temperature_column(table: Table) -> Column | None:
    column = _best(table, Quantity.TEMPERATURE, _NOT_OF_THE_CELL)
    is_unclear = column and np.nanmedian(in_celsius(column, column.values)[1]) > 150  # in kelvin?
    return None if is_unclear else column


def _best(table: Table, quantity: Quantity, unwanted: re.Pattern[str]) -> Column | None:
    columns = [
        column
        for column in table.columns
        if heading_of(column).quantity is quantity
        and not heading_of(column).has_odd_unit
        and not unwanted.search(words(column.name))
        and column.count
    ]
    return max(columns, key=lambda c: bool(_ON_THE_PANEL.search(words(c.name))), default=None)

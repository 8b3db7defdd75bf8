"""A weather column's readings in W/m² or °C: checked, and with the missing ones filled in."""

import re
from dataclasses import dataclass

import numpy as np

from pvpeak.curves.columns.conditions import in_celsius, is_irradiance, light_unit
from pvpeak.curves.columns.headings import heading_of
from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Column, Floats, Table
from pvpeak.tables.dates import DAY_S
from pvpeak.tables.names import words
from pvpeak.tables.numbers import without_error_codes
from pvpeak.text import counted, duration, listed
from pvpeak.weather.columns import AIR_FLAG, LIGHT_FLAG, NOT_POWER
from pvpeak.weather.order import LONGEST_BRIDGE_S, LONGEST_MEAN_S, Indices
from pvpeak.weather.weather import USUAL_AIR_C

_LIGHT_RANGE = (-90.0, 2500.0)  # W/m²: a thermopile reads a little below zero; cloud edges, 1900
_DIMMEST_NOON = 20.0  # W/m²
_ASSUMED = "W/m² (assumed)"
_AIR_RANGE_C = (-90.0, 70.0)

# The energy of one interval: how each unit is written, and its size in J/m².
_ENERGIES = {
    "kWh/m²": (r"\bk ?w ?hr?( per)? m", 3.6e6),
    "Wh/m²": (r"\bw ?hr?( per)? m", 3600.0),
    "MJ/m²": (r"\bmj( per)? (m|hr)", 1e6),
    "kJ/m²": (r"\bkj( per)? m", 1e3),
    "J/cm²": (r"\bj( per)? cm", 1e4),
    "J/m²": (r"\bj( per)? m", 1.0),
}


@dataclass(frozen=True, eq=False)
class TimedRows:
    """The rows of a table that are wanted, in order, and the moment of each."""

    table: Table
    indices: Indices
    moments: Floats

    def values(self, column: Column) -> Floats:
        return without_error_codes(unambiguous_values(column, self.table))[self.indices]


def unambiguous_values(column: Column, table: Table) -> Floats:
    """Return a column's numbers, or refuse them if they can be read in two ways."""
    if ambiguity := column.numbers.ambiguity:
        message = f"In {table.source}, {column} {ambiguity}. Save its numbers plainly."
        raise InputError(message, code="number-ambiguous")
    return column.values


def light_values(parts: list[Column], rows: TimedRows, remarks: Remarks) -> Floats:
    """Return the sum of `parts` in W/m²."""
    unit, scale = _light_scale(parts[0], rows)
    names = f"the sum of {listed(map(str, parts))}" if len(parts) > 1 else parts[0]
    remarks.note("irradiance", f"Irradiance: {names}, in {unit}")
    values: Floats = scale * np.sum([rows.values(part) for part in parts], axis=0)
    values[values < _LIGHT_RANGE[0]] = np.nan  # some other code for a missing value
    if np.isnan(values).all():
        raise InputError(
            f"In {rows.table.source}, {parts[0]} has no valid reading in this time. Choose another "
            f"{LIGHT_FLAG} or --start.",
            code="no-readings",
        )
    _check_range(values, _LIGHT_RANGE, "W/m²", parts[0], rows, LIGHT_FLAG)
    if negative := np.count_nonzero(values < 0):
        readings = counted(int(negative), "negative reading")
        remarks.note("night-offset", f"Set to zero: {readings}, as a sensor gives at night")
    values = np.maximum(values, 0) + 0.0  # adding 0 turns -0.0 into 0.0
    is_a_day = rows.moments[-1] - rows.moments[0] > DAY_S / 2
    if unit == _ASSUMED and is_a_day and 0 < np.nanmax(values) < _DIMMEST_NOON:
        remarks.warn(
            "unit-guessed",
            f"The file gives no unit for {parts[0]}, and as W/m² it never passes "
            f"{np.nanmax(values):.3g}. If it is in MJ/m2 or kW/m2, add that to its heading.",
        )
    _darken_long_gaps(values, rows, parts[0], remarks)
    return _interpolated(values, rows, parts[0], remarks)


def air_values(column: Column | None, rows: TimedRows, remarks: Remarks) -> Floats:
    """Return the air's temperature in °C, or the usual one if there is no reading."""
    unit, values = _air_readings(column, rows) if column else ("", np.array([np.nan]))
    if column is None or np.isnan(values).all():
        remarks.note("air", f"Air temperature: no reading, so {USUAL_AIR_C:g} °C is assumed")
        return np.full(rows.indices.size, USUAL_AIR_C)
    remarks.note("air", f"Air temperature: {column}, in {unit or '°C (assumed)'}")
    _check_range(values, _AIR_RANGE_C, "°C", column, rows, AIR_FLAG)
    return _interpolated(values, rows, column, remarks)


def _air_readings(column: Column, rows: TimedRows) -> tuple[str, Floats]:
    """Return the unit, and °C with NaN for each code that stands for a missing value."""
    written = rows.values(column)
    unit, celsius = in_celsius(column, written)
    is_code = (written <= -99) | (written >= 999) | (celsius == 99.9)  # the last is EPW's
    return unit, np.where(is_code, np.nan, celsius)


def _light_scale(column: Column, rows: TimedRows) -> tuple[str, float]:
    """Return the column's unit, and the factor from that to W/m²."""
    source = rows.table.source
    said = words(column.name)
    step = float(np.median(np.diff(rows.moments))) if rows.moments.size > 1 else 0.0
    for unit, (pattern, joules) in _ENERGIES.items():
        if re.search(pattern, said):
            if not 0 < step <= LONGEST_MEAN_S:
                raise InputError(
                    f"In {source}, {column} is the energy of {duration(step)} at a time, which "
                    "does not say how the light varied. Download hourly values.",
                    code="too-coarse",
                )
            return f"{unit} for each {duration(step)}", joules / step
    named = heading_of(column).unit
    if NOT_POWER.search(said) or (named and not is_irradiance(named)):
        raise InputError(
            f"In {source}, {column} is not a power per area. Convert it to W/m², or choose another "
            f"{LIGHT_FLAG}.",
            code="not-irradiance",
        )
    unit, scale = light_unit(column)
    if not unit and column.count and 0.2 < np.nanmax(column.values) < 2:
        raise InputError(
            f"In {source}, {column} has no unit and stays under 2. Add the unit to its heading: "
            "kW/m2, suns or W/m2.",
            code="unit-unknown",
        )
    return unit or _ASSUMED, scale


def _check_range(
    values: Floats,
    limits: tuple[float, float],
    unit: str,
    column: Column,
    rows: TimedRows,
    flag: str,
) -> None:
    outside = np.flatnonzero((values < limits[0]) | (values > limits[1]))
    if outside.size:
        place = rows.table.place_of(int(rows.indices[outside[0]]))
        raise InputError(
            f"In {rows.table.source}, {column} has {values[outside[0]]:.6g} {unit} at {place}, "
            f"which no weather gives. Correct it, put the right unit in the heading, or choose "
            f"another {flag}.",
            code="out-of-range",
        )


def _darken_long_gaps(values: Floats, rows: TimedRows, column: Column, remarks: Remarks) -> None:
    is_missing = np.isnan(values)
    bounds = np.concatenate([rows.moments[:1], rows.moments[~is_missing], rows.moments[-1:]])
    gap_of_row = np.cumsum(~is_missing)
    in_long_gap = is_missing & (np.diff(bounds)[gap_of_row] > LONGEST_BRIDGE_S)
    if in_long_gap.any():
        values[in_long_gap] = 0
        place = rows.table.place_of(int(rows.indices[in_long_gap.argmax()]))
        count = counted(int(in_long_gap.sum()), "row")
        remarks.warn(
            "long-gap",
            f"For hours on end, {column} has no reading: {count}, from {place}. They were taken "
            "as dark. To avoid them, pick other days with --start and --days.",
        )


def _interpolated(values: Floats, rows: TimedRows, column: Column, remarks: Remarks) -> Floats:
    is_known = np.isfinite(values)
    if missing := int((~is_known).sum()):
        remarks.note(
            "interpolated", f"Interpolated: {counted(missing, 'missing value')} in {column}"
        )
    return np.interp(rows.moments, rows.moments[is_known], values[is_known])

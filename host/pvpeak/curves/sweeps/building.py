"""Making a curve of each sweep: without its outliers, and with its direction and conditions."""

import re
from dataclasses import dataclass

import numpy as np

from pvpeak.curves.columns.conditions import ONE_SUN, ConditionColumns, mean_of
from pvpeak.curves.columns.pair import Pair
from pvpeak.curves.columns.points import MAX_SWEEPS, Group, Indices, Points
from pvpeak.curves.curve import FORWARD, REVERSE, Curve, LeftOut
from pvpeak.curves.outliers import CLIPPED_TOP, remove_outliers
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import MIN_POINTS, Outline, is_rising, outline
from pvpeak.curves.sweeps.segments import direction_of, split_sweeps
from pvpeak.curves.sweeps.textbook import textbook_direction
from pvpeak.curves.units.metadata import Metadata
from pvpeak.errors import Notice
from pvpeak.tables import Floats
from pvpeak.tables.limits import check_limit
from pvpeak.tables.names import words
from pvpeak.tables.units import plain, split_unit

_DIRECTION_WORDS = {
    FORWARD: re.compile(r"\b([vij]?(fwd|fw)|for$|forwards?|vorwarts|hin|aller|directa)\b|正[扫向]"),
    REVERSE: re.compile(
        r"\b([vij]?(rev|bw|bwd|rv)|reverse|backwards?|ruckwarts|ruck|retour|inversa)\b|反[扫向]"
    ),
}
# The units in which a heading may give the light, and their sizes in W/m².
_LIGHT_UNITS = {r"W[ /_]?m\W{0,2}2": 1.0, r"mW[ /_]?cm\W{0,2}2": 10.0, r"[Ss]uns?\b": ONE_SUN}


@dataclass(frozen=True, eq=False)
class _Sweep:
    rows: Indices
    voltage: Floats
    current: Floats
    direction: str
    lit: bool = True
    left_out: tuple[LeftOut, ...] = ()
    warnings: tuple[Notice, ...] = ()


def split_into_curves(
    points: Points, origin: list[str], metadata: Metadata, remarks: Remarks
) -> list[Curve]:
    """Return a curve for each sweep. `origin` tells these points from others in the file."""
    columns = ConditionColumns.of(points.table)
    name = plain(points.pair.current.name)
    named_direction = _named_direction(split_unit(name)[1])
    stated_light = _light_in(name) or _only_value(metadata.irradiance)
    stated_heat = _only_value(metadata.temp_cell)
    curves = []
    for group in points.groups:
        for sweep in _sweeps_in(points, group.members):
            light = mean_of(columns.irradiance, sweep.rows)
            heat = mean_of(columns.temp_cell, sweep.rows)
            shared_warnings = remarks.warnings if sweep.lit else []  # a dark sweep has no size
            curve = Curve(
                sweep.voltage,
                sweep.current,
                per_cm2=points.per_cm2,
                label=", ".join(filter(None, [*origin, group.label])),
                direction=named_direction or _named_direction(group.label) or sweep.direction,
                lit=sweep.lit,
                left_out=sweep.left_out,
                notes=(*remarks.notes, *group.remarks.notes),
                warnings=(*shared_warnings, *group.remarks.warnings, *sweep.warnings),
                file=points.table.source,
                time=columns.time_at(sweep.rows[0]) if sweep.rows.size else None,
                irradiance=stated_light if light is None else light,
                temp_cell=stated_heat if heat is None else heat,
            )
            curves.append(curve)
    return curves


def as_written(points: Points, remarks: Remarks) -> list[Curve]:
    """Return the points as they are, parted only by a column of directions."""
    is_parted = all(_named_direction(group.label) for group in points.groups)
    curves = []
    for group in points.groups if is_parted else [Group("", np.arange(points.rows.size))]:
        voltage, current = points.voltage[group.members], points.current[group.members]
        curve = Curve(
            voltage,
            current,
            per_cm2=points.per_cm2,
            direction=_named_direction(group.label) or direction_of(voltage),
            notes=tuple(remarks.notes),
            warnings=tuple(remarks.warnings),
            file=points.table.source,
        )
        curves.append(curve)
    return curves


def _sweeps_in(points: Points, members: Indices) -> list[_Sweep]:
    rows, voltage, current = points.rows[members], points.voltage[members], points.current[members]
    if voltage.size < MIN_POINTS:
        return [_Sweep(rows, voltage, current, direction="", lit=False)]
    if direction := textbook_direction(voltage, current):
        return [_Sweep(rows, voltage, current, direction)]
    parts = split_sweeps(voltage)
    check_limit(points.table.source, len(parts), MAX_SWEEPS, "sweeps")
    return [_examined(rows[part], voltage[part], current[part], points.pair) for part in parts]


def _examined(rows: Indices, voltage: Floats, current: Floats, pair: Pair) -> _Sweep:
    """Return a sweep without its outliers. One that delivers no power is kept whole."""
    kept_voltage, kept_current, left_out = remove_outliers(voltage, current)
    if shape := outline(kept_voltage, kept_current):
        return _Sweep(
            rows,
            kept_voltage,
            kept_current,
            direction_of(kept_voltage),
            left_out=tuple(left_out),
            warnings=_warnings(shape, left_out, pair),
        )
    if is_rising(voltage, current) and current.sum() > 0:
        current = 0.0 - current  # what a dark diode draws must not look like delivered power
    return _Sweep(rows, voltage, current, direction_of(voltage), lit=False)


def _named_direction(name: str) -> str:
    """A heading outranks the order of the rows, which sweeps in both directions may share."""
    said = words(name)
    named = [direction for direction, pattern in _DIRECTION_WORDS.items() if pattern.search(said)]
    return named[0] if len(named) == 1 else ""


def _light_in(name: str) -> float | None:
    for unit, size in _LIGHT_UNITS.items():
        if match := re.search(rf"(?<![\d.,])(\d{{1,4}}(?:\.\d+)?)[ _]?{unit}", name):
            return float(match[1]) * size
    return None


def _only_value(values: list[float]) -> float | None:
    return values[0] if len(set(values)) == 1 else None


def _warnings(shape: Outline, left_out: list[LeftOut], pair: Pair) -> tuple[Notice, ...]:
    remarks = Remarks()
    if any(points.reason == CLIPPED_TOP for points in left_out):
        remarks.warn(
            "clipped-top",
            "The top of the curve is cut off flat, so Isc can only be extrapolated. Measure it "
            "again with a higher current limit or range.",
        )
    if not shape.is_plausible:
        remarks.warn(
            "not-a-curve",
            "The points do not have the shape of one I-V curve. Check that the light was steady, "
            "that they are from one sweep, and that --columns V,I would not name others.",
        )
    elif not shape.has_knee:
        remarks.warn(
            "no-knee",
            "The current hardly falls, so the shape cannot confirm the signs or the --columns. "
            "Sweep on to open circuit.",
        )
    elif shape.is_swapped:
        remarks.warn(
            "columns-swapped",
            "By the curve's shape, voltage and current may be the other way round. If so, give "
            f"{pair.swapped().flag}.",
        )
    return tuple(remarks.warnings)

"""Making a curve of each sweep: without its outliers, and with its direction and conditions."""

import re

from pvpeak.curves.columns.conditions import ConditionColumns, mean_of
from pvpeak.curves.columns.pair import Pair
from pvpeak.curves.columns.points import Points
from pvpeak.curves.curve import FORWARD, REVERSE, Curve, LeftOut
from pvpeak.curves.outliers import CLIPPED_TOP, remove_outliers
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import MIN_POINTS, Outline, is_rising, outline
from pvpeak.curves.sweeps.segments import direction_of, split_sweeps
from pvpeak.curves.units.metadata import Metadata
from pvpeak.errors import Notice
from pvpeak.tables import Floats
from pvpeak.tables.limits import check_limit
from pvpeak.tables.names import words
from pvpeak.tables.units import plain, split_unit

MAX_SWEEPS = 20_000

_DIRECTION_WORDS = {
    FORWARD: re.compile(r"\b([vij]?(fwd|fw)|for$|forwards?|vorwarts|hin|aller|directa)\b|正[扫向]"),
    REVERSE: re.compile(
        r"\b([vij]?(rev|bw|bwd|rv)|reverse|backwards?|ruckwarts|ruck|retour|inversa)\b|反[扫向]"
    ),
}
_LIGHT_IN_A_NAME = re.compile(r"(?<![\d.,])(\d{1,4}(?:\.\d+)?)[ _]?W[ /_]?m\W{0,2}2")


def split_into_curves(
    points: Points, origin: list[str], metadata: Metadata, remarks: Remarks
) -> list[Curve]:
    """Return a curve for each sweep. `origin` tells these points from others in the file."""
    sweeps = [
        (group.label, group.members[sweep])
        for group in points.groups
        for sweep in split_sweeps(points.voltage[group.members])
    ]
    check_limit(points.table.source, len(sweeps), MAX_SWEEPS, "sweeps")
    columns = ConditionColumns.of(points.table)
    name = points.pair.current.name
    name_without_unit = split_unit(plain(name))[1]
    stated_light = _light_in(name) or _only_value(metadata.irradiance)
    stated_heat = _only_value(metadata.temp_cell)
    curves = []
    for label, members in sweeps:
        voltage, current, left_out, shape = _cleaned(
            points.voltage[members], points.current[members]
        )
        rows = points.rows[members]
        light, heat = mean_of(columns.irradiance, rows), mean_of(columns.temp_cell, rows)
        warnings = [*remarks.warnings, *_warnings(shape, left_out, points.pair)] if shape else []
        curve = Curve(
            voltage,
            current,
            per_cm2=points.per_cm2,
            label=", ".join(filter(None, [*origin, label])),
            direction=_named_direction(f"{name_without_unit} {label}") or direction_of(voltage),
            lit=shape is not None,
            left_out=tuple(left_out),
            notes=tuple(remarks.notes),
            warnings=tuple(warnings),
            file=points.table.source,
            time=columns.time_at(rows[0]),
            irradiance=stated_light if light is None else light,
            temp_cell=stated_heat if heat is None else heat,
        )
        curves.append(curve)
    return curves


def as_one_curve(points: Points, remarks: Remarks) -> Curve:
    """Return all the points as they are."""
    return Curve(
        points.voltage,
        points.current,
        per_cm2=points.per_cm2,
        direction=direction_of(points.voltage),
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
        file=points.table.source,
    )


def _cleaned(
    voltage: Floats, current: Floats
) -> tuple[Floats, Floats, list[LeftOut], Outline | None]:
    """Return a sweep without its outliers. One that delivers no power is kept whole."""
    if voltage.size >= MIN_POINTS:
        kept_voltage, kept_current, left_out = remove_outliers(voltage, current)
        if shape := outline(kept_voltage, kept_current):
            return kept_voltage, kept_current, left_out, shape
    # What a dark diode draws must not look like delivered power.
    return voltage, (0.0 - current if is_rising(voltage, current) else current), [], None


def _named_direction(name: str) -> str:
    """A heading outranks the order of the rows, which sweeps in both directions may share."""
    said = words(name)
    named = [direction for direction, pattern in _DIRECTION_WORDS.items() if pattern.search(said)]
    return named[0] if len(named) == 1 else ""


def _light_in(name: str) -> float | None:
    match = _LIGHT_IN_A_NAME.search(plain(name))
    return float(match[1]) if match else None


def _only_value(values: list[float]) -> float | None:
    return values[0] if len(set(values)) == 1 else None


def _warnings(shape: Outline, left_out: list[LeftOut], pair: Pair) -> list[Notice]:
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
    return remarks.warnings

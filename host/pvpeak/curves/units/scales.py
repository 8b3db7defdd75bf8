"""The units of a voltage and a current column: given, stated, inferred, or else assumed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pvpeak.curves.columns.headings import heading_of
from pvpeak.curves.columns.points import Points
from pvpeak.curves.options import UNIT_EXAMPLES, UNIT_FLAGS, ReadOptions
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.units.checks import (
    DENSITY_IN_SUNLIGHT,
    HIGHEST_CELL_V,
    HIGHEST_STRING_V,
    agrees,
    check_area,
    check_power,
    check_sizes,
    power_columns,
)
from pvpeak.curves.units.metadata import Metadata
from pvpeak.tables import Column
from pvpeak.tables.units import Unit, known_unit

_VOLTS, _AMPERES = known_unit("V"), known_unit("A")
_VOLTAGES = [_VOLTS, known_unit("mV")]
_CURRENTS = [_AMPERES, *map(known_unit, ("mA", "µA", "nA"))]
_DENSITIES = [known_unit(symbol) for symbol in ("mA/cm2", "A/cm2", "A/m2")]
# Below each Voc, the most amperes that are likelier than the same number of milliamperes.
_USUAL_AMPERES = ((0.78, 1.0), (HIGHEST_CELL_V, 0.2), (12.0, 3.0), (math.inf, 20.0))
_USUAL_VOLTS = 150.0


@dataclass(frozen=True)
class _Choice:
    """A unit, and the reason for it if that is not the column's heading."""

    unit: Unit
    reason: str = ""

    def __str__(self) -> str:
        return f"in {self.unit.symbol} ({self.reason})" if self.reason else f"in {self.unit.symbol}"


def in_si_units(
    points: Points, metadata: Metadata, options: ReadOptions, remarks: Remarks, check: bool = True
) -> Points:
    """Return the points in V and A, or in A/cm² if they are a density and no area is known."""
    pair = points.pair
    v_oc, i_sc = _rough_size(points) if check else (0.0, 0.0)
    volts = (
        _stated(pair.voltage, "V", options.voltage_unit, metadata, remarks)
        or _voltage_from_metadata(v_oc, metadata)
        or _assumed_voltage(v_oc, remarks)
    )
    v_oc *= volts.unit.scale
    area = options.area_cm2 or (metadata.areas[0].cm2 if metadata.areas else None)
    amperes = (
        _marked_as_density(points, options)
        or _stated(pair.current, "A", options.current_unit, metadata, remarks)
        or _current_from_power(points, volts.unit)
        or _current_from_metadata(pair.current, i_sc, metadata, area)
        or _assumed_current(pair.current, i_sc, v_oc, area, remarks)
    )
    remarks.note("voltage", f"Voltage: {pair.voltage}, {volts}")
    remarks.note("current", f"Current: {pair.current}, {amperes}")
    check_sizes(v_oc, i_sc * amperes.unit.scale, amperes.unit.per_area, options, remarks)
    check_power(points, volts.unit, amperes.unit, remarks)
    current_scale = amperes.unit.scale
    if amperes.unit.per_area:
        check_area(metadata, options, remarks)
        current_scale *= area or 1
    elif options.area_cm2:
        remarks.note("area", "Area: not needed, as the current is not a density")
    return replace(
        points,
        voltage=points.voltage * volts.unit.scale,
        current=points.current * current_scale,
        per_cm2=amperes.unit.per_area and area is None,
    )


def _rough_size(points: Points) -> tuple[float, float]:
    """Return Voc and Isc of the brightest sweep as they are written, or zeros if it is dark."""
    delivers = (points.voltage >= 0) & (points.current > 0)
    if not delivers.any():
        return 0.0, 0.0
    voltage, current = points.voltage[delivers], points.current[delivers]
    v_oc = float(voltage.max())
    top = current[voltage <= max(v_oc / 2, voltage.min())]
    return v_oc, float(np.quantile(top, 0.9))  # and not the highest, which may be a glitch


def _stated(
    column: Column, base: str, given: Unit | None, metadata: Metadata, remarks: Remarks
) -> _Choice | None:
    """Return the unit in the user's flag, in the heading, or in a line such as "Current in mA"."""
    flag = UNIT_FLAGS[base]
    if given:
        return _Choice(given, f"from {flag}")
    if column.numbers.ambiguity:
        remarks.warn(
            "number-ambiguous",
            f"In the file, {column} {column.numbers.ambiguity}. If that is wrong, save the "
            f"numbers plainly, or give {flag}.",
        )
    heading = heading_of(column)
    if heading.has_odd_unit or (heading.unit and heading.unit.base != base):
        remarks.warn(
            "current-unit-unknown" if base == "A" else "voltage-unit-unknown",
            f"The heading of {column} has a unit or a factor that cannot be turned into {base}. "
            f"Say what one unit of it stands for with {flag}: {UNIT_EXAMPLES[base]}.",
        )
    if heading.unit and heading.unit.base == base:
        return _Choice(heading.unit)
    units = {unit for unit in metadata.units if unit.base == base}
    return _Choice(units.pop(), "as a line of the file says") if len(units) == 1 else None


def _voltage_from_metadata(v_oc: float, metadata: Metadata) -> _Choice | None:
    for unit in _VOLTAGES:
        # The last point that delivers power may be a whole step short of Voc.
        if agrees(v_oc * unit.scale, metadata.v_oc, within=0.3):
            return _Choice(unit, "to agree with the Voc that the file states")
    return None


def _assumed_voltage(v_oc: float, remarks: Remarks) -> _Choice:
    if _USUAL_VOLTS < v_oc <= HIGHEST_STRING_V:
        remarks.warn(
            "voltage-unit-guessed",
            f"The voltage has no unit, and reaches {v_oc:.4g}. It was taken as V; if this is "
            "not a string of modules, give --voltage-unit mV.",
        )
    return _Choice(_VOLTS, "assumed; change it with --voltage-unit")


def _marked_as_density(points: Points, options: ReadOptions) -> _Choice | None:
    """`pvpeak read` heads every current current_a, and marks a density in a column of its own."""
    marks = [column.values for column in points.table.columns if column.name == "per_cm2"]
    if marks and marks[0].all() and not options.current_unit:
        return _Choice(known_unit("A/cm2"), "from the per_cm2 column")
    return None


def _current_from_power(points: Points, volts: Unit) -> _Choice | None:
    is_density = heading_of(points.pair.current).is_density
    for power in power_columns(points):
        watts, ratio = heading_of(power).unit, points.pair.power_ratio(power)
        if not (watts and watts.base == "W" and ratio) or (is_density and not watts.per_area):
            continue
        for unit in _DENSITIES if watts.per_area else _CURRENTS:
            if agrees(volts.scale * unit.scale, [ratio * watts.scale]):
                return _Choice(unit, f"to agree with the power in {power}")
    return None


def _current_from_metadata(
    column: Column, i_sc: float, metadata: Metadata, area: float | None
) -> _Choice | None:
    currents = metadata.i_sc + [density * area for density in metadata.j_sc if area]
    densities = metadata.j_sc + [current / area for current in metadata.i_sc if area]
    for unit in _DENSITIES if heading_of(column).is_density else _CURRENTS + _DENSITIES:
        if agrees(i_sc * unit.scale, densities if unit.per_area else currents):
            return _Choice(unit, "to agree with the short-circuit current that the file states")
    return None


def _assumed_current(
    column: Column, i_sc: float, v_oc: float, area: float | None, remarks: Remarks
) -> _Choice:
    lowest, highest = DENSITY_IN_SUNLIGHT
    if heading_of(column).is_density:
        unit = next((u for u in _DENSITIES if lowest < i_sc * u.scale < highest), _DENSITIES[0])
        remarks.warn(
            "current-unit-guessed",
            f"The current density has no unit. It was taken as {unit.symbol}, which makes Jsc "
            f"{1e3 * i_sc * unit.scale:.3g} mA/cm². Confirm or correct that with --current-unit.",
        )
        return _Choice(unit, "a guess")
    if area and v_oc < HIGHEST_CELL_V and i_sc / area > highest:
        unit = next((u for u in _CURRENTS if i_sc * u.scale / area < highest), _AMPERES)
        remarks.warn(
            "current-unit-guessed",
            f"The current has no unit, and {i_sc:.3g} A is too much for {area:g} cm². It was taken "
            f"as {unit.symbol}. Confirm or correct that with --current-unit: mA, uA or mA/cm2.",
        )
        return _Choice(unit, "a guess")
    usual = next(amperes for volts, amperes in _USUAL_AMPERES if v_oc < volts)
    if i_sc > usual and not (area and lowest < i_sc / area < highest):
        remarks.warn(
            "current-unit-guessed",
            f"The current has no unit. It was taken as A, which makes {i_sc:.3g} A from "
            f"{v_oc:.3g} V. If the device is not that large, give --current-unit mA, uA or mA/cm2.",
        )
    return _Choice(_AMPERES, "assumed; change it with --current-unit")

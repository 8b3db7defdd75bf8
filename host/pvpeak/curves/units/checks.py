"""Warnings for units that physics, the file's own power column, or its area argue against."""

import math

from pvpeak.curves.columns.headings import Quantity, Rank, heading_of
from pvpeak.curves.columns.pair import varying
from pvpeak.curves.columns.points import Points
from pvpeak.curves.options import ReadOptions
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.units.metadata import Metadata
from pvpeak.tables import Column
from pvpeak.tables.units import Unit
from pvpeak.text import listed

DENSITY_IN_SUNLIGHT = (0.0008, 0.08)  # A/cm²: no junction passes 70 mA/cm² under one sun
HIGHEST_CELL_V = 3.0
HIGHEST_STRING_V = 1600.0
_LOWEST_V = 0.05
_HIGHEST_CELL_A = 25.0
_HIGHEST_ARRAY_A = 100.0
_MOST_POWER_COLUMNS = 4  # to compare with one current


def agrees(value: float, stated: list[float], within: float = 0.1) -> bool:
    return any(math.isclose(value, other, rel_tol=within) for other in stated)


def check_sizes(
    v_oc: float, i_sc: float, is_density: bool, options: ReadOptions, remarks: Remarks
) -> None:
    if (0 < v_oc < _LOWEST_V or v_oc > HIGHEST_STRING_V) and not options.voltage_unit:
        remarks.warn(
            "unlikely-size",
            f"No working panel gives {v_oc:.4g} V. Say what the unit is with --voltage-unit.",
        )
    if options.current_unit or remarks.has_warned("current-unit-guessed", "current-unit-unknown"):
        return
    if is_density:
        highest, unit = DENSITY_IN_SUNLIGHT[1], "A/cm²"
    else:
        highest, unit = (_HIGHEST_CELL_A if v_oc < HIGHEST_CELL_V else _HIGHEST_ARRAY_A), "A"
    if i_sc > highest:
        remarks.warn(
            "unlikely-size",
            f"A short-circuit current of {i_sc:.4g} {unit} is more than any such panel gives in "
            "sunlight. Confirm or correct the unit with --current-unit.",
        )


def power_columns(points: Points) -> list[Column]:
    """Return the columns that may hold this pair's power, the likeliest first."""
    table, current = points.table, points.pair.current
    if heading_of(current).quantity is Quantity.POWER:
        return []  # P1, P2 and so on are pixels here
    powers = [c for c in varying(table, Quantity.POWER) if heading_of(c).rank < Rank.AUXILIARY]
    if len(powers) <= _MOST_POWER_COLUMNS:
        return powers
    # Each power follows its current, or else all the powers follow all the currents in order.
    currents = varying(table, Quantity.CURRENT)
    in_order = powers[currents.index(current) :][:1] if current in currents else []
    nearest = sorted(powers, key=lambda power: abs(power.position - current.position))
    return [*in_order, *nearest][:_MOST_POWER_COLUMNS]


def check_power(points: Points, volts: Unit, amperes: Unit, remarks: Remarks) -> None:
    powers = power_columns(points)
    disagreements = []
    for power in powers:
        ratio, watts = points.pair.power_ratio(power), heading_of(power).unit
        if ratio is None:
            continue
        if watts and watts.base == "W" and watts.per_area == amperes.per_area:
            times = ratio * watts.scale / (volts.scale * amperes.scale)
            if not agrees(times, [1.0]):
                disagreements.append((power, times))
                continue
        remarks.note("power-agrees", f"Check: {power} agrees with V·I")
        return
    if not powers or len(powers) < len(varying(points.table, Quantity.CURRENT)):
        return  # the power may be that of another current
    if disagreements:
        power, times = disagreements[0]
        remarks.warn(
            "power-disagrees",
            f"The power in {power} is {times:.3g} times V·I, so one of the three units is wrong. "
            "Correct it with --voltage-unit or --current-unit, unless it is the power's.",
        )
    else:
        remarks.warn(
            "power-disagrees",
            f"The power in {powers[0]} does not follow V·I. If the wrong columns were taken, "
            "give the right ones with --columns V,I.",
        )


def check_area(metadata: Metadata, options: ReadOptions, remarks: Remarks) -> None:
    if options.area_cm2:
        remarks.note("area", f"Area: {options.area_cm2:g} cm² (from --area)")
        return
    if not metadata.areas:
        remarks.warn(
            "per-area",
            "The current is a density, and the file gives no area, so every current, power and "
            "resistance is for 1 cm². For the whole device, give --area in cm².",
        )
        return
    taken = metadata.areas[0]
    remarks.note("area", f"Area: {taken.cm2:g} cm² (from the file)")
    if not all(agrees(area.cm2, [taken.cm2], within=0.01) for area in metadata.areas):
        stated = listed(dict.fromkeys(f"{area.cm2:g}" for area in metadata.areas))
        remarks.warn(
            "area-unsure", f"The file gives several areas: {stated} cm². Choose with --area."
        )
    elif not taken.is_sure:
        remarks.warn(
            "area-unsure",
            f"The file's area has no unit, or can be read in two ways. It was taken as "
            f"{taken.cm2:g} cm². Confirm or correct that with --area.",
        )

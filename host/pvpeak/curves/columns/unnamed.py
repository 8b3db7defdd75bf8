"""Choosing voltage and current by the curve's shape, where the headings do not name both."""

import re
from itertools import combinations

import numpy as np

from pvpeak.curves.columns.headings import Quantity, Rank, heading_of
from pvpeak.curves.columns.pair import Pair, paired_with_nearest, varying, without_upside_down
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import MIN_POINTS, is_evenly_stepped
from pvpeak.errors import InputError
from pvpeak.tables import Column, Table
from pvpeak.text import listed

_MOST_TO_TRY = 8  # columns, when any two of them might be the curve


def pairs_by_shape(table: Table, remarks: Remarks) -> list[Pair]:
    """Return the pairs that the shape leaves no choice about, or else refuse the table."""
    _check_for_split_numbers(table)
    voltages, currents = varying(table, Quantity.VOLTAGE), varying(table, Quantity.CURRENT)
    others = [column for column in varying(table, None) if _may_be_a_reading(column)]
    channels = [column for column in others if column.name != "X_Value"]  # LabVIEW's time
    if len(voltages + currents + channels) >= 2:
        others = channels
    if voltages:
        others += _named_after_a_condition(table, voltages[0])
        others.sort(key=lambda column: column.position)
        pairs = _currents_for(voltages, others, remarks)
    elif currents:
        pairs = _voltage_for(currents, others, remarks)
    else:
        pairs = _with_neither_named(others, remarks)
    if not pairs:
        raise _cannot_tell(table)
    return pairs


def _may_be_a_reading(column: Column) -> bool:
    """A column of flags, with only a few different values, is not."""
    different = np.unique(column.values[np.isfinite(column.values)]).size
    return heading_of(column).rank < Rank.AUXILIARY and different >= MIN_POINTS - 1


def _named_after_a_condition(table: Table, voltage: Column) -> list[Column]:
    """A current may be headed by its conditions, as "25 °C" or "day 3", or by its pixel: "P1"."""
    quantities = (Quantity.TEMPERATURE, Quantity.IRRADIANCE, Quantity.TIME, Quantity.POWER)
    columns = [column for quantity in quantities for column in varying(table, quantity)]
    return [column for column in columns if _is_a_swept_curve(Pair(voltage, column))]


def _currents_for(voltages: list[Column], others: list[Column], remarks: Remarks) -> list[Pair]:
    """The voltage is named, and the other columns have a sample's name or none."""
    if not others:
        return []
    candidates = without_upside_down(paired_with_nearest(voltages, others), remarks)
    pairs = [pair for pair in candidates if pair.is_plausible()]
    if pairs:
        _warn_of_guess("current", [pair.current for pair in pairs], pairs[0], remarks)
    return pairs


def _voltage_for(currents: list[Column], others: list[Column], remarks: Remarks) -> list[Pair]:
    """The currents are named, and just one other column makes a curve with the first."""
    voltages = [other for other in others if Pair(other, currents[0]).is_plausible()]
    voltages = [column for column in voltages if not _counts_rows(column)] or voltages
    if len(voltages) != 1:
        return []
    pairs = paired_with_nearest(voltages, currents)
    _warn_of_guess("voltage", voltages, pairs[0], remarks)
    return pairs


def _with_neither_named(columns: list[Column], remarks: Remarks) -> list[Pair]:
    if len(columns) < 2:
        return []
    if pair := Pair(*columns) if len(columns) == 2 else _factors_of_a_power(columns):
        return [_the_right_way_round(pair, remarks)]
    for pairs in (
        [Pair(columns[0], current) for current in columns[1:]],  # sharing one voltage
        [Pair(*two) for two in zip(columns[::2], columns[1::2], strict=False)],  # V, I, V, I
        [Pair(*two) for two in zip(columns[1::2], columns[::2], strict=False)],  # I, V, I, V
    ):
        uses_all = columns[-1] in (pairs[-1].voltage, pairs[-1].current)
        if uses_all and all(_is_a_swept_curve(pair) for pair in pairs):
            _warn_of_guess("current", [pair.current for pair in pairs], pairs[0], remarks)
            return pairs
    plausible = _plausible_pairs(columns)
    if len(plausible) != 1 or len(columns) > _MOST_TO_TRY:
        return []
    pair = plausible[0]
    remarks.warn(
        "columns-guessed",
        f"No heading names the columns. Only {pair.voltage} and {pair.current} make an I-V curve, "
        f"and they were taken as voltage and current. Confirm that with {pair.flag}.",
    )
    return [pair]


def _warn_of_guess(quantity: str, taken: list[Column], example: Pair, remarks: Remarks) -> None:
    remarks.warn(
        "columns-guessed",
        f"No heading says {quantity}. By its shape it is {listed(map(str, taken), most=6)}. "
        f"Confirm or correct that with --columns V,I, as in {example.flag}.",
    )


def _is_a_swept_curve(pair: Pair) -> bool:
    """A voltage that falls with time is a falling line too, but it has no level top."""
    shape = pair.outline()
    is_curve = shape is not None and shape.is_plausible and shape.has_knee
    return shape is not None and is_curve and shape.current_droop < 0.4 and not shape.is_swapped


def _the_right_way_round(pair: Pair, remarks: Remarks) -> Pair:
    """Voltage comes first, unless the shape and the even steps of a sweep say otherwise."""
    shape = pair.outline()
    first_is_swept, second_is_swept = map(is_evenly_stepped, pair.values())
    # A curve is flatter at short circuit than it is upright at open circuit.
    if shape is None or first_is_swept or shape.current_droop <= shape.voltage_droop:
        remarks.note(
            "columns-assumed",
            f"No heading names the columns. If they are the other way round: {pair.swapped().flag}",
        )
        return pair
    if second_is_swept or shape.is_swapped:
        pair = pair.swapped()
    remarks.warn(
        "columns-guessed",
        f"No heading says which column is which, and the curve's shape does not settle it: "
        f"{pair.voltage} was taken as the voltage. If it is the current, give "
        f"{pair.swapped().flag}.",
    )
    return pair


def _factors_of_a_power(columns: list[Column]) -> Pair | None:
    """Return the two columns whose product, in some unit, is a third."""
    tried = columns[:_MOST_TO_TRY]
    for first, second in combinations(tried, 2):
        pair = Pair(first, second)
        for third in (column for column in tried if column not in (first, second)):
            ratio = pair.power_ratio(third)
            if ratio and abs(np.log10(ratio) - round(np.log10(ratio))) < 0.01:  # a power of ten
                return pair
    return None


def _plausible_pairs(columns: list[Column]) -> list[Pair]:
    """Return the pairs that make a curve. One that reaches both axes outranks any that does not."""
    pairs = (Pair(*two) for two in combinations(columns[:_MOST_TO_TRY], 2))
    plausible = [pair for pair in pairs if pair.is_plausible()]
    return [pair for pair in plausible if (shape := pair.outline()) and shape.is_whole] or plausible


def _counts_rows(column: Column) -> bool:
    """A count of the rows rises as a voltage does."""
    return bool(np.all(np.diff(column.values) == 1))


def _check_for_split_numbers(table: Table) -> None:
    """0,5 and 0,03 with a comma between them look like four whole numbers."""
    numeric = [column for column in table.columns if column.count]
    has_no_names = len(numeric) > 2 and not any(column.name for column in numeric)
    cells = (cell for column in numeric for cell in column.sample)
    if has_no_names and all(re.fullmatch(r"-?\d*", cell) for cell in cells):
        raise InputError(
            f"{table.source} has only whole numbers, in {len(numeric)} columns. If its commas "
            "are both separators and decimal marks, save it with semicolons or decimal points. "
            "Otherwise say which columns are voltage and current: --columns V,I",
            code="columns-unknown",
        )


def _cannot_tell(table: Table) -> InputError:
    return InputError(
        f"{table.source} does not say which columns are voltage and current. It has "
        f"{table.inventory} ({table.place}). {_way_out(table)}",
        code="columns-unknown",
    )


def _way_out(table: Table) -> str:
    quantities = (Quantity.VOLTAGE, Quantity.CURRENT, None)
    columns = [column for quantity in quantities for column in varying(table, quantity)]
    pairs = _plausible_pairs([column for column in columns if _may_be_a_reading(column)])
    if not pairs:
        return "Say which they are, by name or position: --columns V,I"
    # A count or a clock stands to the left of the readings.
    likely = min(
        pairs,
        key=lambda p: (
            _counts_rows(p.voltage),
            not _is_a_swept_curve(p),
            abs(p.current.position - p.voltage.position),
        ),
    )
    if heading_of(likely.current).quantity is Quantity.VOLTAGE:
        return (
            f"If {likely.current} is the voltage across a current sensor, say so, and how much "
            f"current one unit of it stands for: {likely.flag} --current-unit 1A"
        )
    return f"Say which they are. By their shape: {likely.flag}"

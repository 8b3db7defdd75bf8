"""Choosing voltage and current by the columns' names, or as `--columns` says."""

import re

from pvpeak.curves.columns.headings import Quantity, Rank, heading_of
from pvpeak.curves.columns.pair import (
    Pair,
    nearest_voltage,
    paired_with_nearest,
    repeats,
    varying,
    without_upside_down,
)
from pvpeak.curves.columns.unnamed import pairs_by_shape
from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Column, Table
from pvpeak.tables.names import words
from pvpeak.text import quoted

# These may mark a set point or a monitor. They are also what a study calls its samples.
_SAMPLE_NAME = re.compile(r"\b([vuij]?ref|reference|control|target)\b")


def names_both(table: Table) -> bool:
    """Whether the table has a heading for a voltage, and one for a current."""
    quantities = {heading_of(column).quantity for column in table.columns}
    return {Quantity.VOLTAGE, Quantity.CURRENT} <= quantities


def find_pairs(table: Table, requested: str | None, remarks: Remarks) -> list[Pair]:
    """Return the voltage and current of each curve that stands side by side in `table`."""
    if requested:
        return [requested_pair(table, requested)]
    if not names_both(table):
        return pairs_by_shape(table, remarks)
    voltages, currents = varying(table, Quantity.VOLTAGE), varying(table, Quantity.CURRENT)
    if not voltages or not currents:
        raise InputError(
            f"The {'current' if voltages else 'voltage'} in {table.source} ({table.place}) is "
            "missing or never changes. Check the wiring and the light, or give other columns with "
            "--columns V,I.",
            code="never-changes",
        )
    samples = _columns_of_samples(voltages, currents)
    voltages = _best_ranked(voltages, samples)
    currents = _of_one_kind(_best_ranked(currents, samples))
    if len(currents) == 1 and len(voltages) > 1:
        return [_best_voltage(voltages, currents[0], remarks)]
    return without_upside_down(paired_with_nearest(voltages, currents), remarks)


def first_pair(table: Table, remarks: Remarks) -> Pair:
    """Return the first voltage and the first current, even if they never change."""
    if not names_both(table):
        return pairs_by_shape(table, remarks)[0]
    first = {heading_of(column).quantity: column for column in reversed(table.columns)}
    return Pair(first[Quantity.VOLTAGE], first[Quantity.CURRENT])


def requested_pair(table: Table, wanted: str) -> Pair:
    """Return the columns that `--columns` gives, by name or by position."""
    commas = [match.start() for match in re.finditer(",", wanted)]
    if not commas:
        raise InputError(
            "--columns takes two columns, voltage then current: --columns 2,3", code="bad-option"
        )
    for comma in commas:  # a name may have a comma in it
        voltage, current = table.find(wanted[:comma]), table.find(wanted[comma + 1 :])
        if voltage and current and voltage is not current:
            return Pair(voltage, current)
    raise InputError(
        f"--columns {quoted(wanted)} does not pick out two columns of numbers in {table.source}. "
        f"Give the positions of two of these: {table.inventory}.",
        code="no-such-column",
    )


def _columns_of_samples(voltages: list[Column], currents: list[Column]) -> set[Column]:
    """Return the columns with a name such as "control" that make a curve of their own."""
    samples: set[Column] = set()
    for current in filter(_may_name_a_sample, currents):
        voltage = nearest_voltage(current, voltages, currents)
        if Pair(voltage, current).is_plausible():
            samples.update(filter(_may_name_a_sample, (voltage, current)))
    return samples


def _may_name_a_sample(column: Column) -> bool:
    return bool(_SAMPLE_NAME.search(words(column.name)))


def _best_ranked(columns: list[Column], samples: set[Column]) -> list[Column]:
    ranks = {c: Rank.PLAIN if c in samples else heading_of(c).rank for c in columns}
    best = min(ranks.values())
    return [column for column in columns if ranks[column] == best]


def _of_one_kind(currents: list[Column]) -> list[Column]:
    """A file may give each curve as a current and as a density. Prefer the one with a unit."""
    best = max(map(heading_of, currents), key=lambda h: (h.unit is not None, not h.is_density))
    return [column for column in currents if heading_of(column).is_density == best.is_density]


def _best_voltage(voltages: list[Column], current: Column, remarks: Remarks) -> Pair:
    pairs = [Pair(voltage, current) for voltage in voltages]
    first, *others = [pair for pair in pairs if pair.is_plausible()] or pairs
    if rivals := [other for other in others if not repeats(first.voltage, other.voltage)]:
        remarks.warn(
            "columns-guessed",
            f"The voltage could be {first.voltage}, which was taken, or {rivals[0].voltage}. "
            f"For that, give {rivals[0].flag}.",
        )
    return first

"""A voltage column and a current column, and ways to test that they belong together."""

from dataclasses import dataclass

import numpy as np

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.outliers import remove_outliers
from pvpeak.curves.remarks import Remarks
from pvpeak.curves.shape import MIN_POINTS, Outline, outline, signs
from pvpeak.tables import Column, Floats, Table
from pvpeak.text import listed


@dataclass(frozen=True, eq=False)
class Pair:
    voltage: Column
    current: Column

    @property
    def flag(self) -> str:
        return f"--columns {self.voltage.position},{self.current.position}"

    def swapped(self) -> "Pair":
        return Pair(self.current, self.voltage)

    def values(self) -> tuple[Floats, Floats]:
        """Return the numbers of the rows that have both."""
        both = np.isfinite(self.voltage.values) & np.isfinite(self.current.values)
        return self.voltage.values[both], self.current.values[both]

    def outline(self) -> Outline | None:
        """Return the curve's landmarks, as they would be if this pair were taken."""
        voltage, current = self.values()
        if voltage.size < MIN_POINTS:
            return None
        voltage_sign, current_sign = signs(voltage, current)
        voltage, current, _ = remove_outliers(voltage_sign * voltage, current_sign * current)
        return outline(voltage, current)

    def is_upside_down_beside(self, other: "Pair") -> bool:
        """Whether this makes a curve only with the opposite sign of a voltage that both share."""
        if self.voltage is not other.voltage or self.outline() is None:
            return False
        return signs(*self.values())[0] != signs(*other.values())[0]

    def is_plausible(self) -> bool:
        shape = self.outline()
        return shape is not None and shape.is_plausible and shape.has_knee

    def power_ratio(self, power: Column) -> float | None:
        """Return `power` over V·I as they are written, or None if it is not in proportion."""
        product = abs(self.voltage.values * self.current.values)
        # Some programs write no power outside the power quadrant.
        known = np.isfinite(product) & (abs(power.values) > 0)
        if not known.any():
            return None
        large = known & (product > 0.2 * np.quantile(product[known], 0.8))
        ratios = abs(power.values[large]) / product[large]
        if ratios.size < 3:
            return None
        usual = float(np.median(ratios))
        return usual if np.quantile(abs(ratios - usual), 0.8) < 0.05 * usual else None


def varying(table: Table, quantity: Quantity | None) -> list[Column]:
    """Return the columns of `quantity` that could be part of a sweep."""
    return [
        column
        for column in table.columns
        if heading_of(column).quantity is quantity
        and column.count >= MIN_POINTS
        and np.nanmax(column.values) > np.nanmin(column.values)
    ]


def paired_with_nearest(voltages: list[Column], currents: list[Column]) -> list[Pair]:
    """Give each current its own voltage, or the one that it shares with its neighbours."""
    if len(voltages) == len(currents):
        return [Pair(*columns) for columns in zip(voltages, currents, strict=True)]
    pairs: list[Pair] = []
    for current in currents:
        voltage = nearest_voltage(current, voltages, currents)
        if not (pairs and pairs[-1].voltage is voltage and repeats(current, pairs[-1].current)):
            pairs.append(Pair(voltage, current))
    return pairs


def nearest_voltage(current: Column, voltages: list[Column], currents: list[Column]) -> Column:
    """Return the nearest on the side where the table puts its voltages."""
    voltage_comes_first = voltages[0].position < currents[0].position

    def distance(voltage: Column) -> tuple[bool, int]:
        gap = current.position - voltage.position
        is_on_the_wrong_side = (gap > 0) != voltage_comes_first
        return is_on_the_wrong_side, abs(gap)

    return min(voltages, key=distance)


def without_upside_down(pairs: list[Pair], remarks: Remarks) -> list[Pair]:
    """Leave out sweeps that were saved in the order measured, beside another's voltages."""
    if len({pair.voltage for pair in pairs}) == len(pairs):
        return pairs
    widest = max(pairs, key=lambda pair: shape.v_oc if (shape := pair.outline()) else 0)
    upside_down = [pair for pair in pairs if pair.is_upside_down_beside(widest)]
    if upside_down:
        names = listed((str(pair.current) for pair in upside_down), most=6)
        remarks.warn(
            "columns-passed-over",
            f"Not read, as their rows run against those of {widest.voltage}: {names}. If they are "
            "sweeps in the other direction, give them a voltage column of their own.",
        )
    return [pair for pair in pairs if pair not in upside_down]


def repeats(column: Column, other: Column) -> bool:
    """Whether two columns are one reading, perhaps in other units or with the other sign."""
    unit, other_unit = heading_of(column).unit, heading_of(other).unit
    ratio = unit.scale / other_unit.scale if unit and other_unit else 1.0
    first, second = abs(column.values) * ratio, abs(other.values)
    return bool(np.allclose(first, second, rtol=0, atol=1e-3 * np.nanmax(second), equal_nan=True))

"""Charge set points for each chemistry, and a user's changes to them."""

from dataclasses import dataclass
from itertools import pairwise

from pvpeak.errors import InputError


@dataclass(frozen=True)
class Chemistry:
    """Volts per cell at 25 °C, as Libre Solar's charge controllers use them."""

    absorption_v: float
    float_v: float  # 0: charging stops when the battery is full
    recharge_v: float
    max_v: float
    min_v: float
    cutoff_c: float  # absorption ends below this current, in capacities per hour


CHEMISTRIES = {
    "flooded": Chemistry(2.40, 2.35, 2.20, 2.45, 1.60, 0.04),
    "agm": Chemistry(2.40, 2.30, 2.20, 2.45, 1.60, 0.04),
    "lifepo4": Chemistry(3.55, 0.0, 3.35, 3.60, 2.00, 0.1),
    "li-ion": Chemistry(4.20, 0.0, 3.90, 4.25, 2.50, 0.1),
}


@dataclass(frozen=True)
class Battery:
    """A battery to charge. Voltages are the whole pack's; None takes the chemistry's."""

    chemistry: str
    cells: int
    capacity_ah: float
    absorption_v: float | None = None
    float_v: float | None = None
    recharge_v: float | None = None
    max_v: float | None = None
    charge_a: float | None = None

    def __post_init__(self) -> None:
        if self.chemistry not in CHEMISTRIES:
            known = ", ".join(CHEMISTRIES)
            raise InputError(f"The battery chemistry {self.chemistry!r} is not one of {known}.")
        if self.cells < 1 or self.capacity_ah <= 0:
            raise InputError("The battery's cells and capacity_ah must be above 0.")
        points = self.to_board()
        ceiling_v = 1.1 * self.cells * CHEMISTRIES[self.chemistry].max_v
        if points["max_mv"] > 1000 * ceiling_v:
            raise InputError(
                f"The battery's max_v is far above what {self.cells} {self.chemistry} cells bear. "
                f"Check cells, or keep max_v under {ceiling_v:.1f} V."
            )
        check_set_points(points)

    def to_board(self) -> dict[str, int]:
        cell = CHEMISTRIES[self.chemistry]

        def millivolts(given: float | None, per_cell: float) -> int:
            return round(1000 * (self.cells * per_cell if given is None else given))

        return {
            "absorption_mv": millivolts(self.absorption_v, cell.absorption_v),
            "float_mv": millivolts(self.float_v, cell.float_v),
            "recharge_mv": millivolts(self.recharge_v, cell.recharge_v),
            "max_mv": millivolts(self.max_v, cell.max_v),
            "min_mv": millivolts(None, cell.min_v),
            "charge_ma": round(
                1000 * (self.capacity_ah if self.charge_a is None else self.charge_a)
            ),
            "cutoff_ma": round(1000 * self.capacity_ah * cell.cutoff_c),
        }


def check_set_points(points: dict[str, int]) -> None:
    """Refuse set points, in the board's units, that are out of order."""
    names = ["min", "recharge", "float", "absorption", "max"]
    if points["float_mv"] == 0:
        names.remove("float")
    for lower, upper in pairwise(names):
        low, high = points[f"{lower}_mv"], points[f"{upper}_mv"]
        if low > high or (low == high and lower != "float"):
            raise InputError(
                f"The battery's {lower} voltage ({low / 1000:g} V) must be below "
                f"its {upper} voltage ({high / 1000:g} V)."
            )
    if not 1 <= points["charge_ma"] <= 1_000_000:
        raise InputError("The battery's charge current must be from 0.001 to 1000 A.")

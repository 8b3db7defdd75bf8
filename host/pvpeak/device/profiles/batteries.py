"""What each chemistry needs of a charger, and the pack that a profile describes."""

from dataclasses import dataclass, replace
from itertools import pairwise

from pvpeak.errors import InputError, check_between

_WAKE_C = 0.05  # the current that wakes a pack, in capacities per hour
_WAKE_S = 60
_FAR_ABOVE = 1.1  # times the chemistry's highest voltage: more likely a wrong count of cells


@dataclass(frozen=True)
class Chemistry:
    """Volts are per cell at 25 °C, and currents in capacities per hour.

    The charge voltages and the cut-off are those of Libre Solar's charge controllers.
    """

    absorption_v: float
    float_v: float  # 0: charging stops when the battery is full
    recharge_v: float
    max_v: float
    min_v: float
    cutoff_c: float  # absorption ends below this current
    usual_c: float  # makers seldom advise charging faster
    most_c: float  # no ordinary cell bears more
    absorption_s: int  # the longest time at the absorption voltage
    hold_percent: int  # where a full pack is held, of the way from recharge to absorption
    min_temp_c: int  # for charging
    max_temp_c: int
    mv_per_k: int  # how the charge voltages follow the temperature
    load_off_v: float
    load_on_v: float


_AGM = Chemistry(
    absorption_v=2.40,
    float_v=2.30,
    recharge_v=2.20,
    max_v=2.45,
    min_v=1.60,
    cutoff_c=0.04,
    usual_c=0.3,
    most_c=1.0,
    absorption_s=7200,
    hold_percent=50,
    min_temp_c=-20,
    max_temp_c=50,
    mv_per_k=-3,
    load_off_v=1.95,
    load_on_v=2.10,
)
_LIFEPO4 = Chemistry(
    absorption_v=3.55,
    float_v=0.0,
    recharge_v=3.35,
    max_v=3.60,
    min_v=2.00,
    cutoff_c=0.1,
    usual_c=1.0,
    most_c=2.0,
    absorption_s=1500,
    hold_percent=50,
    min_temp_c=0,
    max_temp_c=50,
    mv_per_k=0,
    load_off_v=3.00,
    load_on_v=3.25,
)
_LI_ION = replace(
    _LIFEPO4,
    absorption_v=4.20,
    recharge_v=3.90,
    max_v=4.25,
    min_v=2.50,
    hold_percent=10,
    load_off_v=3.30,
    load_on_v=3.60,
)
CHEMISTRIES = {
    "flooded": replace(_AGM, float_v=2.35),
    "agm": _AGM,
    "lifepo4": _LIFEPO4,
    "li-ion": _LI_ION,
}


@dataclass(frozen=True)
class BatteryPack:
    """A profile's [battery]. Voltages are the whole pack's; None takes the chemistry's value."""

    chemistry: str
    cells: int
    capacity_ah: float
    absorption_v: float | None = None
    float_v: float | None = None
    recharge_v: float | None = None
    max_v: float | None = None
    charge_a: float | None = None
    absorption_s: float | None = None
    min_temp_c: float | None = None
    max_temp_c: float | None = None
    wake: bool = False  # try a small current into a pack whose protection has cut it off

    def __post_init__(self) -> None:
        if self.chemistry not in CHEMISTRIES:
            known = ", ".join(CHEMISTRIES)
            raise InputError(f"The battery chemistry {self.chemistry!r} is not one of {known}.")
        if self.cells < 1 or self.capacity_ah <= 0:
            raise InputError("The battery's cells and capacity_ah must be above 0.")
        points = self.to_board()
        ceiling_v = _FAR_ABOVE * self.cells * self.cell.max_v
        if points["max_mv"] > 1000 * ceiling_v:
            raise InputError(
                f"The battery's max_v is far above what {self.cells} {self.chemistry} cells bear. "
                f"Check cells, or keep max_v under {ceiling_v:.1f} V."
            )
        check_set_points(points)
        rules = self.charging()
        check_between("absorption_s", rules["absorption_s"], 60, 36_000)
        check_between("min_temp_c", rules["min_c"], -40, 20)
        check_between("max_temp_c", rules["max_c"], 30, 70)

    @property
    def cell(self) -> Chemistry:
        return CHEMISTRIES[self.chemistry]

    def millivolts(self, given_v: float | None, cell_v: float) -> int:
        """Return a voltage of the whole pack: the one given, or else that of all its cells."""
        return round(1000 * _given_or(given_v, self.cells * cell_v))

    def to_board(self) -> dict[str, int]:
        """Return the set points. A board tells one battery from another by exactly these."""
        cell = self.cell
        return {
            "absorption_mv": self.millivolts(self.absorption_v, cell.absorption_v),
            "float_mv": self.millivolts(self.float_v, cell.float_v),
            "recharge_mv": self.millivolts(self.recharge_v, cell.recharge_v),
            "max_mv": self.millivolts(self.max_v, cell.max_v),
            "min_mv": self.millivolts(None, cell.min_v),
            "charge_ma": round(1000 * _given_or(self.charge_a, self.capacity_ah)),
            "cutoff_ma": round(1000 * self.capacity_ah * cell.cutoff_c),
        }

    def charging(self) -> dict[str, int]:
        """Return the rules for charging that only the profile can change."""
        cell = self.cell
        wake_ma = max(1, round(1000 * _WAKE_C * self.capacity_ah))
        return {
            "absorption_s": round(_given_or(self.absorption_s, cell.absorption_s)),
            "hold_percent": cell.hold_percent,
            "min_c": round(_given_or(self.min_temp_c, cell.min_temp_c)),
            "max_c": round(_given_or(self.max_temp_c, cell.max_temp_c)),
            "mv_per_k": self.cells * cell.mv_per_k,
            "wake_ma": min(wake_ma, self.to_board()["charge_ma"]) if self.wake else 0,
            "wake_s": _WAKE_S,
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
                f"its {upper} voltage ({high / 1000:g} V).",
                code="set-points-order",
            )
    if not 1 <= points["charge_ma"] <= 1_000_000:
        message = "The battery's charge current must be from 0.001 to 1000 A."
        raise InputError(message, code="out-of-range")


def _given_or(given: float | None, default: float) -> float:
    return default if given is None else given

"""The range that each quantity may take, wherever it comes from: a flag, a file or a call."""

from collections.abc import Collection
from numbers import Real
from typing import NamedTuple, TypeVar

from pvpeak.errors import InputError

Name = TypeVar("Name", bound=str)


class Range(NamedTuple):
    low: float
    high: float
    unit: str = ""
    whole: bool = False

    def check(self, name: str, value: object) -> None:
        """Refuse anything but a number in this range. NaN is in no range."""
        if isinstance(value, Real) and not isinstance(value, bool):
            inside = self.low <= value <= self.high  # type: ignore[operator]
            if inside and not (self.whole and value % 1):
                return
        kind = "a whole number" if self.whole else "a number"
        span = f"from {_limit(self.low)} to {_limit(self.high)} {self.unit}".strip()
        raise InputError(f"{name} must be {kind} {span}, not {_shown(value)}.", code="out-of-range")


# Wide enough for any real device; narrow enough to catch kelvin, and to keep the arithmetic finite.
_CONDITIONS = {
    "cells_in_series": ("The number of cells in series", Range(1, 10_000, whole=True)),
    "cells_in_parallel": ("The number of cells in parallel", Range(1, 10_000, whole=True)),
    "temp_cell": ("The cell temperature", Range(-200, 250, "°C")),
    "irradiance": ("The irradiance", Range(0, 5e6, "W/m²")),
    "alpha_sc": ("The temperature coefficient of Isc", Range(-1e3, 1e3, "A/K")),
    "beta_voc": ("The temperature coefficient of Voc", Range(-1e3, 1e3, "V/K")),
}

PARAMETER_RANGES = {
    "photocurrent": Range(0, 1e12, "A"),
    "saturation_current": Range(1e-200, 1e12, "A"),
    "resistance_series": Range(0, 1e20, "Ω"),
    "resistance_shunt": Range(1e-20, 1e300, "Ω"),
    "nNsVth": Range(1e-12, 1e12, "V"),
    "saturation_current_2": Range(0, 1e12, "A"),
    "nNsVth_2": Range(1e-12, 1e12, "V"),
}


def check_conditions(**conditions: object) -> None:
    """Refuse a condition that is out of range. None means unknown, and passes."""
    for name, value in conditions.items():
        if value is not None:
            label, allowed = _CONDITIONS[name]
            allowed.check(label, value)


def check_lit(irradiance: float | None) -> None:
    """Refuse darkness as the condition under which a panel delivered power."""
    if irradiance == 0:
        raise InputError(
            "No panel delivers power at 0 W/m². Check the irradiance.", code="no-light"
        )


def check_seed(seed: object) -> None:
    Range(0, 2**128, whole=True).check("The seed", seed)


def one_of(what: str, value: object, choices: Collection[Name]) -> Name:
    """Return the choice that equals `value`, or refuse it and list the choices."""
    for choice in choices:
        if choice == value:
            return choice
    raise InputError(
        f"There is no {what} {_shown(value)}. Choose from: {', '.join(choices)}.",
        code="unknown-name",
    )


def _limit(value: float) -> str:
    return f"{value:,.8g}"


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return (repr(value) if isinstance(value, str) else str(value))[:40]

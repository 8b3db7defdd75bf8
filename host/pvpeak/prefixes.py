"""Units with the prefix that suits a value, for tables and plots alike."""

import math
from dataclasses import dataclass

_PREFIXES = {-4: "p", -3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M"}


@dataclass(frozen=True)
class PrefixedUnit:
    """A unit with a prefix. Multiply an SI value by `factor` to express it in this unit."""

    factor: float
    name: str

    @classmethod
    def suiting(cls, largest: float, si_name: str) -> "PrefixedUnit":
        """Return the unit in which `largest` is from 0.5 to 500: µA for an indoor cell."""
        if not 0 < abs(largest) < math.inf:
            return cls(1.0, si_name)
        thousands = math.floor(math.log10(2 * abs(largest)) / 3)
        thousands = min(max(thousands, min(_PREFIXES)), max(_PREFIXES))
        return cls(1000.0**-thousands, _PREFIXES[thousands] + si_name)

    def text(self, si_value: float, digits: int = 4) -> str:
        return f"{si_value * self.factor:z.{digits}g} {self.name}"

"""A measured I-V curve, and how it was read."""

from dataclasses import dataclass, replace

import numpy as np

from pvpeak.errors import Notice
from pvpeak.tables import Floats
from pvpeak.text import counted

FORWARD, REVERSE = "forward", "reverse"  # towards open circuit, and away from it


def delivered_power(voltage: Floats, current: Floats) -> Floats:
    """Return each point's power in W, which is 0 outside the power quadrant."""
    return np.maximum(voltage, 0) * np.maximum(current, 0)


@dataclass(frozen=True, eq=False)
class LeftOut:
    """Points of a sweep that are no part of its curve."""

    reason: str
    voltage: Floats
    current: Floats

    @property
    def note(self) -> Notice:
        return Notice(f"Left out: {self}", "points-left-out")

    def __str__(self) -> str:
        return f"{counted(self.voltage.size, 'point')} {self.reason}"


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """Points in the file's order: volts, and amperes that are positive when power is delivered."""

    voltage: Floats
    current: Floats
    per_cm2: bool = False  # the file gave a density and no area, so the current is in A/cm²
    sweep: int = 1  # its number in the file
    label: str = ""  # tells it from the file's other sweeps
    direction: str = ""  # "forward", "reverse", or "" if its points are in no order
    lit: bool = True  # it delivers power
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[Notice, ...] = ()  # what was taken from the file
    warnings: tuple[Notice, ...] = ()  # what may have been misread
    file: str = ""
    parts: tuple["Curve", ...] = ()  # the sweeps that were joined to make it, if any
    # The conditions of the measurement, where the file gives them.
    time: str | None = None  # as it is written
    irradiance: float | None = None  # W/m²
    temp_cell: float | None = None  # °C

    @property
    def power_max(self) -> float:
        """The largest measured V·I, in watts."""
        return float(delivered_power(self.voltage, self.current).max(initial=0))

    def in_power_quadrant(self) -> "Curve":
        """Return the curve without its points of negative voltage or negative current."""
        inside = (self.voltage >= 0) & (self.current >= 0)
        if inside.all():
            return self
        outside = LeftOut(
            "outside the power quadrant", self.voltage[~inside], self.current[~inside]
        )
        return replace(
            self,
            voltage=self.voltage[inside],
            current=self.current[inside],
            left_out=(*self.left_out, outside),
            notes=(*self.notes, outside.note),
            parts=tuple(part.in_power_quadrant() for part in self.parts),
        )

    def summary(self) -> dict[str, object]:
        """Return how the curve was read: what `fit --json` gives as "input"."""
        conditions = {"time": self.time, "irradiance": self.irradiance, "temp_cell": self.temp_cell}
        return {
            "file": self.file,
            "sweep": self.sweep,
            "direction": self.direction,
            "per_cm2": self.per_cm2,
            **{key: value for key, value in conditions.items() if value is not None},
            "points_left_out": sum(points.voltage.size for points in self.left_out),
            "notes": list(self.notes),
        }

    def to_dict(self) -> dict[str, object]:
        """Return one of the "sweeps" that `pvpeak read --json` prints."""
        return {
            **self.summary(),
            "warnings": list(self.warnings),
            "voltage": self.voltage.tolist(),
            "current": self.current.tolist(),
        }

    def __str__(self) -> str:
        power = f"{self.power_max:.4g} W{'/cm²' if self.per_cm2 else ''}"
        parts = [counted(self.voltage.size, "point"), f"peak {power}" if self.lit else "no power"]
        if self.irradiance is not None:
            parts.append(f"{self.irradiance:.4g} W/m²")
        if self.temp_cell is not None:
            parts.append(f"{self.temp_cell:.1f} °C")
        if self.warnings:
            parts.append(counted(len(self.warnings), "warning"))
        return f"{self.label or self.file or 'curve'}: {', '.join(parts)}"

    def __repr__(self) -> str:
        return f"<Curve {self}>"

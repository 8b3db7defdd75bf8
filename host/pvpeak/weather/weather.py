"""Light and air temperature against time."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence

import numpy as np

from pvpeak.errors import Notice
from pvpeak.tables import Floats
from pvpeak.text import counted, duration

USUAL_AIR_C = 20.0


class Weather:
    """Rows, with straight lines between them. Before the first and after the last, those hold.

    For weather that was read from a file, `notes` say what was taken and what was repaired, and
    `warnings` what may have been misread.
    """

    def __init__(
        self,
        times_s: Iterable[float],
        lights: Iterable[Iterable[float]],
        air_c: Iterable[float] | None = None,
        *,
        notes: Iterable[Notice] = (),
        warnings: Iterable[Notice] = (),
    ) -> None:
        """`lights` has one column in W/m² for the whole panel, or one for each substring."""
        # The simulator asks for one moment at a time, which plain arrays give faster than NumPy's.
        self._times = array("d", times_s)
        self._lights = [array("d", column) for column in lights]
        self._air = array("d", [USUAL_AIR_C] * len(self._times) if air_c is None else air_c)
        self._row = 0
        self.notes = tuple(notes)
        self.warnings = tuple(warnings)

    @classmethod
    def through(cls, rows: Iterable[Sequence[float]]) -> "Weather":
        """Return the weather through rows of (time, light, ...)."""
        times, *lights = zip(*rows, strict=True)
        return cls(times, lights)

    @property
    def time_s(self) -> Floats:
        """Each row's time, in seconds from the first."""
        return np.array(self._times)

    @property
    def irradiance(self) -> Floats:
        """Each row's light in W/m². Under shade, each row has a value for each substring."""
        return np.array(self._lights[0]) if self.columns == 1 else np.column_stack(self._lights)

    @property
    def temp_air(self) -> Floats:
        """Each row's air temperature in °C, which is 20 if none was given."""
        return np.array(self._air)

    @property
    def duration_s(self) -> float:
        return self._times[-1]

    @property
    def columns(self) -> int:
        return len(self._lights)

    @property
    def is_dark(self) -> bool:
        return not any(map(any, self._lights))

    def at(self, time_s: float) -> tuple[list[float], float]:
        """Return each column's light and the air's temperature."""
        times, row = self._times, self._row
        start, end = times[row], times[row + 1]
        if not start <= time_s <= end:  # it mostly is, as time runs on in small steps
            row = self._row = bisect_left(times, time_s, 1, len(times) - 1) - 1
            start, end = times[row], times[row + 1]
        if time_s <= start:
            share = 0.0
        elif time_s >= end:
            share = 1.0
        else:
            share = (time_s - start) / (end - start)
        air = self._air
        return (
            [light[row] + share * (light[row + 1] - light[row]) for light in self._lights],
            air[row] + share * (air[row + 1] - air[row]),
        )

    def first(self, seconds: float) -> "Weather":
        """Return the weather's beginning, or all of it held at the end to make up the time."""
        kept = bisect_left(self._times, seconds)
        lights, air = self.at(seconds)
        return Weather(
            [*self._times[:kept], seconds],
            [[*old[:kept], last] for old, last in zip(self._lights, lights, strict=True)],
            [*self._air[:kept], air],
            notes=self.notes,
            warnings=self.warnings,
        )

    def to_dict(self) -> dict[str, object]:
        """Return the weather as lists, ready for JSON."""
        return {
            "time_s": self.time_s.tolist(),
            "irradiance": self.irradiance.tolist(),
            "temp_air": self.temp_air.tolist(),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        summary = (
            f"Weather for {duration(self.duration_s)}, in {counted(len(self._times), 'row')}: "
            f"light up to {max(map(max, self._lights)):,.0f} W/m², "
            f"air from {min(self._air):.1f} to {max(self._air):.1f} °C"
        )
        return "\n".join([summary, *(f"Warning: {warning}" for warning in self.warnings)])


def steady(irradiance: float, seconds: float = 600.0, air_c: float = USUAL_AIR_C) -> Weather:
    return Weather([0.0, seconds], [[irradiance, irradiance]], [air_c, air_c])

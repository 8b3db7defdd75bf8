"""Light and air temperature against time."""

from array import array
from collections.abc import Iterable, Sequence

USUAL_AIR_C = 20.0


class Weather:
    """Rows, with straight lines between them. Before the first and after the last, those hold."""

    def __init__(
        self,
        times_s: Iterable[float],
        lights: Iterable[Iterable[float]],
        air_c: Iterable[float] | None = None,
    ) -> None:
        """`lights` has one column in W/m² for the whole panel, or one for each substring."""
        self._times = array("d", times_s)
        self._lights = [array("d", column) for column in lights]
        self._air = array("d", [USUAL_AIR_C] * len(self._times) if air_c is None else air_c)
        self._row = 0

    @classmethod
    def through(cls, rows: Iterable[Sequence[float]]) -> "Weather":
        """Return the weather through rows of (time, light, ...)."""
        times, *lights = zip(*rows, strict=True)
        return cls(times, lights)

    @property
    def duration_s(self) -> float:
        return self._times[-1]

    @property
    def columns(self) -> int:
        return len(self._lights)

    @property
    def is_dark(self) -> bool:
        return not any(map(any, self._lights))

    def first(self, seconds: float) -> "Weather":
        """Return the weather's beginning, or all of it held at the end to make up the time."""
        kept = sum(time < seconds for time in self._times)
        lights, air = self.at(seconds)
        columns = [[*old[:kept], new] for old, new in zip(self._lights, lights, strict=True)]
        return Weather([*self._times[:kept], seconds], columns, [*self._air[:kept], air])

    def at(self, time_s: float) -> tuple[list[float], float]:
        """Return each column's light and the air's temperature. Fastest when time runs forward."""
        times = self._times
        row = self._row if time_s >= times[self._row] else 0
        while row < len(times) - 2 and times[row + 1] < time_s:
            row += 1
        self._row = row
        start, end = times[row], times[row + 1]
        part = (
            0.0 if time_s <= start else 1.0 if time_s >= end else (time_s - start) / (end - start)
        )
        air = self._air
        return (
            [light[row] + part * (light[row + 1] - light[row]) for light in self._lights],
            air[row] + part * (air[row + 1] - air[row]),
        )


def steady(irradiance: float, seconds: float = 600.0, air_c: float = USUAL_AIR_C) -> Weather:
    return Weather([0.0, seconds], [[irradiance, irradiance]], [air_c, air_c])

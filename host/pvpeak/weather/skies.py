"""The built-in weather, and weather from a file.

A sky is one or more stretches of weather. Each is run by itself, and the sky's efficiency is their
weighted mean, as in EN 50530. The tests follow published descriptions of that standard, not its
text.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from os import PathLike
from pathlib import Path

from pvpeak.errors import InputError, Notice
from pvpeak.tables import Readable
from pvpeak.text import duration, quoted
from pvpeak.weather.reader import read_weather
from pvpeak.weather.weather import Weather, steady

SHORTEST_S, LONGEST_S = 0.05, 400 * 86400.0  # from one control step

EUROPEAN_WEIGHTS = {50: 0.03, 100: 0.06, 200: 0.13, 300: 0.10, 500: 0.48, 1000: 0.20}
# Each slope in W/m² a second, and how often it is repeated.
_LOW_RAMPS = {0.5: 2, 1: 2, 2: 3, 3: 4, 5: 6, 7: 8, 10: 10, 14: 10, 20: 10, 30: 10, 50: 10}
_HIGH_RAMPS = dict.fromkeys((10.0, 14.0, 20.0, 30.0, 50.0, 100.0), 10)
_DWELL_S = 10.0
# With three substrings these put the global peak on each step in turn, twice over.
_SHADE_PATTERNS = (
    (1000, 1000, 1000),
    (1000, 900, 300),
    (1000, 250, 150),
    (900, 800, 700),
    (200, 850, 200),
    (700, 150, 600),
    (500, 450, 550),
)
_PATTERN_S = 300.0


@dataclass(frozen=True)
class Stretch:
    weather: Weather
    weight: float = 1.0


@dataclass(frozen=True)
class Sky:
    name: str
    stretches: tuple[Stretch, ...]
    notes: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()
    whole: "Sky | None" = None  # the sky that this is only the beginning of

    def first(self, seconds: float) -> "Sky":
        """Return the sky with each stretch cut off after this long."""
        stretches = [
            replace(part, weather=part.weather.first(min(seconds, part.weather.duration_s)))
            for part in self.stretches
        ]
        return replace(self, stretches=tuple(stretches), whole=self.whole or self)

    def check_light(self) -> None:
        """Refuse a sky that is dark throughout, as there would be nothing to score."""
        if not all(part.weather.is_dark for part in self.stretches):
            return
        weather = (self.whole or self).stretches[0].weather
        if weather.is_dark:
            raise InputError(
                f"The panel gets no light in {self.name} during the time simulated, so there is "
                "nothing to score. Simulate a time that has some daylight.",
                code="no-light",
            )
        is_lit = weather.irradiance.reshape(-1, weather.columns).any(axis=1)
        dawn_s = weather.time_s[is_lit.argmax() - 1]
        raise InputError(
            f"The light in {self.name} begins after {duration(dawn_s)}, which is later than "
            "--duration ends. Give a longer --duration, or a later --start.",
            code="ends-before-dawn",
        )


def ramp(low: float, high: float, slope: float, repeats: int) -> Weather:
    climb = (high - low) / slope
    rows = [(0.0, low)]
    for _ in range(repeats):
        for seconds, light in ((climb, high), (_DWELL_S, high), (climb, low), (_DWELL_S, low)):
            rows.append((rows[-1][0] + seconds, light))
    return Weather.through(rows)


def clouds(seed: int, seconds: float = 900.0) -> Weather:
    """Return broken cloud: it opens clear, then sun and shadow alternate, each a little uneven."""
    draw = random.Random(seed)
    rows = [(0.0, 900.0), (12.0, 900.0)]
    shadow = True
    while rows[-1][0] < seconds:
        level = draw.uniform(180, 480) if shadow else draw.uniform(820, 1050)
        rows.append((rows[-1][0] + draw.uniform(5, 15), level))
        for _ in range(draw.randint(2, 14)):
            rows.append((rows[-1][0] + 2, level * draw.uniform(0.95, 1.05)))
        shadow = not shadow
    return Weather.through(rows).first(seconds)


def shade(substrings: int) -> Weather:
    """Return patterns of shade that each last five minutes, and change in a second."""
    rows = []
    for index, pattern in enumerate(_SHADE_PATTERNS):
        lights = [pattern[place % 3] for place in range(substrings)]
        start = index * _PATTERN_S
        rows += [(start + 1 if index else 0.0, *lights), (start + _PATTERN_S, *lights)]
    return Weather.through(rows)


def _ramps(low: float, high: float, slopes: dict[float, int]) -> list[Stretch]:
    return [Stretch(ramp(low, high, slope, repeats)) for slope, repeats in slopes.items()]


# Each takes the seed and the panel's number of substrings.
SKIES: dict[str, Callable[[int, int], list[Stretch]]] = {
    "steady": lambda *_: [Stretch(steady(800))],
    "clouds": lambda seed, _: [Stretch(clouds(seed))],
    "shade": lambda _, substrings: [Stretch(shade(substrings))],
    "static": lambda *_: [Stretch(steady(light), w) for light, w in EUROPEAN_WEIGHTS.items()],
    "ramps": lambda *_: [Stretch(ramp(200, 1000, 20, 4))],
    "ramps-low": lambda *_: _ramps(100, 500, _LOW_RAMPS),
    "ramps-high": lambda *_: _ramps(300, 1000, _HIGH_RAMPS),
}


def load_sky(
    weather: Readable | Weather,
    seed: int,
    substrings: int,
    *,
    irradiance_column: str | int | None = None,
    air_column: str | int | None = None,
    start: str | int | date | None = None,
    days: float | None = None,
) -> Sky:
    """Return the built-in sky of that name, or else that weather, read as `read_weather` does."""
    is_built_in = isinstance(weather, str) and weather in SKIES
    has_options = any(x is not None for x in (irradiance_column, air_column, start, days))
    if has_options and (is_built_in or isinstance(weather, Weather)):
        raise InputError(
            "--irradiance-column, --air-column, --start and --days pick from a weather file. "
            "Give one with --weather, or leave them out.",
            code="bad-option",
        )
    if isinstance(weather, str) and is_built_in:
        return Sky(weather, tuple(SKIES[weather](seed, substrings)))
    name = _name_of(weather)
    if not isinstance(weather, Weather):
        weather = read_weather(
            weather,
            irradiance_column=irradiance_column,
            air_column=air_column,
            start=start,
            days=days,
        )
    _check_for_simulation(weather, name, substrings)
    return Sky(name, (Stretch(weather),), weather.notes, weather.warnings)


def _name_of(weather: Readable | Weather) -> str:
    if not isinstance(weather, str | PathLike):
        return "the given weather"
    path = Path(weather)
    if not path.exists() and not path.suffix and weather != "-":
        raise InputError(
            f"The weather {quoted(str(weather))} is no file, nor one of {', '.join(SKIES)}.",
            code="no-such-weather",
        )
    return path.name or str(weather)


def _check_for_simulation(weather: Weather, name: str, substrings: int) -> None:
    if weather.columns not in (1, substrings):
        raise InputError(
            f"{name} gives the light on {weather.columns} substrings, but the rig's panel has "
            f"{substrings}. Set substrings under [panel] in a rig file, or try --rig shading.",
            code="bad-substrings",
        )
    if weather.duration_s > LONGEST_S:
        raise InputError(
            f"{name} spans over 400 days. Pick some of them with --start and --days, or check "
            "that its time is in seconds.",
            code="too-large",
        )
    if weather.duration_s < SHORTEST_S:
        raise InputError(
            f"{name} spans less than one control step, {SHORTEST_S:g} s. "
            "Check that its time is in seconds.",
            code="too-short",
        )

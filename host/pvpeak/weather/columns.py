"""Choosing the light and the air's temperature among a station's many sensors.

Nearly every pattern here is matched against a name's `words()`.
"""

import re
from enum import IntEnum

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.remarks import Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Column, Table
from pvpeak.tables.names import words
from pvpeak.tables.numbers import without_error_codes
from pvpeak.text import listed, quoted

LIGHT_FLAG, AIR_FLAG = "--irradiance-column", "--air-column"


class Fit(IntEnum):
    """How well a name says that its column is the one wanted."""

    NONE = 0
    UNCLEAR = 1  # only its unit says so, or it names some unknown part
    LIKELY = 2
    NAMED = 3
    IN_PLANE = 4
    OWN_NAME = 5


_STATISTIC = r"std\w*|sd|stdev|uncert\w*|flags?|source|qc|quality|err\w*|accum\w*|cumul\w*|units?"
_EXTREME = re.compile(r"\b(max|min)(imum)?\b")

# A part of the light, another band of it, light from elsewhere, or a model's.
_NOT_GLOBAL = re.compile(
    r"\b(dni|dhi|bni|bhi|g?dif\w*|g?dir\w*|beam|g[bdr]|pyrh\w*|pyrad|shaded"
    r"|chp|nip|rg \d+"  # two makes of pyrheliometer, and a colour filter
    r"|uv\w?|ir|infrared|lw\w*|long ?wave|pyrg\w*|par|photo\w*|illum\w*"
    r"|reflect\w*|albedo|net|up(welling|ward)?|sw out|rear|back|thermal"
    r"|clear\w*|clr\w*|extra\w*|etrn?|toa|terrestrial|"
    rf"{_STATISTIC})\b"
)
_IN_PLANE = re.compile(r"\b(g?poa|gti|tilt\w*|plane|inclined|g i|glob ?inc|effective)\b")
_GLOBAL = re.compile(r"\b(ghi|g?glob\w*|glo|g h|pyra(no\w*)?|sw (dwn|in)|swdown|shortwave)\b")
NOT_POWER = re.compile(r"\b(k?lux|k?lx|[uμ]mol|mv|counts?|adc)\b")
_NOT_HORIZONTAL = re.compile(r"\b(normal|tracker|tracking|vertical|north|east|south|west)\b")
# The parts of the light in the panel's plane, as PVGIS and pvlib name them.
_COMPONENTS = (
    ("gb i", "gd i", "gr i"),
    ("poa direct", "poa diffuse"),
    ("poa direct", "poa sky diffuse", "poa ground diffuse"),
)

_OWN_SUBSTRING_NAME = re.compile(r"irradiance.\d+.w.m2", re.IGNORECASE)

_NOT_AIR = re.compile(
    r"\b(t?mod\w*|t?cell\w*|celula|zell\w*|panel|t?pv|back|ptemp"  # the panel, or the logger's
    r"|\w*dew\w*|\w*wet\w*|soil|ground|water|skin|surface|sky|apparent|feels|chill|potential"
    r"|sensor|\w*logger|cr \d+|batt\w*|cpu|case|dome|box|cabinet|enclosure"
    r"|t?int|inte(rn|ri)\w*|inside|indoor|innen\w*|inverter"
    r"|pyr\w*|uv\w*|chp|cmp?|cgr|psp|pir|"  # a radiometer's own
    rf"{_STATISTIC})\b"
)
_AIR = re.compile(
    r"\b(t?air\w*|t?amb\w*|ta|t?dry\w*|2 m|out(door|side)\w*|t?ext|exte(rn|ri)\w*"
    r"|luft\w*|aussen\w*|umgebung\w*)\b|气温|気温"
)
_SAYS_NOTHING = re.compile(
    r"\b(\w*temp\w*|t|deg\w*|c|f|k|celsius|fahrenheit|kelvin|avg|mean|smp)\b"
)


def has_light(table: Table) -> bool:
    return any(heading_of(c).quantity is Quantity.IRRADIANCE and c.count for c in table.columns)


def light_columns(table: Table, wanted: str | int | None, remarks: Remarks) -> list[list[Column]]:
    """Return the light of each substring, or one for all, as the columns that add up to it."""
    if wanted is not None:
        return [[_requested(table, wanted, LIGHT_FLAG)]]
    if substrings := _substring_columns(table, remarks):
        return [[column] for column in substrings]
    ranked = _ranked({c: _light_fit(c) for c in _of(table, Quantity.IRRADIANCE)})
    best = max(ranked.values(), default=Fit.NONE)
    if best < Fit.IN_PLANE and (components := _components(table)):
        return [components]
    if not ranked:
        raise InputError(
            f"{table.source} has no column of global irradiance among {table.inventory}. Name one "
            f"with {LIGHT_FLAG}, or head it irradiance_w_m2.",
            code="no-irradiance",
        )
    taken, *others = ranked
    # Light in the panel's plane is what the panel gets, so other light is no rival to it.
    rivals = [column for column in others if best < Fit.IN_PLANE or ranked[column] == best]
    if rivals:
        _warn_of_choice("light", taken, rivals, LIGHT_FLAG, remarks)
    return [[taken]]


def air_column_of(table: Table, wanted: str | int | None, remarks: Remarks) -> Column | None:
    if wanted is not None:
        return _requested(table, wanted, AIR_FLAG)
    ranked = _ranked({c: _air_fit(c) for c in _of(table, Quantity.TEMPERATURE)})
    if not ranked:
        return None
    taken, *others = ranked
    if rivals := [column for column in others if ranked[column] == ranked[taken]]:
        _warn_of_choice("air's temperature", taken, rivals, AIR_FLAG, remarks)
    elif ranked[taken] is Fit.UNCLEAR:
        remarks.warn(
            "column-guessed",
            f"No heading names the air, and {taken} was taken for its temperature. Confirm or "
            f"correct that with {AIR_FLAG}.",
        )
    return taken


def _of(table: Table, quantity: Quantity) -> list[Column]:
    return [column for column in table.columns if heading_of(column).quantity is quantity]


def _ranked(fits: dict[Column, Fit]) -> dict[Column, Fit]:
    """Return the columns that may be the one, the best first. Of equals, the fuller comes first."""
    possible = [column for column in fits if fits[column] and column.count]
    possible.sort(key=lambda c: (fits[c], c.count > len(c.cells) / 2), reverse=True)
    return {column: fits[column] for column in possible}


def _light_fit(column: Column) -> Fit:
    name = words(column.name)
    if name == "irradiance w m 2":
        return Fit.OWN_NAME
    if _NOT_GLOBAL.search(name):
        return Fit.NONE
    if _EXTREME.search(name) or NOT_POWER.search(name) or not heading_of(column).is_named:
        return Fit.UNCLEAR
    if _is_dead(column):
        return Fit.UNCLEAR
    if _IN_PLANE.search(name):
        return Fit.IN_PLANE
    return Fit.NAMED if _GLOBAL.search(name) and not _NOT_HORIZONTAL.search(name) else Fit.LIKELY


def _is_dead(column: Column) -> bool:
    """A sensor that is not connected gives only zeros, or a code for a missing value."""
    return not (without_error_codes(column.values) > 0).any()


def _air_fit(column: Column) -> Fit:
    name = words(column.name)
    if name == "air temp c":
        return Fit.OWN_NAME
    if _NOT_AIR.search(name):
        return Fit.NONE
    if _EXTREME.search(name):
        return Fit.UNCLEAR
    if _AIR.search(name):
        return Fit.NAMED
    return Fit.UNCLEAR if re.search("[a-z]", _SAYS_NOTHING.sub("", name)) else Fit.LIKELY


def _substring_columns(table: Table, remarks: Remarks) -> list[Column]:
    numbered = sorted(
        (int(match[1]), column.position, column)
        for column in table.columns
        if (match := re.match(r"irradiance (\d{1,4})\b", words(column.name)))
    )
    numbers = [number for number, _, _ in numbered]
    columns = [column for _, _, column in numbered]
    is_own_spelling = all(_OWN_SUBSTRING_NAME.fullmatch(column.name) for column in columns)
    if numbers != list(range(1, len(numbers) + 1)):
        if not is_own_spelling:
            return []  # the numbers are those of a station's sensors
        raise InputError(
            f"{table.source} numbers its irradiance columns {listed(map(str, numbers))}. Number "
            f"them from 1, one for each substring (irradiance_1_w_m2...), or give {LIGHT_FLAG}.",
            code="bad-substrings",
        )
    if len(columns) > 1 and not is_own_spelling:
        remarks.warn(
            "column-guessed",
            f"The numbered irradiance columns were taken as the light on {len(columns)} substrings "
            f"of the panel. If they are separate sensors, choose one with {LIGHT_FLAG}.",
        )
    return columns


def _components(table: Table) -> list[Column]:
    by_name = {words(column.name).removesuffix(" w m 2"): column for column in table.columns}
    for names in _COMPONENTS:
        if all(name in by_name for name in names):
            return [by_name[name] for name in names]
    return []


def _requested(table: Table, wanted: str | int, flag: str) -> Column:
    column = table.find(str(wanted))
    if column is None:
        raise InputError(
            f"{flag} {quoted(str(wanted))} does not pick out one column of numbers in "
            f"{table.source}. Give the position of one of these: {table.inventory}.",
            code="no-such-column",
        )
    return column


def _warn_of_choice(
    what: str, taken: Column, rivals: list[Column], flag: str, remarks: Remarks
) -> None:
    remarks.warn(
        "column-guessed",
        f"The {what} was taken from {taken}. It could also be {listed(map(str, rivals), most=4)}. "
        f"Choose with {flag}, as in {flag} {rivals[0].position}.",
    )

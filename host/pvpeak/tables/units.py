"""Electrical units, in the spellings that files use."""

import re
import unicodedata
from dataclasses import dataclass

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
_PREFIX_NAMES = {
    "kilo": "k",
    "milli": "m",
    "mili": "m",
    "micro": "µ",
    "u": "µ",
    "μ": "µ",
    "nano": "n",
}
AREAS_CM2 = {"cm": 1.0, "mm": 0.01, "m": 1e4}
_CYRILLIC_UNIT = r"(?<![а-яА-Я])(?:(?:мк|м|к)?(?:Вт|В|А)(?![а-яА-Я])|[см]?м(?=\W{0,2}2))"
_CYRILLIC = str.maketrans("мкВАс", "mkVAc")
_TRANSLATIONS = (
    ("Vт", "W"),
    ("mk(?=[AVW])|微(?=[安伏])", "u"),
    ("毫(?=[安伏])", "m"),
    ("安培|(?<=[mu(/])安", "A"),
    ("伏特|(?<=[mu(/])伏", "V"),
)

# After the unit, an area may be /cm2, cm-2, _cm2, /sq.cm, or /cm with its ² lost in an encoding.
_UNIT = (
    r"(?P<prefix>kilo|mill?i|micro|nano|[kmuμnp])?(?:(?<=illi|icro)[ -]|(?<=[mμ]) (?=[va]\b))?"
    r"(?P<base>volts?|amp(?:[eè]re)?s?|watts?|[vaw])(?: ?dc)?"
    r"(?:[\s_/.*·⋅(]{0,3}(?:per[\s_]?)?(?:sq\.? ?)?"
    r"(?P<area>cm|mm(?=\W{0,4}2)|m(?=\W{0,4}2|Â|[?\ufffd])|(?<=/)m|(?<=sq)m)"
    r"(?:[-−^$*{(\\+Â]{0,4}2[$}]{0,2}|[?\ufffd])?)?(?![a-z])"
)
# Photovoltaic, ultraviolet, pascals and "not available".
_NO_UNIT = re.compile(r"\W*(?:(?i:pv|nv|uv\b|ka\b)(?<!uV)|P[aA]|pa|NA)")
_ALONE = re.compile(rf"[\[(<{{]?\s*(?:in )?{_UNIT}[\s\])>}}]*", re.IGNORECASE)
# Where a unit may stand in a column's name, from the surest place to the least sure.
_PLACES_IN_A_NAME = tuple(
    re.compile(place, re.IGNORECASE)
    for place in (
        rf"[\[({{]\s*(?:in )?{_UNIT}\s*(?:[\])}},;]|$| vs)",  # Current (mA)
        # Anywhere, if it is more than one letter: Ipv_mA_avg
        rf"(?<![a-z\d])(?=[kmuμnp]|volts?\b|amp|watt|[aw].{{0,6}}m\W{{0,3}}2|a.?cm){_UNIT}",
        rf"(?<![a-z\d]){_UNIT}(?:[\s.]*$| vs)",  # current_a
        rf"(?<=/) ?{_UNIT}",  # I/A (measured)
        rf"(?-i:(?=[mμun][AVW])){_UNIT}$",  # panelCurrentmA
    )
)


@dataclass(frozen=True)
class Unit:
    """`scale` turns a value into V, A or W (the `base`), per cm² if `per_area`."""

    symbol: str
    base: str
    scale: float
    per_area: bool = False


def plain(text: str) -> str:
    """Return `text` with full-width forms, superscripts and units of other scripts made Latin."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(_CYRILLIC_UNIT, lambda unit: unit[0].translate(_CYRILLIC), text)
    for pattern, replacement in _TRANSLATIONS:
        text = re.sub(pattern, replacement, text)
    return text


def _unit_from(match: re.Match[str]) -> Unit | None:
    """Return the unit in a match of `_UNIT`."""
    if _NO_UNIT.match(match[0]):
        return None
    prefix = (match["prefix"] or "").lower()
    prefix = _PREFIX_NAMES.get(prefix, prefix)
    base = match["base"][0].upper()
    area = (match["area"] or "").lower()
    if area:
        return Unit(f"{prefix}{base}/{area}²", base, _PREFIXES[prefix] / AREAS_CM2[area], True)
    return Unit(prefix + base, base, _PREFIXES[prefix])


def parse_unit(text: str) -> Unit | None:
    """Return the unit that `text` is, perhaps in brackets, with nothing else."""
    match = _ALONE.fullmatch(plain(text).strip()) if len(text) < 30 else None
    return _unit_from(match) if match else None


def split_unit(name: str) -> tuple[Unit | None, str]:
    """Return the unit in a column's name, and the rest of the name."""
    if unit := parse_unit(name):
        return unit, ""
    for place in _PLACES_IN_A_NAME:
        for match in reversed(list(place.finditer(name))):
            if unit := _unit_from(match):
                return unit, f"{name[: match.start()]} {name[match.end() :]}"
    return None, name


def known_unit(symbol: str) -> Unit:
    """Return a unit that the program itself names."""
    unit = parse_unit(symbol)
    assert unit is not None
    return unit

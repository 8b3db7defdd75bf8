"""What a column's heading says: its quantity, its unit, and whether it is the measurement."""

import re
from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from functools import lru_cache
from itertools import takewhile
from string import ascii_uppercase

from pvpeak.tables import Column, Table
from pvpeak.tables.names import BY_NAME, BY_UNIT, UNWANTED, Term, words
from pvpeak.tables.units import Unit, plain, split_unit


class Quantity(Enum):
    VOLTAGE = "V"
    CURRENT = "A"
    POWER = "W"
    TIME = "time"
    IRRADIANCE = "irradiance"
    TEMPERATURE = "temperature"
    OTHER = "other"


class Rank(IntEnum):
    """Of several columns of one quantity, the lowest rank is the one to take."""

    MEASURED = 0
    PLAIN = 1
    REQUESTED = 2  # what an instrument was asked for
    AUXILIARY = 3  # a fit, an uncertainty, or a reading of some other part


@dataclass(frozen=True)
class Heading:
    quantity: Quantity | None
    is_named: bool  # false where only the unit gives the quantity
    unit: Unit | None
    has_odd_unit: bool  # a unit or a factor that is not understood, such as "a.u." or "x10"
    is_density: bool
    is_key_point: bool  # a result, such as Voc or the fill factor
    rank: Rank


# These are matched against `words()`: lower case, with no accents, and single spaces between.
_KEY_POINTS = (
    r"\b([vu] ?(oc|mpp?|max|pmax)|[ij] ?(sc|cc|mpp?|max|pmax)"
    r"|vco|p ?(mpp?|max)|ff|pce|eff\w*|eta)\b"
    r"|open circuit|short circuit|fill factor|leerlauf|kurzschluss"
)
_WORDS = {
    Quantity.TIME: r"\b(time|date|zeit|datum|uhrzeit|temps\b|tiempo|tempo\b|tijd|czas|fecha|hora\b"
    r"|heure|elapsed|epoch|utc\b|millis\b)"
    r"|время|дата|时间|時間|時刻|日期|日時|시간",
    Quantity.TEMPERATURE: r"temp(?!s\b|o\b)|\bt ?(amb|air|mod|cell)|\bt 2 m\b|dry ?bulb|температур"
    r"|^ta\b|\bair ?t|\bdeg [cf]\b|\bt ?(dry|pv|panel|back)\b|温度|气温|気温|온도",
    Quantity.IRRADIANCE: r"\birr|radia[tcz]|strahlung|straling|insolation|eclairement|ensoleill"
    r"|\bg [ih]\b|rayonnement|pyrano|\b([gd]hi|dni|gti|g?poa|global|suns|slr\w*|glob?)\b"
    r"|\b(pyra|pyrh|ref ?cell|sw (dwn|in)|solar rad|shortwave|swdown|glob ?(hor|inc))"
    r"|\bg[bdr] [ihn]\b|plane of array|light intensity|освещ|излуч|辐照|辐射|日射",
    Quantity.POWER: r"power|\bpwr\b|leistung|puissance|\bpotencia\b|potenza|vermogen|\bmoc\b|effekt"
    r"|vykon|\bteho|\bguc\b|\bdaya|мощност|功率|電力|전력",
    Quantity.CURRENT: r"current|\bcurr?\b|strom|stroom|strøm|courant|corriente|corrente|\bcurent"
    r"|intensite|intensidad|amperage|amperaje|\bprad|natezenie|proud|struja|virta|\baram|\bak[iı]m"
    r"|\barus|\bток|струм|ρευμα|电流|電流|전류",
    Quantity.VOLTAGE: r"volta[gj]|spann[ui]ng|sp(en|æn|an)[nd]ing|\btensi[ou]"
    r"|\btensao|poten[tczi]+[ae]l"
    r"|\bbias|napiecie|nap[ae]ti|\bnapon|jannite|feszultseg|gerilim|tegangan|напряж|напруг|ταση"
    r"|电压|電[圧壓]|전압",
    Quantity.OTHER: r"\b(index|idx|nr|point|pt|step|duty|pwm|dac|status|resist\w*|widerstand|ohms?"
    r"|area|humidity|wind|count)\b|ω",
}
# These name a time only if no other word names a quantity, as one does in "radiation per hour".
_PERIODS = r"\b(second|sekunde|minute|hour|day|month|year)[sn]?\b"
_SUFFIX = (
    "(raw|pv|meas|mess|in|out|cell|panel|mod|load|corr|corrected|fit|set|bus|shunt|batt?|ref|sim"
    "|exp|avg|mean|fwd|rev|dc|light|dark|solar|sol|stc|ph|app|src)?"
)
_SYMBOLS = {
    Quantity.VOLTAGE: rf"[vu]{_SUFFIX}|ewe|vf",
    Quantity.CURRENT: rf"[ij]{_SUFFIX}|im",
    Quantity.POWER: rf"p{_SUFFIX}",
    Quantity.TIME: "t|s|ms|sec|min",
    Quantity.IRRADIANCE: "g",
    Quantity.OTHER: "r|n|no",
}
_RANKS = {
    Rank.AUXILIARY: r"\b[vuijp]?(fit\w*|model\w*|sim|simul\w+|calc\w*|theor\w+|std\w*|sd|dev|err\w*"
    r"|sigma|delta|unc|uncert\w+|fehler|range|limit|compliance|monitor|ref|reference|shunt|batt?"
    r"|batter\w+|supply|offset|abs|log|ln|norm\w*|d ?[vuij])\b|[δσ±]",
    Rank.REQUESTED: r"\b[vuij]?(set|setpoint|soll\w*|control|applied|app|target|program\w+"
    r"|command\w*|cmd|nominal|out|output|stc)\b",
    Rank.MEASURED: r"\b([vuij]?(meas|mess)|measured|gemessen)\b",
}
_DENSITY = rf"\bj{_SUFFIX}\b|densi|dichte|dichtheid|gestosc|плотност|密度|밀도"
_ODD_UNIT = re.compile(
    r"[\[(][^\])]{0,12}(?:[\d?\ufffd]|[^\W\da-zA-ZμΜ_Â]) ?[mμu]?[AV]\s*[\])]"
    r"|[x×*] ?10+\b|\b1e-?\d|10\^"
    r"|(?i:a\.u\.|\barb\b|%|\bp\.?u\b|(?<![a-z])(?:counts?|adc|lsb|bits?|digits?)(?![a-z]))"
)
# These are no quantity: the name of the measurement ("I-V"), or the light that it was made in.
_NO_QUANTITY = re.compile(
    r"(?<![a-z])(?:[ij]-[vu]|[vu]-[ij]|current(?:-| and | vs\.? )voltage)(?![a-z])"
    r"|^(?:G ?= ?)?[\d.]+ ?m?W/c?m\S*",
    re.IGNORECASE,
)
_LONGEST = 200
_ELECTRICAL = (Quantity.VOLTAGE, Quantity.CURRENT, Quantity.POWER)


def heading_of(column: Column) -> Heading:
    """Return what a column's name says, with any unit that is written in its cells."""
    name = column.name.partition(" | ")[0]  # without the group that it stands under
    may_have_unit = any(not cell[-1].isdigit() for cell in column.sample)  # which saves parsing
    unit = column.numbers.unit if may_have_unit else ""
    return parse_heading(f"{name} [{unit}]" if unit else name)


def with_samples_named(table: Table) -> Table:
    """Among columns headed A, B, C and so on, each is a sample's, and A is no unit."""
    names = {column.name for column in table.columns}
    letters = set(takewhile(names.__contains__, ascii_uppercase))
    if len(letters) < 2:
        return table
    columns = (
        replace(column, name=f"sample {column.name}") if column.name in letters else column
        for column in table.columns
    )
    return replace(table, columns=tuple(columns))


def vocabulary(name: str) -> Term | None:
    """Tell the table reader which names are likely to be those of a header."""
    heading = parse_heading(name)
    if heading.quantity is None:
        return None
    if heading.quantity is Quantity.OTHER or heading.rank is Rank.AUXILIARY:
        return Term(heading.quantity.value, UNWANTED)
    return Term(heading.quantity.value, BY_NAME if heading.is_named else BY_UNIT)


@lru_cache(maxsize=32_768)
def parse_heading(text: str) -> Heading:
    text = _NO_QUANTITY.sub(" ", plain(text[:_LONGEST])).strip()
    unit, rest = split_unit(text)
    named = _named_quantity(rest, unit)
    if named is None and text.strip("# ").lower() == "v":
        named, unit = Quantity.VOLTAGE, None  # a symbol, which says nothing of the unit
    if named is None and re.search(r"[^\W\d]{3}(?<! in)[ _-][Aa]$", text):
        unit = None  # "Cell A"
    name = words(rest)
    return Heading(
        quantity=named or _quantity_of(unit),
        is_named=named is not None,
        unit=unit,
        has_odd_unit=bool(_ODD_UNIT.search(text)),
        is_density=unit.per_area if unit else bool(re.search(_DENSITY, name)),
        is_key_point=bool(re.search(_KEY_POINTS, name)),
        rank=next((rank for rank in _RANKS if re.search(_RANKS[rank], name)), Rank.PLAIN),
    )


def _quantity_of(unit: Unit | None) -> Quantity | None:
    if unit is None:
        return None
    return Quantity.IRRADIANCE if unit.base == "W" and unit.per_area else Quantity(unit.base)


def _named_quantity(text: str, unit: Unit | None) -> Quantity | None:
    """Return the quantity that a word or a symbol names. The unit settles between several."""
    name = words(re.sub(r"[°º] ?(?=[CF]\b)", " deg ", text))
    if re.search(_KEY_POINTS, name):
        return Quantity.OTHER
    by_word = [quantity for quantity, pattern in _WORDS.items() if re.search(pattern, name)]
    if re.search(_PERIODS, name):
        by_word.append(Quantity.TIME)
    by_symbol = _symbols_in(text)
    by_unit = _quantity_of(unit)
    if by_unit in _ELECTRICAL:
        if by_unit in by_word + by_symbol:
            return by_unit
        # "I (V)" is a current that was measured as a voltage, but "t (V)" is no time.
        by_symbol = [one for one in by_symbol if one in (Quantity.CURRENT, Quantity.POWER)]
    electrical = [quantity for quantity in by_symbol if quantity in _ELECTRICAL]
    return next(iter(by_word + electrical + by_symbol), None)


def _symbols_in(text: str) -> list[Quantity]:
    """The likeliest is first: the last word of "sample_V", but the first of "I(V1)"."""
    outside, _, inside = text.lower().partition("(")
    return [
        quantity
        for word in reversed(re.findall(r"[^\W_]+", f"{inside} {outside}"))
        for quantity, pattern in _SYMBOLS.items()
        if re.fullmatch(rf"({pattern})\d*", word)
        and not (quantity is Quantity.IRRADIANCE and word not in outside)  # grams, as in "(g/kg)"
    ]

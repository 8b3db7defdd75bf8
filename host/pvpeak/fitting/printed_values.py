"""A datasheet's values as they are printed: 1270 mA, 21,6V, +0.06 %/°C or -(80±10) mV/K."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from pvpeak.errors import InputError
from pvpeak.text import quoted

Printed = float | str


class _Units(NamedTuple):
    """The units that a value may have, each as a power of ten of the SI unit."""

    units: dict[str, int]
    example: str
    per_kelvin: bool = False


_AMPERES = {"a": 0, "ma": -3, "μa": -6, "ua": -6, "na": -9, "amp": 0, "amps": 0, "adc": 0}
_VOLTS = {"v": 0, "mv": -3, "μv": -6, "uv": -6, "volt": 0, "volts": 0, "vdc": 0}
_SHARES = {"%": -2, "ppm": -6}  # of Isc or of Voc
_UNITS_BY_FLAG = {
    "--isc": _Units(_AMPERES, "1.27 A or 1270 mA"),
    "--imp": _Units(_AMPERES, "1.16 A or 1160 mA"),
    "--voc": _Units(_VOLTS, "21.6 V"),
    "--vmp": _Units(_VOLTS, "17.2 V"),
    "--alpha-sc": _Units(_AMPERES | _SHARES, "+0.06 %/°C or 0.8 mA/K", per_kelvin=True),
    "--beta-voc": _Units(_VOLTS | _SHARES, "-0.35 %/°C or -80 mV/K", per_kelvin=True),
    "--temperature": _Units({"°c": 0, "c": 0}, "25 °C"),
    "--irradiance": _Units({"w/m2": 0, "kw/m2": 3, "mw/cm2": 1}, "1000 W/m²"),
}

# Every kind of dash is a minus, and these are all drawn for a degree sign.
_PLAIN_SIGNS = str.maketrans({**dict.fromkeys("−–—‐‑", "-"), **dict.fromkeys("º˚", "°")})
_TOLERANCE = re.compile(r"(?:±|\+/-)[\d.,]+(?:%$)?")
_VALUE = re.compile(
    r"(?P<number>[+-]?(?:\d+[.,]?\d*|[.,]\d+))"
    r"(?:(?:e|[x×*·]10\^?)(?P<exponent>[+-]?\d{1,3}))?"
    r"(?P<unit>[^\d\s.,].*)?"
)
_PER_KELVIN = re.compile(r"(?:/|per)(?:°|o|deg)?[ck]$|[·*]?°?[ck]\^?-1$")  # as in /°C or K⁻¹
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_printed(value: Printed, flag: str, whole: float = 1.0) -> float:
    """Return a value in SI units. A number is already in them. A percentage is one of `whole`."""
    if not isinstance(value, str):
        return value
    quantity = _UNITS_BY_FLAG[flag]
    match = _VALUE.fullmatch(_simplified(value))
    unit = (match["unit"] or "") if match else ""
    if quantity.per_kelvin:
        unit = _PER_KELVIN.sub("", unit) or unit
    if match is None or (unit and unit not in quantity.units):
        raise InputError(
            f"Cannot read {flag} {quoted(value)}. Give a number and its unit, such as "
            f"{quantity.example}.",
            code="unreadable-value",
        )
    power = quantity.units.get(unit, 0)
    number = _with_decimal_point(match["number"], flag, power)
    si_value = float(Decimal(number).scaleb(power + int(match["exponent"] or 0)))
    return si_value * whole if unit in _SHARES else si_value


def _simplified(text: str) -> str:
    """Return the text in plain lower-case signs, without spaces, brackets or a tolerance."""
    plain = unicodedata.normalize("NFKC", text.translate(_PLAIN_SIGNS)).translate(_PLAIN_SIGNS)
    # A space stays between digits, unless it sets off thousands: "21 6" is no number.
    plain = re.sub(r"(?<!\d)\s+|\s+(?!\d)|\s(?=\d{3}(?!\d))", "", plain.lower())
    return re.sub(r"[()\[\]]", "", _TOLERANCE.sub("", plain))


def _with_decimal_point(number: str, flag: str, power: int) -> str:
    """A comma is a decimal mark, but in "1,000 W/m²". In "1,270 mA" it could be either."""
    if _THOUSANDS.fullmatch(number):
        if flag == "--irradiance" and power == 0:
            return number.replace(",", "")
        if power < 0 and not _UNITS_BY_FLAG[flag].per_kelvin:
            raise InputError(
                f"The comma in {flag} {number} could mark thousands or decimals. Write "
                f"{number.replace(',', '')} or {number.replace(',', '.')}.",
                code="number-ambiguous",
            )
    return number.replace(",", ".")

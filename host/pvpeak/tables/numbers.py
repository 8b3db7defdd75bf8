"""The numbers in a column, with any decimal mark, thousands separator or unit."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pvpeak.tables.units import parse_unit, plain
from pvpeak.text import quoted

Floats = NDArray[np.float64]

LONGEST_NUMBER = 60  # characters
_OVERFLOW = 1e30  # SCPI instruments write 9.9e37 for a reading that is out of range
_ERROR_CODES = (-999, -999.9, -9999, -9999.9, -99999, -6999, -7999, 9999, 9999.9, 99999, 999999)
_NUMBER = re.compile(
    r"""
    (?P<sign>[-+(]?)\ ?
    (?P<digits>
        \d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?   # 1 234,5 or 1'234.5
      | \d+(?:,\d{2,3})*,\d{3}\.\d+         # 1,234.5
      | \d{1,3}(?:,\d{3}){2,}               # 1,234,567
      | \d{1,3}(?:\.\d{3})+,\d+             # 1.234,5
      | \d{1,3}(?:\.\d{3}){2,}              # 1.234.567
      | \d*[.,]\d+ | \d+\.?
    )
    (?:(?:[eEdD]|\ ?[x×*·]\ ?10\^?)(?P<exponent>[-+]?\d{1,3}))?
    (?P<after>[-)]?)\ ?                     # accounts write -5 as 5- or (5)
    (?P<unit>.*)
    """,
    re.VERBOSE,
)
_OTHER_UNIT = re.compile(r"[°º] ?[CF]?|deg ?[CF]|[CFK%]|m?s|sec|min|h|[kM]?(?:Ω|[Oo]hms?)")
_BARE_PREFIXES = {"k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
_TYPOGRAPHIC = str.maketrans("−–‐‑‒’٫", "-----'.")


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column's values, with NaN for none, and the unit that is written in its cells.

    `ambiguity` ends a sentence that begins with the column, if it can be read in another way.
    """

    values: Floats
    unit: str = ""
    ambiguity: str = ""


@dataclass(frozen=True)
class _Written:
    """A number as it was written, before it is known which mark is the decimal one."""

    digits: str
    exponent: str
    factor: float
    unit: str


def is_number(cell: str) -> bool:
    return _written(cell) is not None


def parse_column(cells: list[str], table_marks: set[str]) -> Numbers:
    """Return the numbers in `cells`. `table_marks` are the decimal marks seen beside them."""
    numbers = _parse_plain(cells) or _parse_any(cells, table_marks)
    numbers.values[~(np.abs(numbers.values) < _OVERFLOW)] = np.nan
    return numbers


def decimal_marks(cells: list[str]) -> set[str]:
    """Return the marks that are surely decimal ones here. The one in 1,234 is not."""
    marks = set()
    for number in filter(None, map(_written, cells)):
        found = re.findall("[.,]", number.digits)
        if found and (not _may_be_grouped(number.digits) or number.exponent != "0"):
            marks.add(found[-1])
    return marks


def without_error_codes(values: Floats) -> Floats:
    """Return `values` with NaN for a logger's -9999 and its like, where they stand far out."""
    coded = np.isin(values, _ERROR_CODES)
    largest_other = abs(values[~coded & np.isfinite(values)]).max(initial=0)
    return np.where(coded & (abs(values) > 3 * largest_other), np.nan, values)


def _parse_plain(cells: list[str]) -> Numbers | None:
    """The quick way, for a column of plain numbers whose decimal mark is certain."""
    joined = "\n".join(cells)
    if "_" in joined or ("," in joined and "." in joined):  # Python would read 1_0 as ten
        return None
    sample = cells[:: len(cells) // 50 + 1]
    if ("," in joined or "." in joined) and not decimal_marks(sample):
        return None
    if "," in joined or "" in cells:
        cells = [cell.replace(",", ".") or "nan" for cell in cells]
    try:
        return Numbers(np.fromiter(map(float, cells), float, len(cells)))
    except ValueError:
        return None


def _parse_any(cells: list[str], table_marks: set[str]) -> Numbers:
    written = {cell: number for cell in dict.fromkeys(cells) if (number := _written(cell))}
    thousands_mark, ambiguity = _thousands_mark(written, table_marks)
    units = Counter(number.unit for number in written.values() if number.unit)
    unit = units.most_common(1)[0][0] if units else ""
    ratios = {other: _ratio(other, unit) for other in units}
    values = {
        cell: _value(number, thousands_mark) * ratios.get(number.unit, 1.0)
        for cell, number in written.items()
    }
    if unit and 2 * units.total() < len(written):
        ambiguity = f'has "{unit}" beside only some of its numbers'
    return Numbers(np.array([values.get(cell, np.nan) for cell in cells]), unit, ambiguity)


def _written(cell: str) -> _Written | None:
    if len(cell) > LONGEST_NUMBER:
        return None
    match = _NUMBER.fullmatch(plain(cell).translate(_TYPOGRAPHIC).strip("'=\" "))
    if match is None or (match["sign"] == "(") != (match["after"] == ")"):
        return None
    unit = match["unit"]
    factor = -1.0 if match["sign"] == "-" or match["after"] else 1.0
    if unit in _BARE_PREFIXES:
        factor, unit = factor * _BARE_PREFIXES[unit], ""
    elif unit and not (parse_unit(unit) or _OTHER_UNIT.fullmatch(unit)):
        return None
    digits = match["digits"].replace(" ", "").replace("'", "")
    return _Written(digits, match["exponent"] or "0", factor, unit)


def _may_be_grouped(digits: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", digits))


def _thousands_mark(written: dict[str, _Written], table_marks: set[str]) -> tuple[str, str]:
    """Return the mark in 1,234 or 1.234 if that is over a thousand here, and any ambiguity."""
    unsure = [cell for cell, number in written.items() if _may_be_grouped(number.digits)]
    if not unsure:
        return "", ""
    mark = "," if "," in unsure[0] else "."
    if column_marks := decimal_marks(list(written)):
        return ("" if mark in column_marks else mark), ""
    if mark in table_marks:
        return "", ""
    # Whole numbers in the hundreds lead up to 1,234, and not to 1.234.
    hundreds = sum(len(number.digits) == 3 for number in written.values())
    if hundreds >= (1 if table_marks else 2):
        return mark, ""
    read_as = f'has {quoted(unsure[0])}, whose "{mark}" was read as'
    if table_marks:  # which can only be the other mark
        return mark, f"{read_as} a thousands separator"
    return "", ("" if mark == "." else f"{read_as} a decimal mark")


def _ratio(unit: str, usual: str) -> float:
    """An auto-ranging meter writes 0.9 A, then 850 mA."""
    if unit == usual:
        return 1.0
    one, other = parse_unit(unit), parse_unit(usual)
    return one.scale / other.scale if one and other and one.base == other.base else np.nan


def _value(number: _Written, thousands_mark: str) -> float:
    digits = number.digits
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        digits = digits.replace(marks[0], "")
    elif thousands_mark and _may_be_grouped(digits):
        digits = digits.replace(thousands_mark, "")
    return float(f"{digits.replace(',', '.')}e{number.exponent}") * number.factor

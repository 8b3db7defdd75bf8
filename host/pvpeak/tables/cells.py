"""The kind of thing that one cell holds."""

import re
from functools import lru_cache

from pvpeak.tables.numbers import LONGEST_NUMBER, is_number
from pvpeak.tables.units import plain

# A row's shape is a string with one of these for each cell. A stamp is a date or a time of day.
NUMBER, STAMP, LIST, TEXT, BLANK = "n", "s", "l", "t", " "

SHORTEST_LIST = 5  # numbers; fewer might be one number with its thousands set apart

_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]{1,40}(?:[.,][0-9]{1,40})?(?:[eE][-+]?[0-9]{1,3})?")
_MISSING = re.compile(
    r"[-+]?(?:nan|inf(?:inity)?|∞|1\.#\w+)|n/a|n\.a\.|(?-i:NA)|null|none|ovf|overflow|over|ol|err"
    r"|#[\w/ ]{2,12}[!?]|#n/?[av]|[-–—?*#.]*",
    re.IGNORECASE,
)
_STAMP = re.compile(
    r"""
    (?:[A-Za-z]{3,9},?\ )?                              # a weekday
    (?: \d{1,4}([-/.])\d{1,2}\1\d{1,4}                  # 2024-05-18 or 18.5.24
      | \d{1,3}:\d\d                                    # 10:30
      | \d{8}[:T\ ]\d\d                                 # 20240518:1030
      | \d{4}年
      | \d{1,2}\.?[-\ ][A-Za-z]{3,9}\.?[-\ ]\d{2,4}     # 18 May 2024
      | [A-Za-z]{3,9}\.?\ \d{1,2},?\ \d{4}              # May 18, 2024
    )
    """,
    re.VERBOSE,
)
_LIST_WRAPPING = re.compile(r"np\.float\d\d|array|[\[\](){}'\"]")
_LIST_START = 300  # characters, which are enough to tell a list


def kind_of(cell: str) -> str:
    if _PLAIN_NUMBER.fullmatch(cell):
        return NUMBER
    return _other_kind(cell[:_LIST_START])


def shape_of(row: list[str]) -> str:
    return "".join(map(kind_of, row))


def is_data(shape: str) -> bool:
    """Whether a row of this shape can be a row of a table."""
    values = shape.count(NUMBER) + shape.count(LIST)
    return values >= 1 and values + shape.count(STAMP) >= 2


def items_of(cell: str) -> list[str]:
    """Return the numbers in a list, such as "0.1 0.2", "0,1;0,2" or "[0.1, 0.2]"."""
    text = cell if cell[:1].isdigit() else _LIST_WRAPPING.sub("", cell)
    for separator in (";", "|", ", "):
        if separator in text:
            return text.replace(separator, " ").split()
    return text.split() if " " in text.strip() else text.strip().split(",")


@lru_cache(maxsize=4096)
def _other_kind(cell: str) -> str:
    if len(cell) <= LONGEST_NUMBER:
        if _MISSING.fullmatch(cell):
            return BLANK
        if is_number(cell):
            return NUMBER
        if _STAMP.match(plain(cell)):
            return STAMP
    first = items_of(cell)[:SHORTEST_LIST]
    if len(first) == SHORTEST_LIST and all(map(_is_item, first)):
        return LIST
    return TEXT


def _is_item(text: str) -> bool:
    return bool(_PLAIN_NUMBER.fullmatch(text.removesuffix("."))) or text.lower() == "nan"

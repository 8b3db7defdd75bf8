"""Lining up a row of words with the columns of a table.

A header is often typed by hand, so it need not have the table's separator or its empty cells.
"""

import re

from pvpeak.tables.cells import BLANK, NUMBER, STAMP, TEXT, kind_of, shape_of
from pvpeak.tables.names import BY_NAME, BY_UNIT, Vocabulary, row_weight
from pvpeak.tables.units import parse_unit, plain, split_unit

COMMENT = re.compile(r"\s*(?:#+|%+|//|!|;|\*+)\s*")
CONVINCING = BY_NAME + BY_UNIT  # the weight of a row that is taken for a header on its names alone

_INTRODUCTION = re.compile(r"^\w[\w ]{3,20}[:=]\s*")  # "Columns: V I"
_UNITS_LABEL = re.compile(r"\W*units?\s*[:=]\s*", re.IGNORECASE)
_END_OF_A_NAME = re.compile(r"[\[(/].*|in|.*[\])]|c?m\S{0,3}[2²]|(?i:density|s|ms|°?C)")
_SEPARATORS = ("\t", ";", ",", r"\|", r"\s{2,}|\t", r'"\s+"')
_LONGEST_LINE = 4000


def is_comment(row: list[str]) -> bool:
    return row[0] == "#" or (bool(COMMENT.match(row[0])) and kind_of(row[0]) == TEXT)


def align(row: list[str], shape: str, vocabulary: Vocabulary) -> list[str] | None:
    """Return `row` as one name for each column, if it can be a header for rows like `shape`."""
    if TEXT not in shape_of(row):
        return None
    width = len(shape)
    filled = [position for position, kind in enumerate(shape) if kind != BLANK]
    prefix = _UNITS_LABEL.match(row[0]) or COMMENT.match(row[0])
    names = list(filter(None, [row[0][prefix.end() :], *row[1:]] if prefix else row))
    as_it_stands = _placed(row, list(range(len(row))), width)

    if len(names) == len(filled) and (prefix or len(row) != width):
        return _placed(names, filled, width)
    if len(names) > 1 and len(row) > shape.rfind(NUMBER) and (not prefix or len(row) == width):
        return as_it_stands
    if len(row) == width and not row[0] and shape[0] != BLANK:
        return as_it_stands  # pandas gives no heading to its index
    for parts in _ways_to_split("\t".join(names)):
        if len(parts) == len(filled):
            return _placed(parts, filled, width)
        if len(parts) == len(filled) - 1 and shape.count(STAMP) == 2:  # "date time" is two cells
            return _placed([parts[0], *parts], filled, width)
    if len(row) == len(names) == width - 1 and shape[0] == TEXT:
        return ["", *row]  # R gives no heading to the names of the rows
    if len(row) == width and not prefix:
        return as_it_stands
    return as_it_stands if len(names) > 1 and row_weight(row, vocabulary) >= CONVINCING else None


def _placed(names: list[str], positions: list[int], width: int) -> list[str]:
    by_position = dict(zip(positions, names, strict=True))
    return [by_position.get(position, "").strip("\"' ") for position in range(width)]


def _ways_to_split(line: str) -> list[list[str]]:
    line = line[:_LONGEST_LINE]
    ways = []
    for text in dict.fromkeys((line, _INTRODUCTION.sub("", line))):
        ways += [re.split(separator, text) for separator in _SEPARATORS]
        ways += [text.split(), _names_with_units(text), re.split(r"(?<=[\])])\s+", text)]
    return [[name.strip() for name in way if name.strip()] for way in ways]


def _names_with_units(text: str) -> list[str]:
    """Split at spaces, but keep "Time (s)" and "Current in mA" whole."""
    names: list[str] = []
    for word in text.split():
        is_ending = _END_OF_A_NAME.fullmatch(word) and not re.match(r"\w+[\[(]", word)
        if names and (is_ending or (parse_unit(word) and not has_unit(names[-1]))):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def has_unit(name: str) -> bool:
    """Whether a name gives a unit. A lone V is a symbol, and says nothing of the unit."""
    return name.strip("# ").lower() != "v" and split_unit(plain(name[:200]))[0] is not None

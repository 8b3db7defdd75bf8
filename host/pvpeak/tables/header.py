"""Finding the columns' names in the rows above a table."""

import re
from itertools import zip_longest

import numpy as np

from pvpeak.tables.alignment import COMMENT, CONVINCING, align, has_unit
from pvpeak.tables.cells import BLANK, NUMBER, STAMP, TEXT, is_data, kind_of, shape_of
from pvpeak.tables.names import BY_NAME, Vocabulary, row_weight, weight_of
from pvpeak.tables.numbers import parse_column
from pvpeak.tables.sheets.sheet import Rows
from pvpeak.tables.units import parse_unit

NUMBER_HEADER = "h"  # in place of the shape of a header whose names are numbers

_LOOK_BACK = 25  # rows
_MOST_HEADER_LINES = 4
_SHORTEST_SCALE = 5  # headings that are numbers in order, before they are more than chance
_LABELS_THEN_NUMBERS = re.compile(f"[{TEXT}{BLANK}]+{NUMBER}{{2,}}[{TEXT}{BLANK}]*")
_NUMBERED = re.compile(r"\W*[^\W\d]*[ .#]*(\d{1,2})\s*[-:=.)\]]\s*(\D.*)")  # "Column 2: Current"


def find_names(
    above: Rows, shape: str, first_rows: Rows, vocabulary: Vocabulary
) -> tuple[list[str], int]:
    """Return the names for a table of this shape, and how many rows of `above` end with them.

    There are no names if the rows above hold no header.
    """
    names, end = _best_header(above, shape, vocabulary)
    if not any(names) and (labels := _labels_in_the_rows(shape, first_rows)):
        return labels, end
    count = len(list(filter(None, names)))
    if count >= shape.count(NUMBER) or any(names[count:]):
        return names, end
    # The header is too short for its table.
    is_numbered = all(row[0] == str(number) for number, row in enumerate(first_rows, 1))
    if is_numbered and count in (0, len(shape) - 1):  # as R writes it
        return _best_header(above, BLANK + shape[1:], vocabulary)
    if all(re.fullmatch(r"-?\d*", cell) for row in first_rows for cell in row):
        return [], end  # decimal commas, cut in two by a comma that is also the separator
    return names, end


def with_stated_units(
    names: list[str], above: Rows, shape: str, vocabulary: Vocabulary
) -> list[str]:
    """Add the units from a row of the preamble that begins "Unit" and has one for each column."""
    for row in reversed(above):
        units = align(row, shape, vocabulary) if row and "unit" in row[0].lower() else None
        if units and _are_units(units, shape):
            return [
                f"{name} [{unit}]" if parse_unit(unit) and not has_unit(name) else name
                for name, unit in zip_longest(names, units, fillvalue="")
            ]
    return names


def is_number_header(rows: Rows, shapes: list[str], index: int, vocabulary: Vocabulary) -> bool:
    """Whether a row of labels and then numbers, such as "time, 0.1, 0.2", is a header."""
    shape = shapes[index]
    above = shapes[index - 1] if index else ""
    if shape == above or not _LABELS_THEN_NUMBERS.fullmatch(shape):
        return False
    following = range(index + 1, min(index + _MOST_HEADER_LINES, len(rows)))
    next_row = next((k for k in following if shapes[k].strip()), None)
    if next_row is None:
        return False
    below = shapes[next_row]
    if NUMBER not in above and above.count(TEXT) >= shape.count(NUMBER):
        return False  # the header is the row above, and this is a note such as "Max, 0.6, 0.3"
    is_known = weight_of(rows[index][0], vocabulary) > 0
    heads_values = below[0] in (NUMBER, STAMP)
    if is_known:
        return heads_values
    names_a_quantity = weight_of(rows[next_row][0], vocabulary) == BY_NAME  # it lies sideways
    is_within_a_table = above == NUMBER_HEADER or is_data(above)
    if is_within_a_table or names_a_quantity or shape[0] == below[0] == BLANK:
        return False
    if shape[0] == BLANK and below[0] == NUMBER and len(shape) == len(below):
        return True  # pandas leaves the corner empty, above its index
    return is_scale([cell for cell in rows[index] if kind_of(cell) == NUMBER])


def is_scale(names: list[str]) -> bool:
    """Whether these names are numbers that only rise or only fall, as an axis has."""
    steps = np.diff(parse_column(names, {",", "."}).values)
    return len(names) >= _SHORTEST_SCALE and bool((steps > 0).all() or (steps < 0).all())


def _best_header(above: Rows, shape: str, vocabulary: Vocabulary) -> tuple[list[str], int]:
    start = max(0, len(above) - _LOOK_BACK)
    aligned = {
        index: names
        for index in range(start, len(above))
        if (names := align(above[index], shape, vocabulary))
    }
    weights = {
        index: row_weight(names, vocabulary)
        for index, names in aligned.items()
        if not _are_units_of(names, aligned.get(index - 1), shape, vocabulary)
    }
    listed = _listed_downwards(above[start:], len(shape.rstrip()))
    listed_weight = row_weight(listed, vocabulary)
    if listed_weight > max(weights.values(), default=-1):
        return (listed if listed_weight >= 2 * BY_NAME else []), len(above)
    best = max(weights, key=lambda index: (weights[index], index))
    if weights[best] < CONVINCING:
        best = max(weights)  # one known word in a preamble does not make a header
    lines = [best] + [index for index in aligned if _continues(above, best, index)]
    if best - 1 in aligned and _are_units(aligned[best - 1], shape):
        lines.insert(1, best - 1)
    names = [
        " ".join(filter(None, parts)) for parts in zip(*(aligned[k] for k in lines), strict=True)
    ]
    if above[best][: len(shape)] == aligned[best]:
        names += above[best][len(shape) :]  # columns that have nothing in them
    filled = list(filter(None, names))
    if len(set(filled)) < len(filled) and best > 0:
        names = _with_groups(names, above[best - 1])
    return names, max(lines) + 1


def _are_units(cells: list[str], shape: str) -> bool:
    over_numbers = [
        cell for cell, kind in zip(cells, shape, strict=True) if kind == NUMBER and cell
    ]
    units = sum(parse_unit(cell) is not None for cell in over_numbers)
    return units >= max(2, len(over_numbers) / 2)


def _are_units_of(
    cells: list[str], names: list[str] | None, shape: str, vocabulary: Vocabulary
) -> bool:
    """Whether `cells` are the units of `names`, the row above them."""
    if names is None or not _are_units(cells, shape):
        return False
    for name, cell in zip(names, cells, strict=True):
        term, unit = vocabulary(name), parse_unit(cell)
        if term and unit and term.weight == BY_NAME and term.quantity == unit.base:
            return True
    return False


def _continues(above: Rows, first: int, index: int) -> bool:
    """Whether row `index` is a further line of the header that starts at row `first`."""
    if not first < index < first + _MOST_HEADER_LINES or NUMBER in shape_of(above[index]):
        return False
    return bool(COMMENT.match(above[first][0])) or not COMMENT.match(above[index][0])


def _with_groups(names: list[str], groups: list[str]) -> list[str]:
    """Tell repeated names apart by the row above, whose merged cells each span several columns."""
    if len(list(filter(None, groups))) < 2:
        return names
    group, labelled = "", []
    for name, cell in zip_longest(names, groups[: len(names)], fillvalue=""):
        group = cell or group
        labelled.append(f"{name} | {group}" if name and group else name)
    return labelled


def _listed_downwards(above: Rows, width: int) -> list[str]:
    """Return names that have a line each: numbered, or else just above the table."""
    lines = [" ".join(row).strip()[:200] for row in above if any(row)]
    numbered = {int(match[1]): match[2] for line in lines if (match := _NUMBERED.fullmatch(line))}
    for first in (0, 1):
        if all(first + position in numbered for position in range(width)):
            return [numbered[first + position] for position in range(width)]
    last = lines[-width:]
    if len(last) == width and not any(re.search(r"[:=]|\s-?\d", line) for line in last):
        return [line.lstrip("#% ") for line in last]
    return [""] * width


def _labels_in_the_rows(shape: str, rows: Rows) -> list[str]:
    """Return the names in rows such as "V, 5.3, I, 0.1", each over the number that follows it."""
    labels = {tuple(row[::2]) for row in rows}
    if len(labels) > 1 or not re.fullmatch(f"({TEXT}{NUMBER}){{2,}} *", shape):
        return []
    return [name for label in labels.pop() for name in ("", label)]

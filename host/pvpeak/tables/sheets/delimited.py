"""Splitting text into rows of cells, whatever separates them."""

import csv
import re
from collections import Counter
from contextlib import suppress

from pvpeak.tables.cells import LIST, TEXT, is_data, items_of, kind_of, shape_of
from pvpeak.tables.limits import MAX_CELLS, check_limit
from pvpeak.tables.sheets.sheet import Rows
from pvpeak.tables.units import parse_unit

_TABS, _SPACES = "\t\t", " "  # any run of tabs; any run of white space
# In order of trust. A comma comes late, because it may be a decimal mark.
_SEPARATORS = ("\t", ";", "|", ", ", ",", _SPACES)
# Numbers that were left in one cell, because the line was split at the wrong mark.
_STUCK_TOGETHER = re.compile(
    r"[-+.,\deE]*\d,?(?:[\s;|]+[-+.]{0,2}\d[-+.,\deE]*)+|(?:-?\d+\.\d+,)+\S+"
)
_SERIAL_MONITOR_TIME = re.compile(r"^\d\d:\d\d:\d\d\.\d{3} -> ", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r"(?<=\d)[ \t]{1,20}# [^\n]*")
_BRACKETED_ROW = re.compile(r"^[ \t]{0,16}[\[(]+([-+.\d][^()\[\]\n]*)[\])]+,?$", re.MULTILINE)
_TWO_LINE_HEADING = re.compile(r'(?<![^\n,;\t])("[^"\n]{1,80})\n([^"\n]{1,80}")(?![^\n,;\t])')
_QUOTED_LIST = re.compile(r'"\[[^"\[\]]*\]"')
_HEADER_CHARACTERS = 20_000
_SAMPLE_LINES, _SAMPLE_WIDTH = 300, 600


def lines_of(text: str) -> list[str]:
    """Return the lines of `text`, without the wrappings that other programs put round a row."""
    if " -> " in text:
        text = _SERIAL_MONITOR_TIME.sub("", text)
    if " #" in text or "\t#" in text:
        text = _TRAILING_COMMENT.sub("", text)
    if "]" in text or ")" in text:
        text = _BRACKETED_ROW.sub(r"\1", text)
    if '"' in text:
        text = _QUOTED_LIST.sub(lambda cell: cell[0].replace("\n", " "), text)  # NumPy wraps lines
        start, rest = text[:_HEADER_CHARACTERS], text[_HEADER_CHARACTERS:]
        text = _TWO_LINE_HEADING.sub(r"\1 \2", start) + rest
    return [_unquoted(line) for line in text.split("\n")]


def sample_of(lines: list[str]) -> list[str]:
    """Return some lines with digits in them, from all through the file."""
    numeric = [line for line in lines[:: len(lines) // 20_000 + 1] if re.search(r"\d", line)]
    return numeric[:: len(numeric) // _SAMPLE_LINES + 1]


def split_lines(lines: list[str], source: str) -> Rows:
    """Return one row for each line."""
    sample = sample_of(lines)
    separator = _separator_around_lists(sample) or _common_separator(sample)
    cells = sum(len(line.split(separator[0].strip(" ") or None)) for line in lines)
    check_limit(source, cells, MAX_CELLS, "cells")
    rows = [_split_any(line, separator) for line in lines]
    if len(rows) > 2 and 0 < len(rows[-1]) < min(len(rows[-2]), len(rows[-3])):
        rows[-1].pop()  # the writing stopped in this line, perhaps in the middle of a number
    return rows


def _unquoted(line: str) -> str:
    """A spreadsheet that did not know the separator saves each line as one quoted cell."""
    return line[1:-1] if line[:1] == line[-1:] == '"' and line.count('"') == 2 else line


def _separator_around_lists(lines: list[str]) -> str | None:
    """Return the separator that leaves two equally long lists in a line, if any does."""
    for line in lines[:: len(lines) // 5 + 1]:
        if not {TEXT, LIST}.intersection(shape_of(_split(line, ";"))):
            continue  # numbers between semicolons, whose decimal commas only seem to part lists
        for separator in ("\t", ",", ";", "|"):
            cells = _split(line, separator)
            lengths = [len(items_of(cell)) for cell in cells if kind_of(cell) == LIST]
            if len(set(lengths)) < len(lengths):
                return separator
    return None


def _common_separator(sample: list[str]) -> str:
    lines = [line[:_SAMPLE_WIDTH] for line in sample]
    votes = Counter(filter(None, map(_separator_of, lines)))
    separator = votes.most_common(1)[0][0] if votes else ","
    if separator == ", " and (votes[","] or not any(re.search(r"\d,\d", line) for line in lines)):
        return ","
    if separator == "\t":
        # Tabs that only line the columns up give the same cells in different places.
        shapes = set(filter(is_data, (shape_of(_split(line, "\t")).rstrip() for line in lines)))
        if len(shapes) > 1 and len({shape.replace(" ", "") for shape in shapes}) == 1:
            return _TABS
    return separator


def _separator_of(line: str) -> str | None:
    for separator in _SEPARATORS:
        cells = _split(line, separator)
        shape = shape_of(cells)
        suspects = (cell for cell in cells if separator == "," or kind_of(cell) == TEXT)
        if is_data(shape) and LIST not in shape and not any(map(_is_stuck_together, suspects)):
            return separator
    return None


def _is_stuck_together(cell: str) -> bool:
    return len(cell) < 200 and bool(_STUCK_TOGETHER.fullmatch(cell))


def _split_any(line: str, separator: str) -> list[str]:
    """Split at `separator`. A line of words stays whole if that is a space: it may be a header."""
    line = line.rstrip(" ")
    if not line.strip():
        return []
    cells = _split(line, separator)
    if len(cells) > 1 and (separator != _SPACES or is_data(shape_of(cells))):
        return cells
    own = _separator_of(line[:_SAMPLE_WIDTH])
    return _split(line, own) if own else [line.strip()]


def _split(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return _with_their_units([cell.strip('"') for cell in line.split()])
    if separator == _TABS:
        return [cell for cell in _split(line, "\t") if cell]
    if '"' in line and len(separator) == 1:
        with suppress(csv.Error):  # a cell of over 128 KB
            quoted = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            return [cell.strip() for cell in quoted]
    if separator == ",":
        line = line.removesuffix(";")
    return [cell.strip() for cell in line.split(separator)]


def _with_their_units(words: list[str]) -> list[str]:
    cells: list[str] = []
    for word in words:
        if cells and word[:1].isalpha() and cells[-1][-1:].isdigit() and parse_unit(word):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells

"""The tables in a JSON file, at any depth, and in each orientation that pandas writes."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pvpeak.documents import without_wrapping
from pvpeak.errors import InputError
from pvpeak.tables.cells import NUMBER, SHORTEST_LIST, STAMP, kind_of
from pvpeak.tables.limits import MAX_CELLS, MAX_ROWS, MAX_TABLES, check_limit
from pvpeak.tables.sheets.sheet import Rows, Sheet, as_cell

Columns = list[tuple[str, list[Any]]]  # each column's name and values

_START = re.compile(r'\s*(?:\[\s*)*(?:\{\s*"|\[\s*\[)')
_RECORD_ON_A_LINE = re.compile(r"\s*\{[^\n]*\} *\n\s*\S")
_MOST_METADATA = 200  # rows


def json_sheets(text: str, source: str) -> list[Sheet]:
    """Return a sheet for each table, titled with its path. Other text gives none."""
    text = without_wrapping(text)
    if text.startswith(('"{', '"[')):  # json.dump was given the text that to_json returned
        with suppress(json.JSONDecodeError):
            text = json.loads(text)
    if not _START.match(text):
        return []
    check_limit(source, text.count(","), MAX_CELLS, "cells")
    try:
        return nested_sheets(_parse(text), source)
    except RecursionError as error:
        raise InputError(f"{source} is nested too deeply to read.", code="too-large") from error
    except json.JSONDecodeError as error:
        if _RECORD_ON_A_LINE.match(text):
            return []  # a sketch's records, with noise between them, are read as labelled text
        raise InputError(
            f"{source} is not valid JSON: {error}. Save or download it again.", code="bad-syntax"
        ) from error


def nested_sheets(content: Any, source: str) -> list[Sheet]:
    """Return a sheet for each table in nested lists and dicts, or else one empty sheet."""
    sheets = list(_sheets_in(content, "", [], source))
    check_limit(source, len(sheets), MAX_TABLES, "tables")
    return sheets or [Sheet(source, [])]


def _parse(text: str) -> Any:
    """Return the content of JSON, or of JSON Lines. Whole numbers are only needed as text."""
    if _RECORD_ON_A_LINE.match(text):
        lines = filter(str.strip, text.split("\n"))
        text = f"[{','.join(lines)}]"
    return json.loads(text, parse_int=str)


def _sheets_in(node: Any, path: str, metadata: Rows, source: str) -> Iterator[Sheet]:
    """Yield the tables in `node`. The single values around a table become the rows above it."""
    if isinstance(node, dict):
        metadata = (list(_single_values(node, "")) + metadata)[:_MOST_METADATA]
    if _is_matrix(node):  # its first row may be the names
        check_limit(source, len(node), MAX_ROWS, "rows")
        rows = [[as_cell(value) for value in row] for row in node]
        yield Sheet(source, [*metadata, [], *rows], path, "record", first_row=-len(metadata))
    elif columns := _columns_of(node, source):
        check_limit(source, len(columns[0][1]), MAX_ROWS, "rows")
        names = [name for name, _ in columns]
        cells = (map(as_cell, values) for _, values in columns)
        rows = [*metadata, names, *map(list, zip(*cells, strict=False))]
        yield Sheet(source, rows, path, "record", -len(metadata), header=len(metadata))
    elif isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node, 1):
            if isinstance(child, dict | list):
                yield from _sheets_in(child, f"{path}.{key}".lstrip("."), metadata, source)


def _single_values(node: dict[str, Any], prefix: str) -> Iterator[list[str]]:
    """Yield a label and a value for each number or text that is in no table."""
    for key, value in list(node.items())[:_MOST_METADATA]:
        if isinstance(value, dict) and not _is_index(value) and not _holds_a_list(value):
            yield from _single_values(value, f"{prefix}{key} ")
        elif _is_single(value):
            yield [f"{prefix}{key}", as_cell(value)]


def _columns_of(node: Any, source: str) -> Columns:
    """Return `node` as columns, if it is a table."""
    if isinstance(node, list):
        return _from_records(node, source)
    if not isinstance(node, dict) or not node:
        return []
    if _is_flat(node.get("columns")) and _is_matrix(node.get("data")):  # pandas: "split"
        values = map(list, zip(*node["data"], strict=False))
        columns = list(zip(map(as_cell, node["columns"]), values, strict=False))
        return _with_index(node.get("index"), columns)
    if _is_flat(node.get("index")) and _is_flat(node.get("data")):  # a Series: "split"
        return _with_index(node["index"], [(as_cell(node.get("name")), node["data"])])
    if all(map(_is_single, node.values())):  # a Series: "index"
        return _with_index(list(node), [("", list(node.values()))]) if _is_index(node) else []
    if all(map(_holds_cells, node.values())):
        return _from_nested(node, source)
    lists = {key: value for key, value in node.items() if _is_flat(value)}
    longest = max(map(len, lists.values()), default=0)
    columns = [(key, value) for key, value in lists.items() if 2 * len(value) > longest]
    if len(columns) < 2 or any(_size(child) > longest for child in node.values()):
        return []
    if any(len(values) != longest for _, values in columns):
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in columns[:6])
        raise InputError(
            f"{source} has lists of different lengths ({lengths}), so their values cannot be "
            "paired. Give each list a value for every point.",
            code="unequal-lists",
        )
    return columns


def _from_records(records: list[Any], source: str) -> Columns:
    """pandas: "records", and the data of "table". A field may be a list of numbers."""
    if not records or not all(isinstance(record, dict) for record in records):
        return []
    fields = [dict(_flattened(record, "")) for record in records]
    if not all(_is_single(value) or _is_flat(value) for value in fields[0].values()):
        return []  # each record holds a table of its own
    names = list(dict.fromkeys(name for record in fields for name in record))
    check_limit(source, len(names) * len(fields), MAX_CELLS, "cells")
    columns = [(name, [record.get(name) for record in fields]) for name in names]
    if names[:1] == ["index"]:
        return _with_index(columns[0][1], columns[1:])
    return columns


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key} ")
        else:
            yield f"{prefix}{key}", value


def _from_nested(node: dict[str, dict[str, Any]], source: str) -> Columns:
    """pandas: "columns" has the index inside, and "index" has it outside."""
    inner = dict.fromkeys(key for child in node.values() for key in child)
    if not _is_index(node) and not _is_index(inner):
        return []
    check_limit(source, len(node) * len(inner), MAX_CELLS, "cells")
    if (_is_index(node), len(node)) > (_is_index(inner), len(inner)):
        by_row = [(key, [child.get(key) for child in node.values()]) for key in inner]
        return _with_index(list(node), by_row)
    by_column = [(name, [child.get(key) for key in inner]) for name, child in node.items()]
    return _with_index(list(inner), by_column)


def _with_index(index: Any, columns: Columns) -> Columns:
    """Put the index first, unless it only numbers the rows."""
    if not _is_flat(index):
        return columns
    is_a_count = len(columns) > 1 and list(map(str, index)) == list(map(str, range(len(index))))
    return columns if is_a_count else [("", index), *columns]


def _is_index(node: dict[str, Any]) -> bool:
    """Whether the keys are numbers or times, and not names."""
    return bool(node) and all(kind_of(key) in (NUMBER, STAMP) for key in node)


def _is_single(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_single, value))


def _is_row(value: Any) -> bool:
    """A cell is a single value. Beside such cells, one may be a list, as a curve's voltages are."""
    if not isinstance(value, list):
        return False
    return _is_flat(value) or (
        any(map(_is_single, value)) and all(_is_single(cell) or _is_flat(cell) for cell in value)
    )


def _holds_cells(node: Any) -> bool:
    """Whether it is a row by its columns' names, or a column by its index."""
    if not isinstance(node, dict):
        return False
    cells = list(node.values())
    return _is_row(cells) or (all(map(_is_flat, cells)) and _is_index(node))


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 1 and all(map(_is_row, value))


def _holds_a_list(node: dict[str, Any]) -> bool:
    """Whether it may be a table itself, whose values are not those of its neighbours."""
    return any(isinstance(value, list) and len(value) >= SHORTEST_LIST for value in node.values())


def _size(node: Any) -> int:
    """Return the length of the longest list or object in `node`."""
    if _is_single(node):
        return 0
    return max([len(node), *map(_size, node.values() if isinstance(node, dict) else node)])

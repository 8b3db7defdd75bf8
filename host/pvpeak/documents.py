"""Reading a user's file as text, TOML or JSON, however it was saved. Needs no NumPy."""

import codecs
import dataclasses
import difflib
import json
import math
import re
import sys
import tomllib
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, get_args, get_type_hints

from pvpeak.errors import InputError
from pvpeak.text import quoted

MEGABYTE = 1_000_000
MAX_DOCUMENT_BYTES = 1 * MEGABYTE
STANDARD_INPUT = "-"

Source = str | PathLike[str]
Built = TypeVar("Built")

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WRAPPING = re.compile(r"^(?:```|//).*", re.MULTILINE)
_PIECE_BYTES = 65_536
_CODE_PAGES = ["cp1252", "cp1251", "gb18030", "cp932", "cp949", "big5", "cp850", "mac_roman"]
_KINDS = {float: "a number", int: "a whole number", str: "text in quotes", bool: "true or false"}


def source_name(path: Source) -> str:
    """Return what messages call a file."""
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def read_bytes(path: Source, limit: int) -> bytes:
    """Return the content of a file, or of standard input for "-", if it is within `limit` bytes."""
    name = source_name(path)
    if Path(path).is_dir():
        raise InputError(f"{name} is a folder. Give the name of a file in it.", code="no-such-file")
    try:
        if str(path) == STANDARD_INPUT:
            data = _read_past(sys.stdin.buffer, limit)
        else:
            with open(path, "rb") as file:
                data = _read_past(file, limit)
    except FileNotFoundError as error:
        raise InputError(
            f"{name} does not exist. Check its name and folder.", code="no-such-file"
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.", code="unreadable") from error
    if len(data) > limit:
        raise InputError(
            f"{name} is over the limit of {limit // MEGABYTE} MB. Check that it is the right "
            "file, or save only the part that is needed.",
            code="too-large",
        )
    return data


def _read_past(file: BinaryIO, limit: int) -> bytes:
    """Read to the end, or a little past `limit`. One read would reserve that much memory."""
    pieces, size = [], 0
    while size <= limit and (piece := file.read(_PIECE_BYTES)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)


def decode(data: bytes, name: str) -> str:
    """Return the text in `data`, without byte-order marks, and with "\\n" ending each line."""
    text = _decode_any(data).replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    start = text[:4096]
    if len(re.findall("[\x01-\x08\x0e-\x1a]", start)) > 2 + len(start) // 50:
        raise InputError(
            f"{name} is not a text file. Export or save it as text, such as CSV.",
            code="unknown-format",
        )
    if not text.strip():
        raise InputError(f"{name} is empty. Check that it was saved.", code="empty-file")
    return re.sub("\r\r?\n|\r", "\n", text)  # two CRs come of translating line ends twice


def _decode_any(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(_code_page(data), errors="replace")


def _code_page(data: bytes) -> str:
    """Guess the legacy encoding, from the lines that are not ASCII."""
    sample = b"\n".join(line for line in data[:MEGABYTE].splitlines() if not line.isascii())[:8192]
    # A lone µ, ² or ° is too little for statistics, and is the same in most Windows code pages.
    if not re.search(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\xc0-\xff]{2}", sample):
        return "cp1252"
    if not re.search(rb"[\x80-\xa7\xa9-\xaf\xb1\xb3-\xb7\xb9-\xbf]|[a-z][\xc0-\xff]", sample):
        return "cp1251"  # whole words, all from the range of the Cyrillic letters
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def read_toml(path: Source) -> dict[str, Any]:
    """Return the tables of a TOML file."""
    name, text = _read_document(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(name, "TOML", text, error) from error


def read_json(path: Source) -> dict[str, Any]:
    """Return the object in a JSON file."""
    name, text = _read_document(path)
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(name, "JSON", text, error) from error
    if not isinstance(content, dict):
        raise InputError(
            f"{name} must hold one JSON object, in braces. Is it the right file?", code="bad-syntax"
        )
    return content


def _read_document(path: Source) -> tuple[str, str]:
    name = source_name(path)
    return name, without_wrapping(decode(read_bytes(path, MAX_DOCUMENT_BYTES), name))


def without_wrapping(text: str) -> str:
    """Empty the lines that came with a text when it was copied: a code fence, or a // comment."""
    return _WRAPPING.sub("", text) if text.startswith(("```", "//")) else text


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"the key {quoted(key)} is given twice")
        content[key] = value
    return content


def _syntax_error(name: str, language: str, text: str, error: Exception) -> InputError:
    cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
    place = re.search(r"line (\d+)", cause)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if re.search("[“”„‘’«»]", line):
        hint = 'Replace its curly quotes with straight ones (").'
    elif re.search(r"[=:]\s*-?\d+,\d", line):
        hint = "Write decimals with a point: 0.5, not 0,5."
    elif re.search("[\xa0\u2009\u202f\u200b−–]", line):
        hint = "It has a word processor's space or dash. Type the line again in a text editor."
    elif language == "JSON" and re.search(r",\s*[\]}]", text):
        hint = "Remove the comma before the closing bracket."
    else:
        hint = "Correct it in a text editor."
    shown = f" The line is {quoted(line)}." if line.strip() else ""
    return InputError(f"{name} is not valid {language}: {cause}.{shown} {hint}", code="bad-syntax")


def reject_unknown_keys(mapping: Mapping[str, object], known: Iterable[str], where: str) -> None:
    """Refuse a key that is not `known`. `where` begins the message: "rig.toml [panel]"."""
    names = {name.lower(): name for name in known}
    for key in mapping:
        if key not in names.values():
            nearest = difflib.get_close_matches(key.strip().lower(), names, n=1)
            hint = (
                f'Did you mean "{names[nearest[0]]}"?'
                if nearest
                else f"The keys are: {', '.join(names.values())}."
            )
            raise InputError(
                f"{where} has an unknown key, {quoted(key)}. {hint}", code="unknown-key"
            )


def build(dataclass_type: type[Built], mapping: object, where: str) -> Built:
    """Make a dataclass from a table, as `checked_values` reads it."""
    return dataclass_type(**checked_values(dataclass_type, mapping, where))


def checked_values(dataclass_type: type, mapping: object, where: str) -> dict[str, object]:
    """Check a table's keys against a dataclass, and each value against its annotation.

    A field may be a float, int, str or bool, or one of those or None.
    """
    assert dataclasses.is_dataclass(dataclass_type)
    if not isinstance(mapping, Mapping):
        raise InputError(
            f"{where} must be a table of keys and values, not {_shown(mapping)}.", code="wrong-type"
        )
    fields = {field.name: field for field in dataclasses.fields(dataclass_type) if field.init}
    reject_unknown_keys(mapping, fields, where)
    for key, field in fields.items():
        if key not in mapping and field.default is field.default_factory is dataclasses.MISSING:
            raise InputError(f'{where} lacks the key "{key}". Add it.', code="missing-key")
    annotations = get_type_hints(dataclass_type)
    return {
        key: _checked(value, annotations[key], f"{where}: {key}") for key, value in mapping.items()
    }


def _checked(value: object, annotation: Any, what: str) -> object:
    allowed = get_args(annotation) or (annotation,)
    if type(value) is int and int not in allowed and abs(value) < 1e300:
        value = float(value) if float in allowed else value
    if type(value) is float and float not in allowed and value.is_integer():
        value = int(value) if int in allowed and abs(value) < 2**53 else value
    if type(value) not in allowed:
        kinds = " or ".join(_KINDS[kind] for kind in allowed if kind in _KINDS)
        raise InputError(f"{what} must be {kinds}, not {_shown(value)}.", code="wrong-type")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value}.", code="out-of-range")
    return value


def _shown(value: object) -> str:
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    return str(value).lower()[:40]

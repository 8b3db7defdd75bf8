"""Text that labels every value, as a sketch prints it: `Voltage: 5.3 V, Current: 12 mA`."""

import re
from collections import Counter

from pvpeak.tables.sheets.delimited import sample_of
from pvpeak.tables.sheets.sheet import Rows

_FIELD = re.compile(
    r"""
    (?<![\w.])(?P<label>[^\W\d_][^:=,;|\t"']{0,40}?)
    (?<!\ \d)(?<!\ \d\d)                    # the colon is not a clock's: "at 10:30"
    ["']?\ {0,20}[:=]\s{0,20}"?
    (?P<value>
        [-+−]?\d*[.,]?\d+(?:[eE][-+]?\d+)?
        (?![:\d]|[-/.]\d)                   # nor is the value a time or a date
        (?:\ ?(?:[kmuµμn]?[VAW](?:/c?m\S?2?)?|[Vv]olts?|[Aa]mps?|°?C|m?s|%)
           (?![\w]|\ ?[:=]))?               # a unit, unless it is the next label
    )
    """,
    re.VERBOSE,
)
_FEWEST_RECORDS = 3
_LONGEST_LINE = 2000


def labelled_rows(lines: list[str]) -> Rows | None:
    """Return a row for each line and one for the header, or None if the text is not of this kind.

    A record may take one line or several. It ends where a label comes again.
    """
    sample = sample_of(lines)
    if 2 * sum(bool(_FIELD.search(line[:200])) for line in sample) <= len(sample):
        return None
    fields = [
        (line_number, match["label"].strip(), match["value"])
        for line_number, line in enumerate(lines)
        for match in _FIELD.finditer(line[:_LONGEST_LINE])
    ]
    # A label that is much rarer than the others belongs to a greeting or a summary.
    counts = Counter(label for _, label, _ in fields)
    enough = max(_FEWEST_RECORDS, max(counts.values()) // 2, len(sample) // 30)
    labels = [label for label, count in counts.items() if count >= enough]
    if len(labels) < 2:
        return None
    records = _records([field for field in fields if counts[field[1]] >= enough], labels[0])
    if not records:
        return None
    first = min(records)
    preamble = [[line.strip()] for line in lines[:first]]
    body = [
        [records[number].get(label, "") for label in labels] if number in records else []
        for number in range(first, len(lines))
    ]
    return [*preamble, labels, *body]


def _records(fields: list[tuple[int, str, str]], first_label: str) -> dict[int, dict[str, str]]:
    """Return the records by the line on which each begins, or none if two begin on one line."""
    records: dict[int, dict[str, str]] = {}
    record: dict[str, str] = {}
    for line_number, label, value in fields:
        if not records or label in record or label == first_label:
            if line_number in records:
                return {}
            record = records[line_number] = {}
        record[label] = value
    return records

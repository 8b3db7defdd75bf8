"""Telling the rows of a table from its preamble, comments and footer.

A run is consecutive rows of data. A block is the runs that make one table.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from pvpeak.tables.alignment import align, is_comment
from pvpeak.tables.cells import BLANK, LIST, NUMBER, STAMP, TEXT, is_data, shape_of
from pvpeak.tables.header import NUMBER_HEADER, is_number_header
from pvpeak.tables.names import Vocabulary
from pvpeak.tables.sheets.sheet import Rows

LONG_RUN = 5  # rows; a shorter run of numbers may belong to a preamble or a footer


@dataclass
class Block:
    """Runs of rows that make one table, and the usual shape of those rows."""

    runs: list[range]
    shape: str


def shapes_of(rows: Rows, vocabulary: Vocabulary) -> list[str]:
    """Return each row's shape. Comments and headers are not data, whatever numbers they hold."""
    shapes = ["" if row and is_comment(row) else shape_of(row) for row in rows]
    for index, shape in enumerate(shapes[:-1]):
        if shape[:1] in (TEXT, BLANK) and is_number_header(rows, shapes, index, vocabulary):
            shapes[index] = NUMBER_HEADER
    return shapes


def find_blocks(rows: Rows, shapes: list[str], vocabulary: Vocabulary) -> list[Block]:
    """Group the runs of data rows. Other lines may interrupt a table, but a header ends it."""
    blocks: list[Block] = []
    for run in _runs(shapes):
        shape = _usual_shape(shapes[run.start : run.stop])
        gap = slice(blocks[-1].runs[-1].stop if blocks else 0, run.start)
        has_header = NUMBER_HEADER in shapes[gap] or any(
            _is_header(row, shape, vocabulary) for row in rows[gap] if blocks
        )
        if blocks and not has_header and _continues(blocks[-1], run, shape, rows[gap]):
            blocks[-1].runs.append(run)
        else:
            blocks.append(Block([run], shape))
    for block in blocks:
        _trim_ends(block, shapes)
        block.shape = _usual_shape([shapes[index] for run in block.runs for index in run])
    return blocks


def data_rows(block: Block, shapes: list[str]) -> list[int]:
    """Return the block's rows. Those with a value missing are among them, so as to be counted."""
    filled = [k for k, kind in enumerate(block.shape) if kind in (NUMBER, STAMP, LIST)]
    span = range(block.runs[0].start, min(block.runs[-1].stop + 1, len(shapes)))
    is_typical: dict[str, bool] = {}
    for shape in set(shapes[span.start : span.stop]):
        kinds = [shape[position : position + 1] for position in filled]
        if {NUMBER, STAMP, LIST}.intersection(kinds):
            is_wider = NUMBER in shape[len(block.shape) :] and TEXT not in shape
            is_typical[shape] = TEXT not in kinds[:2] and not is_wider
    with_values = [index for index in span if shapes[index] in is_typical]
    typical = [index for index in with_values if is_typical[shapes[index]]]
    # A row such as "Mean, 0.3" before the first typical row, or after the last, is a summary.
    return [index for index in with_values if typical and typical[0] <= index <= typical[-1]]


def lies_sideways(block: Block, rows: Rows, vocabulary: Vocabulary) -> bool:
    """Whether the block has a row for each quantity, and a column for each reading."""
    height = sum(map(len, block.runs))
    width = block.shape.count(NUMBER)
    has_words_within = TEXT in block.shape.strip(TEXT + STAMP + BLANK)
    if not 2 <= height < width or width < LONG_RUN or has_words_within or LIST in block.shape:
        return False
    start = block.runs[0].start
    if any(_is_header(row, block.shape, vocabulary) for row in rows[max(0, start - 3) : start]):
        return False
    has_labels = TEXT in block.shape.partition(NUMBER)[0]
    is_a_strip = 3 * height <= width and STAMP not in block.shape
    return height < LONG_RUN or has_labels or is_a_strip


def _runs(shapes: list[str]) -> list[range]:
    data_shapes = set(filter(is_data, set(shapes)))
    runs, start = [], 0
    for holds_data, group in groupby(shapes, key=data_shapes.__contains__):
        stop = start + len(list(group))
        if holds_data:
            runs.append(range(start, stop))
        start = stop
    return runs


def _usual_shape(shapes: list[str]) -> str:
    """Return each column's commonest kind. A short column counts, but not one of a few notes."""
    counts = Counter(shapes)
    tallies: list[Counter[str]] = [Counter() for _ in range(max(map(len, counts)))]
    for shape, count in counts.items():
        for tally, kind in zip(tallies, shape, strict=False):
            tally[kind] += count
    enough = min(LONG_RUN, (len(shapes) + 1) // 2)
    usual = ""
    for tally in tallies:
        commonest = max((NUMBER, STAMP, LIST, TEXT), key=tally.__getitem__)
        usual += commonest if tally[commonest] >= enough else BLANK
    usual_width = Counter(map(len, shapes)).most_common(1)[0][0]
    return usual.rstrip().ljust(usual_width)


def _continues(block: Block, run: range, shape: str, between: Rows) -> bool:
    """Whether a run of this shape is more of `block`, after the rows `between`."""
    new, usual = (kinds.replace(TEXT, BLANK).rstrip() for kinds in (shape, block.shape))
    if new == usual:
        return True
    if any(TEXT in kinds and NUMBER not in kinds for kinds in map(shape_of, between)):
        return False
    if len(run) >= LONG_RUN and len(shape) < len(block.shape):
        return False  # a narrower table, with no header of its own
    # A column may end before the others, or may be filled only later.
    return len(shape) <= len(block.shape) and all(
        BLANK in (one, other) or one == other for one, other in zip(new, usual, strict=False)
    )


def _is_header(row: list[str], shape: str, vocabulary: Vocabulary) -> bool:
    names = align(row, shape, vocabulary)
    if not names or NUMBER in shape_of(names):
        return False
    known = sum(vocabulary(name) is not None for name in names)
    return known >= 2 or (len(list(filter(None, row))) >= 2 and not is_comment(row))


def _trim_ends(block: Block, shapes: list[str]) -> None:
    """Drop a row or two of numbers that words part from either end of a long table."""
    runs = block.runs
    if max(map(len, runs)) < LONG_RUN:
        return

    def words_between(first: range, second: range) -> bool:
        gap = shapes[first.stop : second.start]
        return any(shape[:1] == TEXT and NUMBER not in shape for shape in gap)

    while len(runs) > 1 and len(runs[0]) <= 2 and words_between(runs[0], runs[1]):
        del runs[0]
    while len(runs) > 1 and len(runs[-1]) <= 2 and words_between(runs[-2], runs[-1]):
        del runs[-1]

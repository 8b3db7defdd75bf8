"""Columns' names as plain words, and the way that a caller says which names it knows."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from pvpeak.tables.units import plain, split_unit

# A name's weight as evidence that its row is the header.
UNWANTED, BY_UNIT, BY_NAME = 0, 1, 2

_WORD_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")


@dataclass(frozen=True)
class Term:
    """A name that the caller knows: the quantity that it stands for, and its weight."""

    quantity: str
    weight: int


# A preamble may have many rows of words. The header is the one that the caller understands best.
Vocabulary = Callable[[str], Term | None]


def units_only(name: str) -> Term | None:
    """The vocabulary of a caller that expects no names in particular."""
    unit, _ = split_unit(plain(name[:200]))
    return Term(unit.base, BY_UNIT) if unit else None


def weight_of(name: str, vocabulary: Vocabulary) -> int:
    term = vocabulary(name)
    return term.weight if term else UNWANTED


def row_weight(names: list[str], vocabulary: Vocabulary) -> int:
    """Return the sum of the names' weights, counting each quantity once."""
    weights: dict[str, int] = {}
    for term in filter(None, map(vocabulary, names[:100])):
        weights[term.quantity] = max(weights.get(term.quantity, UNWANTED), term.weight)
    return sum(weights.values())


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Return `text` as lower-case words with no accents: "busVoltage_1" gives "bus voltage 1"."""
    letters = unicodedata.normalize("NFKD", _WORD_BREAK.sub(" ", text).casefold())
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+|±", unicodedata.normalize("NFC", bare)))

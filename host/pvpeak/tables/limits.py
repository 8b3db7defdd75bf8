"""How much one file may hold. docs/reading-files.md states the same figures."""

from pvpeak.documents import MEGABYTE
from pvpeak.errors import InputError

MAX_BYTES = 100 * MEGABYTE  # for a workbook, once unpacked
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 20_000
MAX_TABLES = 4_000


def check_limit(source: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"{source} is over the limit of {limit:,} {things}. Check that it is the right file, "
            "or save only the part that is needed.",
            code="too-large",
        )

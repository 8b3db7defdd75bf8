"""Which of a file's tables hold curves."""

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.columns.named import names_both
from pvpeak.curves.options import ReadOptions
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.errors import Notice
from pvpeak.tables import Table


def likely_tables(tables: list[Table], options: ReadOptions) -> list[Table]:
    """Return the tables that name a voltage and a current, or else those like the longest."""
    usable = [table for table in tables if len(table) >= MIN_POINTS]
    usable = [table for table in usable if not _holds_results(table)] or usable
    if not usable:
        return []
    longest = max(usable, key=len)
    named = [table for table in usable if names_both(table)]
    if named and (longest in named or not options.columns):
        return named
    return [table for table in usable if len(table.columns) == len(longest.columns)]


def warning_of_other_tables(tables: list[Table], taken: set[Table]) -> Notice | None:
    """Warn of a table that was not read, and is too long to be a preamble or a summary."""
    others = [table for table in tables if table not in taken and not _holds_results(table)]
    other = max(others, key=len, default=None)
    if other is None or len(other) < max(MIN_POINTS, max(map(len, taken)) / 2):
        return None
    return Notice(
        f"Another table ({other.place}) was passed over, as it shows no voltage and current. If "
        "the curve is there, give --columns V,I or --sheet, or save that table alone.",
        "table-passed-over",
    )


def _holds_results(table: Table) -> bool:
    """Whether it lists each sweep's Voc, Isc and so on, and has no voltage of its own."""
    headings = [heading_of(column) for column in table.columns]
    has_voltage = any(heading.quantity is Quantity.VOLTAGE for heading in headings)
    return not has_voltage and sum(heading.is_key_point for heading in headings) >= 2

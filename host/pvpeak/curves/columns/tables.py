"""Which of a file's tables hold curves."""

from pvpeak.curves.columns.headings import Quantity, heading_of
from pvpeak.curves.columns.named import names_both
from pvpeak.curves.options import ReadOptions
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.errors import InputError, Notice
from pvpeak.tables import Table


def likely_tables(tables: list[Table], options: ReadOptions) -> list[Table]:
    """Return the tables that name a voltage and a current, or else those like the longest."""
    usable = [table for table in tables if len(table) >= MIN_POINTS]
    if not usable:
        return []
    if others := [table for table in usable if not _holds_results(table)]:
        usable = others
    elif not options.columns and not any(map(names_both, usable)):
        raise InputError(
            f"{usable[0].source} lists results such as Voc and Isc ({usable[0].place}), and no "
            "curve. Give the file with the measured points, or name them with --columns V,I.",
            code="results-only",
        )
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
    """Whether it lists each sweep's Voc, Isc and so on. Beside a curve, those hardly change."""
    results = [column for column in table.columns if heading_of(column).is_key_point]
    if len(results) < 2:
        return False
    has_voltage = any(heading_of(column).quantity is Quantity.VOLTAGE for column in table.columns)
    return not has_voltage or any(len(set(column.cells)) > len(table) / 2 for column in results)

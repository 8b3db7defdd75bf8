"""From a user's file to its curves: bytes, tables, columns, units, sweeps."""

from dataclasses import replace

from pvpeak.curves.columns.headings import vocabulary, with_samples_named
from pvpeak.curves.columns.layouts import with_a_row_for_each_point
from pvpeak.curves.columns.named import find_pairs, first_pair, requested_pair
from pvpeak.curves.columns.pair import Pair
from pvpeak.curves.columns.points import MAX_SWEEPS, points_of
from pvpeak.curves.columns.tables import likely_tables, warning_of_other_tables
from pvpeak.curves.curve import Curve
from pvpeak.curves.options import ReadOptions
from pvpeak.curves.remarks import FILE_NOTE, Remarks
from pvpeak.curves.results import Curves
from pvpeak.curves.shape import MIN_POINTS
from pvpeak.curves.sweep_file import own_format
from pvpeak.curves.sweeps.building import as_written, split_into_curves
from pvpeak.curves.sweeps.choice import EACH, choose_sweeps
from pvpeak.curves.units.metadata import FileMetadata, Metadata
from pvpeak.curves.units.scales import in_si_units
from pvpeak.curves.units.signs import with_delivered_power
from pvpeak.errors import InputError
from pvpeak.tables import Readable, Table, choose_sheet, find_tables, read_sheets
from pvpeak.tables.limits import check_limit


def read_curve(
    path: Readable,
    *,
    columns: str | None = None,
    voltage_unit: str | None = None,
    current_unit: str | None = None,
    area_cm2: float | None = None,
    sweep: int | str | None = None,
    sheet: int | str | None = None,
) -> Curve:
    """Read the I-V curve in a text, JSON or xlsx file, or in standard input ("-").

    In place of a path it takes a DataFrame, a Series, a dict of columns, a list or array of rows,
    or (voltage, current).

    The result's `voltage` is in volts and its `current` in amperes, positive when the panel
    delivers power. Its `notes` say what was taken. Read its `warnings`: they say what may be wrong.

    The options are for a file that does not say:

    - `columns`: voltage and current, by name or position from 1, as "2,3".
    - `voltage_unit`, `current_unit`: such as "mV", "mA/cm2", or "0.1A" for a sensor's scale.
    - `area_cm2`: turns a current density into a current.
    - `sweep`: a number from 1, "forward", "reverse", or "all" for every point as one curve.
      The default is the sweep with the most power.
    - `sheet`: a workbook's sheet, by title or number from 1. The default is every sheet.

    Raises InputError, which names the cause and the way out.
    """
    if str(sweep).lower().strip() == EACH:
        raise InputError(
            "One curve is needed here. Give --sweep a number, forward, reverse or all.",
            code="bad-option",
        )
    options = ReadOptions.parse(columns, voltage_unit, current_unit, area_cm2)
    return choose_sweeps(_every_sweep(path, sheet, options), sweep)[0]


def read_curves(
    path: Readable,
    *,
    columns: str | None = None,
    voltage_unit: str | None = None,
    current_unit: str | None = None,
    area_cm2: float | None = None,
    sweep: int | str | None = EACH,
    sheet: int | str | None = None,
) -> Curves:
    """Read every sweep in a file, as a list of curves. The options are those of `read_curve`.

    Each curve has its own `time`, `irradiance` and `temp_cell`, where the file gives them.
    A dark sweep is in the list too, with `lit` false.
    """
    options = ReadOptions.parse(columns, voltage_unit, current_unit, area_cm2)
    return choose_sweeps(_every_sweep(path, sheet, options), sweep)


def _every_sweep(path: Readable, sheet: int | str | None, options: ReadOptions) -> list[Curve]:
    sheets = read_sheets(path)
    found = find_tables(sheets if sheet is None else [choose_sheet(sheets, sheet)], vocabulary)
    tables = [with_a_row_for_each_point(with_samples_named(table)) for table in found]
    longest = max(tables, key=len)
    if kind := own_format(longest.sheet):
        return _own_file(longest, kind, options)

    metadata = FileMetadata(sheets)
    likely = likely_tables(tables, options)
    spans_sheets = len({table.sheet for table in likely}) > 1
    curves: list[Curve] = []
    refusals: dict[Table, InputError] = {}
    for table in likely:
        remarks = Remarks()
        remarks.note(FILE_NOTE, f"Read {table.source}: {table.place}")
        try:
            pairs = find_pairs(table, options.columns, remarks)
        except InputError as refusal:  # another table may yet hold a curve
            refusals[table] = refusal
            continue
        stated = metadata.nearest_to(table)
        for pair in pairs:
            origin = [table.sheet.title] if spans_sheets else []
            origin += [pair.current.name] if len(pairs) > 1 else []
            curves += _curves_of(table, pair, origin, stated, options, remarks.copy())
            check_limit(table.source, len(curves), MAX_SWEEPS, "sweeps")

    if not curves:
        raise refusals[max(refusals, key=len)] if refusals else _too_few_points(longest)
    if warning := warning_of_other_tables(tables, set(likely) - refusals.keys()):
        return [replace(curve, warnings=(*curve.warnings, warning)) for curve in curves]
    return curves


def _curves_of(
    table: Table,
    pair: Pair,
    origin: list[str],
    metadata: Metadata,
    options: ReadOptions,
    remarks: Remarks,
) -> list[Curve]:
    """Take one pair of columns through the remaining steps."""
    points = points_of(table, pair, remarks)
    if points.rows.size < MIN_POINTS:
        return []
    points = with_delivered_power(points, remarks)
    points = in_si_units(points, metadata, options, remarks)
    return split_into_curves(points, origin, metadata, remarks)


def _own_file(table: Table, kind: str, options: ReadOptions) -> list[Curve]:
    """A sweep or a log that pvpeak wrote needs no repair, and no point of it is changed."""
    remarks = Remarks()
    remarks.note(FILE_NOTE, f"Read {table.source}: a pvpeak {kind}, {table.place}")
    if kind == "log":
        remarks.warn(
            "tracking-log",
            "This is a log of tracking: its points lie near the peak, under light that may have "
            "changed. For a curve to fit, use pvpeak sweep.",
        )
    pair = requested_pair(table, options.columns) if options.columns else first_pair(table, remarks)
    points = points_of(table, pair, remarks)
    if not points.rows.size:
        raise _too_few_points(table)
    return as_written(in_si_units(points, Metadata(), options, remarks, check=False), remarks)


def _too_few_points(table: Table) -> InputError:
    return InputError(
        f"{table.source} has too few points ({table.place}). A curve needs at least {MIN_POINTS} "
        "with both a voltage and a current.",
        code="too-few-points",
    )

"""`pvpeak read`: show a file's curves as pvpeak understands them."""

import sys

from pvpeak.cli.curves import read_options as reading
from pvpeak.cli.printing import JsonFlag, print_json


def command(
    file: reading.CurveArgument,
    columns: reading.ColumnsOption = None,
    voltage_unit: reading.VoltageUnitOption = None,
    current_unit: reading.CurrentUnitOption = None,
    area: reading.AreaOption = None,
    sweep: reading.SweepOption = None,
    sheet: reading.SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Print every sweep in a file as it was understood, as CSV in volts and amperes.

    What was taken, and any warning, goes to standard error.

    Example: pvpeak read measurement.xlsx > curve.csv
    """
    from pvpeak.curves import read_curves
    from pvpeak.views.reading_output import csv_lines

    curves = read_curves(
        file,
        columns=columns,
        voltage_unit=voltage_unit,
        current_unit=current_unit,
        area_cm2=area,
        sweep=sweep or "each",
        sheet=sheet,
    )
    reading.report_reading(curves.notes, curves.warnings)
    if as_json:
        print_json(curves.to_dict())
    else:
        sys.stdout.writelines(csv_lines(curves))

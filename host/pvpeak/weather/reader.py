"""From a user's file to its weather: bytes, tables, columns, times, period, values."""

from datetime import date

import numpy as np

from pvpeak.curves.columns.headings import vocabulary
from pvpeak.curves.remarks import FILE_NOTE, Remarks
from pvpeak.errors import InputError
from pvpeak.tables import Readable, Table, find_tables, read_sheets
from pvpeak.weather.columns import air_column_of, has_light, light_columns
from pvpeak.weather.formats import (
    centred,
    with_named_columns,
    with_names_by_place,
    with_stated_units,
)
from pvpeak.weather.order import report_steps, rows_in_order
from pvpeak.weather.period import choose_period
from pvpeak.weather.times import clock_of
from pvpeak.weather.values import TimedRows, air_values, light_values
from pvpeak.weather.weather import Weather


def read_weather(
    path: Readable,
    *,
    irradiance_column: str | int | None = None,
    air_column: str | int | None = None,
    start: str | int | date | None = None,
    days: float | None = None,
) -> Weather:
    """Read the weather in a text, JSON or xlsx file.

    In place of a path it takes a DataFrame or a Series with a time index, a dict of columns, or
    lists or arrays in the order (time_s, irradiance, temp_air).

    The result has `time_s` from 0, `irradiance` in W/m² and `temp_air` in °C. Its `notes` say what
    was taken and what was repaired. Read its `warnings`: they say what may be wrong.

    - `irradiance_column`, `air_column`: by name, or by position from 1.
    - `start`: where to begin, as "2024-06-21 08:00", "06-21", "21 June", or a day's number from 1.
    - `days`: how many days to take. The default is all the rest.

    Raises InputError, which names the cause and the way out.
    """
    remarks = Remarks()
    table = _weather_table(path)
    if irradiance_column is None and air_column is None:
        table = with_names_by_place(table, remarks)
    remarks.note(FILE_NOTE, f"Read {table.source}: {table.place}")
    lights = light_columns(table, irradiance_column, remarks)
    air = air_column_of(table, air_column, remarks)

    clock = centred(clock_of(table, remarks), table, remarks)
    in_order = rows_in_order(table, clock.seconds, [light[0] for light in lights], remarks)
    period = choose_period(clock, clock.seconds[in_order], start, days, table.source, remarks)
    rows = TimedRows(table, in_order[period.rows], clock.seconds[in_order[period.rows]])
    report_steps(rows.moments, clock.has_dates, remarks)

    irradiance = [light_values(parts, rows, remarks) for parts in lights]
    temp_air = air_values(air, rows, remarks)
    # The period may begin or end between two rows.
    return Weather(
        np.round(period.moments - period.moments[0], 6),
        [np.interp(period.moments, rows.moments, values) for values in irradiance],
        np.interp(period.moments, rows.moments, temp_air),
        notes=remarks.notes,
        warnings=remarks.warnings,
    )


def _weather_table(path: Readable) -> Table:
    tables = find_tables([with_named_columns(sheet) for sheet in read_sheets(path)], vocabulary)
    with_light = [table for table in tables if has_light(table)]
    longest = max(with_light or tables, key=len)
    if others := [table for table in with_light if table is not longest and len(table) > 1]:
        raise InputError(
            f"{longest.source} has more than one table of weather ({longest.place}; "
            f"{others[0].place}). Keep one, under one header.",
            code="several-tables",
        )
    return with_stated_units(longest)

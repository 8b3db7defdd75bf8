"""From a file's bytes to tables of typed cells. Nothing here knows what the numbers mean.

1. `sheets/` turns the bytes into rows of text cells, whatever the format.
2. `cells` tells each cell's kind, and `blocks` finds the runs of rows that are a table.
3. `header` finds the columns' names in the rows above each table.
4. `numbers` and `dates` read a column's cells, when the caller asks for its values.

`reader` takes steps 2 and 3.
"""

from pvpeak.tables.numbers import Floats
from pvpeak.tables.reader import find_tables, read_table
from pvpeak.tables.sheets.reader import Readable, choose_sheet, read_sheets
from pvpeak.tables.sheets.sheet import Rows, Sheet
from pvpeak.tables.table import Column, Table

__all__ = [
    "Column",
    "Floats",
    "Readable",
    "Rows",
    "Sheet",
    "Table",
    "choose_sheet",
    "find_tables",
    "read_sheets",
    "read_table",
]

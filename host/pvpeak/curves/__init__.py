"""From a table to its I-V curves. `reader` takes a file through these steps, in order:

1. `pvpeak.tables` turns the bytes into tables.
2. `columns/` finds which columns are voltage and current, and which rows belong together.
3. `units/` turns them into volts and amperes that are positive when power is delivered.
4. `sweeps/` parts the points into sweeps, leaves out the `outliers`, and chooses among them.

Each step checks its reading against the `shape` of an I-V curve, and says what it did in `remarks`.
"""

from pvpeak.curves.curve import Curve
from pvpeak.curves.reader import read_curve, read_curves
from pvpeak.curves.results import Curves
from pvpeak.curves.sweep_file import write_sweep

__all__ = [
    "Curve",
    "Curves",
    "read_curve",
    "read_curves",
    "write_sweep",
]

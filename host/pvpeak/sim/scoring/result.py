"""What `simulate` returns."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvpeak.documents import Source
from pvpeak.errors import Notice
from pvpeak.output_files import write_file
from pvpeak.prefixes import PrefixedUnit
from pvpeak.sim.faults import Fault
from pvpeak.sim.scoring.score import Score, TraceRow
from pvpeak.text import printable, spreadsheet_text

_SECONDS_AN_HOUR = 3600


@dataclass(frozen=True, repr=False)
class Simulation:
    """One `Score` for each tracker, in the order given."""

    weather: str
    runs: list[Score]
    faults: list[Fault]
    notes: list[str]
    warnings: list[Notice]

    def to_dict(self) -> dict[str, Any]:
        """Return what `pvpeak simulate --json` prints."""
        warnings = [str(warning) for warning in self.warnings]
        return {"runs": [run.to_dict() for run in self.runs], "warnings": warnings}

    def save_trace(self, path: Source) -> None:
        """Write every run's trace to one CSV file, with the tracker in the first column."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        table.writerow(["tracker", *TraceRow._fields])
        for run in self.runs:
            name = spreadsheet_text(run.tracker)
            for time_s, *values in run.trace:
                table.writerow([name, f"{time_s:.12g}", *(f"{value:z.7g}" for value in values)])
        write_file(Path(path), text.getvalue())

    def table(self) -> str:
        first = self.runs[0]
        available_wh = first.energy_available_j / _SECONDS_AN_HOUR
        energy = PrefixedUnit.suiting(available_wh, "Wh")
        heading = (
            f"{printable(self.weather)}: {round(first.simulated_s, 2):.10g} s simulated, "
            f"{energy.text(available_wh, digits=5)} available"
        )
        cells = [_cells(run, energy, self._lost_unit()) for run in self.runs]
        rows = [list(cells[0]), *(list(row.values()) for row in cells)]
        name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = [
            "  ".join([name.ljust(name_width), *map(str.rjust, values, widths)])
            for name, *values in rows
        ]
        return "\n".join([heading, "", *lines])

    def __repr__(self) -> str:
        warnings = [f"Warning: {printable(warning)}" for warning in self.warnings]
        return "\n".join([self.table(), *map(printable, self.notes), *warnings])

    def _lost_unit(self) -> PrefixedUnit:
        return PrefixedUnit.suiting(
            max(r.energy_available_j - r.energy_harvested_j for r in self.runs), "J"
        )


def _cells(run: Score, energy: PrefixedUnit, lost: PrefixedUnit) -> dict[str, str]:
    cells = {
        "Tracker": printable(run.tracker),
        "Efficiency": f"{100 * run.efficiency:z.3f} %",
        "Harvested": _in_unit(run.energy_harvested_j / _SECONDS_AN_HOUR, energy),
        "Lost": _in_unit(run.energy_available_j - run.energy_harvested_j, lost),
        "Delivered": _in_unit(run.energy_delivered_j / _SECONDS_AN_HOUR, energy),
    }
    if run.peak_inductor_a is not None:
        cells["Inductor"] = f"{run.peak_inductor_a:.2f} A"
    if run.highest_battery_v is not None:
        cells["Battery"] = f"{run.highest_battery_v:.3f} V"
    return cells | {"Speed": f"{run.simulated_s / run.wall_s:.0f}×"}


def _in_unit(value: float, unit: PrefixedUnit) -> str:
    return f"{value * unit.factor:z.3f} {unit.name}"

"""A comparison of methods, as the papers' kind of table with all that is needed to cite it."""

import textwrap
from collections import Counter
from typing import TYPE_CHECKING

from pvpeak.fitting.choices import METHODS, OBJECTIVES
from pvpeak.fitting.reports.fit_text import ERROR_LABELS
from pvpeak.text import counted

if TYPE_CHECKING:
    from pvpeak.fitting.comparison_result import Comparison, MethodResult

WAYS = {False: "Reduced problem, then polished", True: "Plain: every parameter, no polish"}
# Each parameter's symbol and unit.
_COLUMNS = {
    "photocurrent": ("Iph", "A"),
    "saturation_current": ("I0", "A"),
    "saturation_current_2": ("I02", "A"),
    "resistance_series": ("Rs", "Ω"),
    "resistance_shunt": ("Rsh", "Ω"),
    "nNsVth": ("a", "V"),
    "nNsVth_2": ("a2", "V"),
    "ideality": ("n", ""),
    "ideality_2": ("n2", ""),
}
_MOST_RUNS_LISTED = 30
_WIDTH = 100


def comparison_text(comparison: "Comparison") -> str:
    """Return the bounds and the tables, without the warnings."""
    blocks = [_heading(comparison), _bounds(comparison)]
    for plain, title in WAYS.items():
        results = [one for one in comparison.results if one.plain == plain]
        blocks.append([title, *_errors(comparison, results)])
        blocks.append(_parameters(comparison, results))
        if 1 < len(comparison.seeds) <= _MOST_RUNS_LISTED:
            blocks.append(_each_run(results))
    blocks.append(_key(comparison))
    return "\n\n".join("\n".join(line.rstrip() for line in block) for block in blocks)


def error_label(comparison: "Comparison") -> str:
    return ERROR_LABELS[OBJECTIVES[str(comparison.best.objective)]][0]


def _heading(comparison: "Comparison") -> list[str]:
    best, seeds = comparison.best, comparison.seeds
    return [
        f"{error_label(comparison)} in A, for a {best.panel_model.kind}-diode model of "
        f"{best.points} points",
        f"{counted(len(seeds), 'run')} of {comparison.results[0].evaluations:,} evaluations for "
        f"each method, from seed {seeds.start}",
    ]


def _bounds(comparison: "Comparison") -> list[str]:
    lines = ["Bounds of every search (--bounds NAME=LOW:HIGH)"]
    for name in filter(comparison.bounds.__contains__, _COLUMNS):
        low, high = comparison.bounds[name]
        span = f"fixed at {low:g}" if low == high else f"{low:g} to {high:g}"
        lines.append(f"  {name:<22}{span} {_COLUMNS[name][1] or 'per cell'}")
    return lines


def _errors(comparison: "Comparison", results: list["MethodResult"]) -> list[str]:
    lines = [
        f"  {'Method':<8}{'Best':<14}{'Mean':<14}{'Worst':<14}{'Deviation':<11}{'Reached':<9}Time"
    ]
    for row in map(comparison.row, results):
        reached = f"{row['reached']}/{len(comparison.seeds)}"
        lines.append(
            f"  {row['method']:<8}{row['best']:.6e}{'*' if row['at_bound'] else '':<2}"
            f"{row['mean']:<14.6e}{row['worst']:<14.6e}{row['deviation']:<11.1e}{reached:<9}"
            f"{row['time_s']:.3f} s"
        )
    return lines


def _parameters(comparison: "Comparison", results: list["MethodResult"]) -> list[str]:
    names = [name for name in _COLUMNS if name in comparison.bounds]
    headings = [
        f"{symbol} ({unit})" if unit else symbol
        for symbol, unit in map(_COLUMNS.__getitem__, names)
    ]
    lines = [
        "  Parameters of the best run",
        f"  {'Method':<8}" + "".join(f"{heading:<13}" for heading in headings),
    ]
    for result in results:
        values = {**result.parameters, **comparison.idealities(result.parameters)}
        cells = []
        for name in names:
            resting = name.replace("ideality", "nNsVth") in result.at_bound
            cells.append(f"{values[name]:.6g}{'*' if resting else ''}".ljust(13))
        lines.append(f"  {result.method:<8}" + "".join(cells))
    return lines


def _each_run(results: list["MethodResult"]) -> list[str]:
    lines = ["  Every run, lowest first"]
    for result in results:
        counts = Counter(f"{error:.6e}" for error in sorted(result.errors))
        values = (text if count == 1 else f"{count}×{text}" for text, count in counts.items())
        lines += textwrap.wrap(
            "  ".join(values),
            _WIDTH,
            initial_indent=f"  {result.method:<8}",
            subsequent_indent=" " * 10,
            break_on_hyphens=False,
        )
    return lines


def _key(comparison: "Comparison") -> list[str]:
    methods = dict.fromkeys(result.method for result in comparison.results)
    lines = [f"{method:<8}{METHODS[method].title}" for method in methods]
    lines.append(f"Reached: runs within one part in a million of {comparison.best_error:.6e}.")
    if any(result.at_bound for result in comparison.results):
        lines.append("* rests on a bound, so other bounds may give a lower error.")
    return lines

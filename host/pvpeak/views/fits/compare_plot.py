"""The picture of a comparison: how each method converges, and where each of its runs ends."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.comparison_result import SAME_ERROR, Comparison, MethodResult
from pvpeak.fitting.reports.comparison_text import WAYS, error_label
from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import GREY, line_style, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RUN_SPREAD = 0.28  # of the space between two methods, to each side


def draw_comparison(comparison: Comparison, name: str, unit: str = "A") -> "Figure":
    """Return a column of two panels for the polished searches, and one for the plain ones."""
    figure = new_figure(8, 6, f"{name}: {comparison.best.panel_model.kind}-diode model")
    grid = {"height_ratios": (3, 2), "hspace": 0.08}
    columns = figure.subplots(2, 2, sharex="row", sharey="row", gridspec_kw=grid).T
    amperes = PrefixedUnit.suiting(comparison.best_error, unit)
    for (searches, runs), (plain, title) in zip(columns, WAYS.items(), strict=True):
        results = [one for one in comparison.results if one.plain == plain]
        for result in results:
            label = f"{METHODS[result.method].title} ({result.method})"
            errors = result.convergence * amperes.factor
            searches.loglog(result.checkpoints, errors, label=label, **_style(result))
        lowest = f"Lowest error: {amperes.text(comparison.best_error, 7)}"
        searches.axhline(comparison.best_error * amperes.factor, color=GREY, lw=0.8, label=lowest)
        searches.set_title(title, fontsize=10)
        searches.set_xlabel("Evaluations")
        _draw_runs(runs, results, comparison.best_error)
    columns[0][0].set_ylabel(f"{error_label(comparison)} ({amperes.name}),\nmedian run")
    columns[0][1].set_ylabel("Final error / lowest − 1,\neach run")
    return figure


def _style(result: MethodResult) -> dict[str, Any]:
    """A method has the same look in every plot, whichever others are beside it."""
    return line_style(list(METHODS).index(result.method))


def _draw_runs(axes: "Axes", results: list[MethodResult], best_error: float) -> None:
    """Mark each run. Those that reached the best error lie on the floor."""
    for place, result in enumerate(results):
        excess = np.maximum(result.errors / max(best_error, 1e-300) - 1, SAME_ERROR)
        offsets = np.linspace(-_RUN_SPREAD, _RUN_SPREAD, len(excess) + 2)[1:-1]
        axes.semilogy(place + offsets, excess, "o", color=_style(result)["color"], markersize=3.5)
    axes.axhline(SAME_ERROR, color=GREY, linewidth=0.8, zorder=1)
    axes.set_xticks(range(len(results)), [result.method for result in results])
    axes.set_xlim(-0.5, len(results) - 0.5)
    axes.yaxis.set_major_formatter(_excess_label)


def _excess_label(excess: float, _: object) -> str:
    power = f"$10^{{{round(np.log10(excess))}}}$"
    return f"≤ {power}" if np.isclose(excess, SAME_ERROR, atol=0) else power

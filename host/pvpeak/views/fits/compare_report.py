"""A comparison of methods: the papers' kind of table, and how each method converges."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from pvpeak.fitting.comparison import Standing
from pvpeak.views.figures import COLOURS, GREY, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WAYS = {False: "Reduced problem, then polished", True: "Plain: every parameter, no polish"}
_HEADINGS = f"{'Best':>14}{'Mean':>14}{'Worst':>14}{'Deviation':>11}{'Evaluations':>12}{'Time':>8}"


def print_comparison(standings: Sequence[Standing]) -> None:
    for plain, title in _WAYS.items():
        print(f"\n{title}\n{'Method':<7}{_HEADINGS}")
        for row in (standing.to_dict() for standing in standings if standing.plain == plain):
            print(
                f"{row['method']:<7}{row['best']:14.6e}{row['mean']:14.6e}{row['worst']:14.6e}"
                f"{row['deviation']:11.1e}{row['evaluations']:12,}{row['time_s']:6.2f} s"
            )


def draw_convergence(standings: Sequence[Standing], error_name: str) -> "Figure":
    """Return each search's median error against the evaluations spent, before any polish."""
    figure = new_figure(11, 4.8)
    both_axes = figure.subplots(1, 2, sharex=True, sharey=True)
    lowest = min(float(standing.errors.min()) for standing in standings)
    for axes, (plain, title) in zip(both_axes, _WAYS.items(), strict=True):
        chosen = (standing for standing in standings if standing.plain == plain)
        for standing, colour in zip(chosen, cycle(COLOURS)):
            axes.loglog(
                standing.checkpoints, standing.convergence, color=colour, label=standing.method
            )
        axes.axhline(lowest, color=GREY, linestyle=":", label="lowest found")
        axes.set(title=title, xlabel="Evaluations")
    both_axes[0].set_ylabel(f"{error_name} (A), median run")
    both_axes[0].legend(frameon=False)
    return figure

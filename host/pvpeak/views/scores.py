"""The simulator's scores: the table and the plot."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pvpeak.sim.scoring import Score
from pvpeak.text import printable
from pvpeak.views.figures import COLOURS, literal, new_figure, save_figure
from pvpeak.views.tracking.log_plot import time_unit


def print_scores(scores: Mapping[str, Score], sky_name: str) -> None:
    first = next(iter(scores.values()))
    print(
        f"{printable(sky_name)}: {round(first.simulated_s, 2):.10g} s simulated, "
        f"{first.energy_available_j / 3600:.5g} Wh available\n"
    )
    print(f"{'Tracker':<10}{'Efficiency':>12}{'Harvested':>14}{'Lost':>12}{'Speed':>9}")
    for name, score in scores.items():
        lost_j = score.energy_available_j - score.energy_harvested_j
        print(
            f"{name:<10}{100 * score.efficiency:>10.3f} %"
            f"{_figures(score.energy_harvested_j / 3600, 5):>11} Wh"
            f"{_figures(lost_j, 4):>10} J{score.simulated_s / score.wall_s:>8.0f}×"
        )


def _figures(value: float, digits: int) -> str:
    """Return that many significant digits, or all those before the point."""
    return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) - 0.5 else f"{value:#.{digits}g}"


def plot_scores(scores: Mapping[str, Score], sky_name: str, path: Path) -> None:
    figure = new_figure(9, 5.5)
    power, loss = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    first = next(iter(scores.values()))
    unit_s, label = time_unit(first.simulated_s)
    time_s, _, available = np.array(first.trace).T
    power.fill_between(time_s / unit_s, available, color="#E2E2E2", label="Available")
    for index, (name, score) in enumerate(scores.items()):
        time_s, harvested, available = np.array(score.trace).T
        colour = COLOURS[index % len(COLOURS)]
        legend = f"{name}: {100 * score.efficiency:.3f} %"
        power.plot(
            time_s / unit_s, harvested, color=colour, linewidth=1, label=legend, zorder=9 - index
        )
        lost_j = np.cumsum((available - harvested) * np.diff(time_s, prepend=0.0))
        loss.plot(time_s / unit_s, lost_j, color=colour, linewidth=1.6)
    power.set(ylabel="Power (W)", ylim=(0, 1.08 * max(row[2] for row in first.trace) or None))
    power.set_title(f"Simulated tracking: {literal(sky_name)}", loc="left")
    columns = len(scores) + 1 if len(scores) < 4 else 3
    figure.legend(loc="outside lower center", ncols=columns, frameon=False)
    loss.set(xlabel=label, ylabel="Energy lost so far (J)", ylim=(0, None))
    save_figure(figure, path)

"""One run of one method on one problem: the search, and then the polish."""

from dataclasses import dataclass, replace

import numpy as np

from pvpeak.fitting.core.bounds import TYPICAL_STEEPNESS
from pvpeak.fitting.core.polish import polish
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.spaces import completed, plain_vectors, reduced_vectors
from pvpeak.fitting.optimisers import Search, run_search
from pvpeak.models import Array

# The imperialist paper's 400 countries for 100 decades. The other papers state no budget.
PLAIN_BUDGET = 40_000
REDUCED_BUDGET = 2_000
_AUTO_BUDGETS = {1: 128, 2: 384}
# The search only has to find the right valley, which this many points show as well as any number.
_SEARCH_POINTS = 200
# Rival valleys are polished on this many, and only the winner on a longer curve's every point.
_RANKING_POINTS = 2_000


@dataclass(frozen=True)
class Solution:
    vector: Array
    search: Search


def solve(
    problem: Problem, method: str, seed: int, *, plain: bool = False, budget: int | None = None
) -> Solution:
    """Minimise the problem, in the reduced space with a polish, or else plainly."""
    if plain:
        search = run_search(
            method,
            lambda cube: problem.cost(plain_vectors(problem, cube)),
            problem.layout.size,
            budget or PLAIN_BUDGET,
            seed,
        )
        return Solution(plain_vectors(problem, search.best[np.newaxis])[0], search)

    diodes = problem.layout.diodes
    sample = replace(problem, points=problem.points.thinned(_SEARCH_POINTS))
    search = run_search(
        method,
        lambda cube: sample.cost(reduced_vectors(sample, cube)),
        1 + diodes,
        budget or (_AUTO_BUDGETS[diodes] if method == "auto" else REDUCED_BUDGET),
        seed,
    )
    start = reduced_vectors(sample, search.best[np.newaxis])[0]
    shorter = replace(problem, points=problem.points.thinned(_RANKING_POINTS))
    best = polish(shorter, start)
    # The polish cannot leave a point where a diode is off, as that diode's a has no effect there.
    diode_is_off = diodes == 2 and not best[problem.layout.saturations].all()
    if method == "auto" or diode_is_off:
        rivals = [polish(shorter, rival) for rival in _rival_starts(sample, best)]
        if rivals:
            best = min([best, *rivals], key=lambda vector: float(problem.cost(vector)))
    return Solution(best if shorter.points is problem.points else polish(problem, best), search)


def _rival_starts(problem: Problem, found: Array) -> Array:
    """Return starts in the valleys that a short search is known to pass over."""
    series, nonlinear = problem.layout.series, problem.layout.nonlinear
    starts = []
    if problem.single is not None:
        # A second diode, softer or steeper, often gains under 1 %: too little for a search to rank.
        resistance, nNsVth = problem.single[-2:]
        starts += [[resistance, nNsVth, np.inf], [resistance, 0.0, nNsVth]]
    if found[series] == problem.lower[series] < problem.upper[series]:
        starts.append(_resistive_start(problem))
    if not starts:
        return np.empty((0, problem.layout.size))
    return completed(problem, np.clip(starts, problem.lower[nonlinear], problem.upper[nonlinear]))


def _resistive_start(problem: Problem) -> list[float]:
    """Return an Rs that explains the slope at the sweep's end, with typical diodes.

    A sweep of only the steep side also fits, less well, a soft diode with no Rs at all. That false
    valley is far wider than the true one, so the search can settle in it.
    """
    points = problem.points
    middle = len(points) // 2
    nNsVth = points.voltage_scale / TYPICAL_STEEPNESS
    fall = max(points.current[middle] - points.current[-1], 1e-9 * points.current_scale)
    chord = (points.voltage[-1] - points.voltage[middle]) / fall
    return [chord - nNsVth / points.current_scale, nNsVth, 2 * nNsVth][: 1 + problem.layout.diodes]

"""Metaheuristics, one to a file. Each is `minimise(search, rng)`, and knows nothing of panels."""

from importlib import import_module

import numpy as np

from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.optimisers.search import CostFunction, Search
from pvpeak.models.quantities import check_seed, one_of

__all__ = ["Search", "run_search"]


def run_search(method: str, cost: CostFunction, dimensions: int, budget: int, seed: int) -> Search:
    """Spend `budget` evaluations of `cost` in the unit cube, and return the finished search."""
    check_seed(seed)
    search = Search(cost, dimensions, budget)
    module = METHODS[one_of("method", method, METHODS)].module
    optimiser = import_module(f"{__name__}.{module}")
    optimiser.minimise(search, np.random.default_rng(int(seed)))
    return search

import numpy as np
import pytest

from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.optimisers import run_search

pytestmark = pytest.mark.parametrize("method", METHODS)
CENTRE = np.array([0.2, 0.7, 0.9, 0.4, 0.05])


def bowl(cube):
    return np.linalg.norm(cube - CENTRE, axis=1)


def rastrigin(cube):
    x = 10 * (cube - CENTRE[:2])
    return (x**2 + 10 * (1 - np.cos(2 * np.pi * x))).sum(axis=1)


def test_it_comes_far_closer_than_random_sampling_at_the_same_budget(method):
    sampled = bowl(np.random.default_rng(0).random((6000, 5))).min()
    assert run_search(method, bowl, 5, 6000, seed=0).best_cost < sampled / 20


def test_it_finds_the_lowest_of_a_hundred_valleys(method):
    assert run_search(method, rastrigin, 2, 10_000, seed=0).best == pytest.approx(
        CENTRE[:2], abs=0.01
    )


@pytest.mark.parametrize("budget", [7, 1001])
def test_it_spends_exactly_its_budget_inside_the_cube_and_keeps_the_best(method, budget):
    seen = []
    search = run_search(method, lambda cube: seen.append(cube.copy()) or bowl(cube), 5, budget, 0)
    points = np.vstack(seen)
    assert len(points) == search.evaluations == budget
    assert 0 <= points.min() <= points.max() <= 1
    assert search.best_cost == bowl(points).min() == bowl(search.best[np.newaxis])[0]


def test_the_seed_alone_decides_the_run(method):
    first, again, other = (run_search(method, bowl, 5, 500, seed).history for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("failure", [np.nan, np.inf])
def test_a_cost_that_fails_is_never_the_best(method, failure):
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        search = run_search(method, lambda x: np.where(x[:, 0] < 0.5, failure, 0.0), 2, 500, 0)
    assert search.best_cost == 0
    assert search.best[0] >= 0.5

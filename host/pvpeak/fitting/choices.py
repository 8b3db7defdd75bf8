"""The names that a user chooses between. Needs no NumPy."""

from typing import NamedTuple


class Method(NamedTuple):
    """A module of `optimisers`, which has `minimise(search, rng)`, and its algorithm's name."""

    module: str
    title: str


# A method's place here sets its colour in a plot, so add to the end.
METHODS = {
    "auto": Method("differential_evolution", "Differential evolution"),
    "aco": Method("ant_colony", "Ant colony"),
    "ga-pso": Method("ga_pso", "Genetic algorithm and particle swarm"),
    "sa": Method("simulated_annealing", "Simulated annealing"),
    "ica": Method("imperialist_competition", "Imperialist competition"),
    "itlbo": Method("teaching_learning", "Improved teaching-learning"),
}

# Each objective, and the entry of a result's `errors` that it minimises.
OBJECTIVES = {"current": "rmse_current", "residual": "rmse_residual", "absolute": "mae_current"}

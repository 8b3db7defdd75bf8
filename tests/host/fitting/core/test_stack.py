import numpy as np
import pytest
from pvlib.pvsystem import i_from_v, v_from_i

from pvpeak.fitting import FitOptions
from pvpeak.fitting.core.posing import points_for, pose
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.core.stack import solve_stack
from tests.host.fitting.synthetic import noisy_sweep


def posed(voltage, current, objective="current"):
    options = FitOptions(objective=objective)
    return pose(points_for(options, voltage, current), options)


def any_device(rng):
    amps, volts, steepness = (
        10 ** rng.uniform(-6, 1.5),
        10 ** rng.uniform(-0.5, 3),
        rng.uniform(5, 45),
    )
    series, shunt = volts / amps * np.array([rng.uniform(0, 0.3), 10 ** rng.uniform(0.5, 5)])
    truth = (amps, amps * np.exp(-steepness), series, shunt, volts / steepness)
    span = rng.choice([(0, 1), (-1, 1.05), (0.6, 1), (0.1, 0.95), (0, 0.7)])
    voltage = np.linspace(*span, rng.integers(10, 90)) * v_from_i(0, *truth)
    return voltage, i_from_v(voltage, *truth) + rng.normal(0, 1e-3 * amps, voltage.size)


@pytest.mark.parametrize("objective", ["current", "residual"])
def test_no_answer_is_worse_than_the_full_searchs(objective):
    rng = np.random.default_rng(0)
    problems = [posed(*any_device(rng), objective) for _ in range(80)]
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        vectors = solve_stack(problems)
    kept = [pair for pair in zip(problems, vectors, strict=True) if pair[1] is not None]
    assert len(kept) > len(problems) / 3
    for problem, vector in kept:
        assert problem.cost(vector) <= problem.cost(solve(problem, "auto", 0).vector) * (1 + 1e-9)


def test_a_stepped_curve_is_left_to_the_search_and_does_not_disturb_its_neighbour():
    voltage, current = noisy_sweep()
    good, stepped = posed(voltage, current), posed(voltage, current / (1 + (voltage > 9)))
    beside, refused = solve_stack([good, stepped])
    assert refused is None
    assert beside == pytest.approx(solve_stack([good])[0], rel=1e-9)


def test_a_curve_with_no_leakage_needs_no_search():
    voltage, current = noisy_sweep(resistance_shunt=np.inf)
    problem = posed(voltage, current + 2e-4 * voltage)
    assert problem.layout.parameters(solve_stack([problem])[0]).resistance_shunt > 1e8

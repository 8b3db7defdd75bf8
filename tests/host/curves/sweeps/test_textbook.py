"""The quick test passes only sweeps that the full examination would leave alone."""

import numpy as np

from pvpeak.curves.outliers import remove_outliers
from pvpeak.curves.shape import outline
from pvpeak.curves.sweeps.segments import direction_of, split_sweeps
from pvpeak.curves.sweeps.textbook import textbook_direction


def random_sweep(draw):
    count = draw.integers(12, 80)
    voltage = np.linspace(draw.choice([-0.2, 0, 0, 0.05, 0.3]), 1, count)
    voltage = np.sign(voltage) * abs(voltage) ** draw.choice([0.1, 0.5, 1, 1, 3])
    knee = draw.uniform(2, 60)
    current = 1 - draw.choice([0, 0.02, 0.3]) * voltage
    current *= 1 - np.expm1(knee * voltage) / np.expm1(knee * draw.choice([0.98, 1, 1, 1]))
    current = current.clip(draw.choice([-9, 0]), draw.choice([9, 9, 0.9]))
    current += draw.normal(0, draw.choice([0, 0.001, 0.02]), count)
    current[draw.integers(count)] *= draw.choice([1, 1, 1, 0, 2])
    if draw.random() < 0.2:
        voltage, current = current, voltage
    step = draw.choice([1, -1])
    return voltage[::step], current[::step]


def test_a_textbook_sweep_has_nothing_to_split_remove_or_warn_of():
    draw = np.random.default_rng(0)
    sweeps = [random_sweep(draw) for _ in range(2000)]
    passed = [sweep for sweep in sweeps if textbook_direction(*sweep)]
    assert 100 < len(passed) < 1000
    for voltage, current in passed:
        assert len(split_sweeps(voltage)) == 1
        assert remove_outliers(voltage, current)[2] == []
        assert direction_of(voltage) == textbook_direction(voltage, current)
        shape = outline(voltage, current)
        assert (shape.is_plausible, shape.has_knee, shape.is_swapped) == (True, True, False)

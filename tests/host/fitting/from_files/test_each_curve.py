import numpy as np
import pytest

from pvpeak.curves import Curve
from pvpeak.fitting import FitOptions, fit
from pvpeak.fitting.from_files import workers
from pvpeak.fitting.from_files.each_curve import Failed, fit_each
from tests.host.fitting.synthetic import noisy_sweep


def mixed_curves():
    voltage, current = noisy_sweep()
    return [
        Curve(*noisy_sweep(count=40, seed=1)),
        Curve(voltage, current / (1 + (voltage > 9))),
        Curve(voltage[:4], current[:4]),
        Curve(*noisy_sweep(count=1200, seed=2)),
        Curve(*noisy_sweep(low=13, seed=3)),
    ]


@pytest.mark.parametrize(
    "options", [{}, {"objective": "residual"}, {"bounds": {"resistance_series": (0, 0.5)}}]
)
def test_each_curve_gets_the_fit_that_it_gets_alone_and_a_bad_one_its_cause(options):
    curves = mixed_curves()
    outcomes = list(fit_each(curves, FitOptions(**options), cores=1))
    assert [isinstance(one, Failed) for one in outcomes] == [False, False, True, False, False]
    assert outcomes[2].error.code == "too-few-points"
    for index in (0, 1, 3, 4):
        alone = fit(curves[index].voltage, curves[index].current, **options)
        together = outcomes[index].result
        assert together.errors == pytest.approx(alone.errors, rel=1e-5)
        assert dict(together.parameters) == pytest.approx(dict(alone.parameters), rel=1e-3)
        assert together.standard_errors == pytest.approx(alone.standard_errors, rel=1e-3)
        assert together.warnings == alone.warnings


def test_spawned_workers_give_the_same_fits_and_keep_the_codes(monkeypatch):
    monkeypatch.setattr(workers, "_START_METHOD", "spawn")  # as on Windows and macOS
    options = FitOptions(method="ica")
    one, two = (list(fit_each(mixed_curves(), options, cores)) for cores in (1, 2))
    assert np.all([one[index].result == two[index].result for index in (0, 1, 3, 4)])
    assert (two[1].result.warnings[0].code, two[2].error.code) == ("steps", "too-few-points")

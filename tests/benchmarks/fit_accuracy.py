"""How often each method reaches the best known error, and how well known parameters come back.

Run: python -m tests.benchmarks.fit_accuracy   (needs ../shared/data)
"""

import sys

from pvpeak.fitting import compare, fit, fit_together
from pvpeak.fitting.choices import METHODS
from tests.conftest import SHARED_DATA
from tests.host.fitting import outside_data as data

DEFAULT_SEEDS, METHOD_SEEDS = 30, 20


def successes(curve, best, seeds, **options):
    results = (fit(curve.voltage, curve.current, seed=seed, **options) for seed in range(seeds))
    return sum(data.minimised_error(result) <= best * data.SIX_DIGITS for result in results)


def default_method(curves):
    print(
        f"Seeds of {DEFAULT_SEEDS} that reach the best known error: told nothing, told cells and °C"
    )
    for curve in curves:
        for model, objective, best in curve.cases():
            counts = [
                successes(curve, best, DEFAULT_SEEDS, model=model, objective=objective, **told)
                for told in ({}, curve.conditions)
            ]
            print(f"  {curve.name:32}{model:8}{objective:9}", *counts, flush=True)


def every_method(curve):
    print(f"Seeds of {METHOD_SEEDS} that reach it on {curve.name}, told cells and °C")
    for model, objective, best in curve.cases():
        options = {"model": model, "objective": objective, **curve.conditions}
        counts = [
            f"{method} {successes(curve, best, METHOD_SEEDS, method=method, **options)}"
            for method in METHODS
        ]
        print(f"  {model:8}{objective:9}", ", ".join(counts), flush=True)


def comparisons(curves):
    cases = runs = reached = 0
    widest = 0.0
    for curve in curves:
        for model, objective, best in curve.cases():
            options = {"model": model, "objective": objective, **curve.conditions}
            found = compare(curve.voltage, curve.current, 2, evaluations=2000, **options)
            polished = [result for result in found.results if not result.plain]
            cases += 1
            widest = max(widest, abs(found.best_error / best - 1))
            runs += sum(len(result.errors) for result in polished)
            reached += sum(map(found.reached, polished))
    print(
        f"compare: over {cases} cases its best is within {widest:.0e} of the best known, and "
        f"{reached} of {runs} polished runs reach it"
    )


def known_parameters():
    sweeps, truths = data.ivcurves_case(SHARED_DATA, "case1")
    worst = max(
        data.relative_errors(fit(sweep.voltage, sweep.current), truth).max()
        for sweep, truth in zip(sweeps, truths, strict=True)
    )
    print(f"ivcurves case1: largest relative error {worst:.1e}")
    for name in ("case3a", "case3b"):
        sweeps, truths = data.ivcurves_case(SHARED_DATA, name)
        print(f"ivcurves {name}: {data.relative_errors(fit_together(sweeps), truths[0]).sum():.4f}")


if __name__ == "__main__":
    if not SHARED_DATA.is_dir():
        sys.exit("This benchmark needs the measured curves in ../shared/data.")
    known_parameters()
    classic = data.classic_curves(SHARED_DATA)
    comparisons(classic)
    default_method(classic)
    every_method(next(curve for curve in classic if curve.name == "rtc_france.csv"))

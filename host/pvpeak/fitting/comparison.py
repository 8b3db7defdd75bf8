"""Running the methods against each other: on one curve, at one budget, within one set of bounds."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import InputError, Notice
from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.comparison_result import Comparison, MethodResult
from pvpeak.fitting.core.posing import best_single_diode, points_for, pose_for_comparison
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.diagnostics.assessment import assess, in_standard_order
from pvpeak.fitting.diagnostics.parameters import at_bound
from pvpeak.fitting.options import Bounds, FitOptions
from pvpeak.models import Array
from pvpeak.models.quantities import Range, one_of

_RUNS, _EVALUATIONS = Range(1, 10_000, whole=True), Range(100, 10**7, whole=True)
_CHECKPOINTS = 120


def compare(
    voltage: ArrayLike,
    current: ArrayLike,
    runs: int = 10,
    *,
    methods: Sequence[str] | str | None = None,
    evaluations: int = 10_000,
    model: str = "single",
    objective: str = "current",
    cells_in_series: int | None = None,
    temp_cell: float | None = None,
    bounds: Bounds | None = None,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    """Run each method `runs` times on a curve, both polished and as its paper does.

    Args:
        methods: Their names. The default is all of them.
        evaluations: The budget of every search.
        cells_in_series: With `temp_cell`, this holds each ideality factor from 1 to 2.
        seed: That of each method's first run. The others follow it.
        progress: Called after each run with the share that is done, from 0 to 1.

    The other arguments are those of `fit`.
    """
    _RUNS.check("The number of runs", runs)
    _EVALUATIONS.check("The number of evaluations", evaluations)
    options = FitOptions(model, "auto", objective, cells_in_series, temp_cell, seed, bounds=bounds)
    searches = [(name, plain) for plain in (False, True) for name in _method_names(methods)]
    problem = pose_for_comparison(points_for(options, voltage, current), options)
    seeds = range(int(seed), int(seed) + int(runs))
    finished = 0

    def count_run() -> None:
        nonlocal finished
        finished += 1
        if progress:
            progress(finished / (len(searches) * len(seeds)))

    results, vectors = zip(
        *(_run(problem, *search, seeds, int(evaluations), count_run) for search in searches),
        strict=True,
    )
    winner = int(np.argmin([result.errors.min() for result in results]))
    method, plain = searches[winner]
    best = assess(problem, vectors[winner], replace(options, method=method, plain=plain))
    warnings = (*_ideality_warnings(problem, options), *best.warnings)
    named = _named_bounds(problem, options)
    return Comparison(results, named, seeds, options.papers_ideal_nNsVth, best, warnings)


def _method_names(methods: Sequence[str] | str | None) -> list[str]:
    if methods is None:
        return list(METHODS)
    names = methods.split(",") if isinstance(methods, str) else list(methods)
    if not names:
        raise InputError("There are no methods to compare. Name one or more.", code="unknown-name")
    return list(dict.fromkeys(one_of("method", str(name).strip(), METHODS) for name in names))


def _run(
    problem: Problem, method: str, plain: bool, seeds: range, budget: int, count: Callable[[], None]
) -> tuple[MethodResult, Array]:
    """Return a method's result, and the vector of its best run."""
    checkpoints = np.geomspace(10, budget, _CHECKPOINTS).round()
    vectors, traces, seconds = [], [], 0.0
    for seed in seeds:
        started = time.process_time()
        solution = solve(problem, method, seed, plain=plain, budget=budget)
        seconds += time.process_time() - started
        vectors.append(in_standard_order(problem, solution.vector))
        counts, costs = np.array([(0, np.nan), *solution.search.history]).T
        traces.append(costs[np.searchsorted(counts, checkpoints, side="right") - 1])
        count()
    errors = np.array([problem.cost(vector) for vector in vectors])
    best = vectors[int(errors.argmin())]
    result = MethodResult(
        method=method,
        plain=plain,
        errors=errors,
        run_parameters=[problem.layout.parameters(vector) for vector in vectors],
        at_bound=at_bound(problem, best, polished=not plain),
        evaluations=solution.search.evaluations,
        time_s=seconds / len(seeds),
        checkpoints=checkpoints,
        convergence=np.median(traces, axis=0),
    )
    return result, best


def _named_bounds(problem: Problem, options: FitOptions) -> Bounds:
    """Return the bounds as `--bounds` takes them. An ideality stands for nNsVth where it can."""
    ends = (problem.layout.parameters(problem.lower), problem.layout.parameters(problem.upper))
    named, ideal_nNsVth = {}, options.papers_ideal_nNsVth
    for name in ends[0]:
        shown, divisor = name, 1.0
        if name.startswith("nNsVth") and ideal_nNsVth:
            shown, divisor = name.replace("nNsVth", "ideality"), ideal_nNsVth
        # Twelve digits drop what taking reciprocals and products has added.
        low, high = sorted(float(f"{end[name] / divisor:.12g}") for end in ends)
        named[shown] = (low, high)
    return named


def _ideality_warnings(problem: Problem, options: FitOptions) -> list[Notice]:
    """Warn where the bounds on the ideality keep the result from being a published one's peer."""
    nNsVths, ideal_nNsVth = problem.layout.nNsVths, options.papers_ideal_nNsVth
    if ideal_nNsVth is None:
        if problem.layout.diodes == 1 or "nNsVth" in (options.bounds or {}):
            return []
        message = (
            "Published optima hold each ideality factor from 1 to 2, and these bounds do not, so "
            "an error here may be lower. To compare with them, give --cells and --temperature."
        )
        return [Notice(message, "ideality-unbounded")]
    free_nNsVth = best_single_diode(problem.points, problem.objective)[-1]
    if problem.lower[nNsVths].min() <= free_nNsVth <= problem.upper[nNsVths].max():
        return []
    message = (
        f"Left free, one diode has an ideality factor of {free_nNsVth / ideal_nNsVth:.3g}, "
        f"which the bounds shut out. Check --cells ({options.cells_in_series}) and --temperature, "
        "or widen them with --bounds ideality=LOW:HIGH."
    )
    return [Notice(message, "ideality")]

"""A model for each of many curves, on every core. One that fails does not stop the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from pvpeak.curves import Curve
from pvpeak.errors import PvpeakError
from pvpeak.fitting.core import stack
from pvpeak.fitting.core.posing import points_for, pose
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.diagnostics.assessment import assess
from pvpeak.fitting.from_files.one_model import Fitted, at_conditions_of
from pvpeak.fitting.from_files.selection import title_of
from pvpeak.fitting.from_files.workers import map_on_cores
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult

# Curves to a batch: a few tenths of a second at most. The batches never depend on the number of
# cores, so neither do the results.
_STACKED_BATCH, _SEARCHED_BATCH = 64, 4


@dataclass(frozen=True)
class Failed:
    """A file that could not be read, or a `curve` of it that could not be fitted."""

    file: str
    error: PvpeakError
    curve: Curve | None = None

    @property
    def title(self) -> str:
        return title_of(self.curve) if self.curve else self.file


Outcome = Fitted | Failed


def fit_each(
    curves: Sequence[Curve], options: FitOptions, cores: int | None = None
) -> Iterator[Outcome]:
    """Yield each curve's fit or failure, in order. Without `cores`, all of them are used."""
    size = _STACKED_BATCH if _can_stack(options) else _SEARCHED_BATCH
    batches = [curves[start : start + size] for start in range(0, len(curves), size)]
    answers = map_on_cores(partial(_fit_batch, options=options), batches, cores)
    for batch, results in zip(batches, answers, strict=True):
        for curve, result in zip(batch, results, strict=True):
            if isinstance(result, FitResult):
                yield Fitted.of([curve], result)
            else:
                yield Failed(curve.file, result, curve)


def _can_stack(options: FitOptions) -> bool:
    """Tell whether the user left the method free, and asked for least squares on one diode."""
    default_search = options.method == "auto" and not options.plain and not options.bounds
    return default_search and options.model == "single" and options.objective != "absolute"


def _fit_batch(curves: Sequence[Curve], options: FitOptions) -> list[FitResult | PvpeakError]:
    each = [at_conditions_of(curve, options) for curve in curves]
    results: dict[int, FitResult | PvpeakError] = {}
    problems: dict[int, Problem] = {}
    for index, curve in enumerate(curves):
        try:
            problems[index] = pose(points_for(options, curve.voltage, curve.current), each[index])
        except PvpeakError as error:
            results[index] = error

    short = {index: one for index, one in problems.items() if len(one.points) <= stack.MOST_POINTS}
    stacked = {}
    if short and _can_stack(options):
        stacked = dict(zip(short, stack.solve_stack(list(short.values())), strict=True))

    for index, problem in problems.items():
        vector = stacked.get(index)
        try:
            if vector is None:
                vector = solve(problem, options.method, options.seed, plain=options.plain).vector
            results[index] = assess(problem, vector, each[index])
        except PvpeakError as error:
            results[index] = error
    return [results[index] for index in range(len(curves))]

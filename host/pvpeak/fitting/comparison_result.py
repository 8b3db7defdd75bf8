"""What a comparison of methods returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pvpeak.errors import Notice
from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.options import Bounds
from pvpeak.fitting.reports.comparison_text import comparison_text
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array, Parameters

# A run has reached the best error when it is within this share of it: about six digits.
SAME_ERROR = 1e-6
_ROUNDING = 1e-13  # of Isc: all that is left of the error on an exact curve


@dataclass(frozen=True, eq=False)
class MethodResult:
    """One method's runs, polished or `plain`. Errors are the objective's, in A."""

    method: str
    plain: bool
    errors: Array  # of each run, in the order of the seeds
    run_parameters: Sequence[Parameters] = field(repr=False)
    at_bound: Sequence[str]  # the best run's parameters that rest on a bound
    evaluations: int
    time_s: float  # of CPU, for one run
    checkpoints: Array = field(repr=False)  # counts of evaluations
    # The median run's best error at each checkpoint. It is NaN until the first generation ends.
    convergence: Array = field(repr=False)

    @property
    def parameters(self) -> Parameters:
        """Those of the best run."""
        return self.run_parameters[int(self.errors.argmin())]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """Every method's runs, the bounds that they all had, and the `best` fit of them all."""

    results: Sequence[MethodResult]
    bounds: Bounds
    seeds: range
    ideal_nNsVth: float | None  # the nNsVth of an ideality of one, in V
    best: FitResult
    warnings: Sequence[Notice]

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self.warnings)
        return "\n\n".join([comparison_text(self), *warnings])

    @property
    def best_error(self) -> float:
        return min(float(result.errors.min()) for result in self.results)

    def reached(self, result: MethodResult) -> int:
        """Return how many of a method's runs reached the best error of all."""
        limit = self.best_error * (1 + SAME_ERROR) + _ROUNDING * self.best.key_points.i_sc
        return int(np.count_nonzero(result.errors <= limit))

    def idealities(self, parameters: Parameters) -> dict[str, float]:
        """Return these parameters' ideality factors by name, if cells and temperature are known."""
        return {
            name.replace("nNsVth", "ideality"): round(value / self.ideal_nNsVth, 12)
            for name, value in parameters.items()
            if name.startswith("nNsVth") and self.ideal_nNsVth
        }

    def to_dict(self) -> dict[str, Any]:
        """Return what `pvpeak compare --json` prints."""
        return {
            "model": self.best.panel_model.kind,
            "objective": self.best.objective,
            "runs": len(self.seeds),
            "seed": self.seeds.start,
            "bounds": {name: list(interval) for name, interval in self.bounds.items()},
            "best": self.best_error,
            "results": [self.row(result) for result in self.results],
            "warnings": [str(text) for text in self.warnings],
        }

    def row(self, result: MethodResult) -> dict[str, Any]:
        errors = result.errors
        return {
            "method": result.method,
            "name": METHODS[result.method].title,
            "plain": result.plain,
            "best": float(errors.min()),
            "mean": float(errors.mean()),
            "worst": float(errors.max()),
            "deviation": float(errors.std(ddof=1 if len(errors) > 1 else 0)),
            "reached": self.reached(result),
            "errors": errors.tolist(),
            "parameters": result.parameters.to_dict(),
            **self.idealities(result.parameters),
            "at_bound": list(result.at_bound),
            "evaluations": result.evaluations,
            "time_s": result.time_s,
        }

"""What a user asks of a fit and knows of the panel: everything but the points."""

from collections.abc import Mapping
from dataclasses import dataclass

from pvpeak.errors import InputError
from pvpeak.fitting.choices import METHODS, OBJECTIVES
from pvpeak.models import ModelKind, thermal_voltage
from pvpeak.models.panel import BOLTZMANN_OVER_CHARGE, model_kind
from pvpeak.models.quantities import check_conditions, check_lit, check_seed, one_of

Interval = tuple[float, float]
Bounds = Mapping[str, Interval]

# The values of 1998. They differ from today's by one part in a million, which moves the sixth
# digit of an optimum whose ideality rests on a bound.
_PAPERS_BOLTZMANN_OVER_CHARGE = 1.3806503e-23 / 1.60217646e-19


@dataclass(frozen=True)
class FitOptions:
    """The arguments of `pvpeak.fit`, which describes them. They are checked on creation."""

    model: str = "single"
    method: str = "auto"
    objective: str = "current"
    cells_in_series: int | None = None
    temp_cell: float | None = None
    seed: int = 0
    irradiance: float | None = None
    alpha_sc: float | None = None
    plain: bool = False
    bounds: Bounds | None = None
    cells_in_parallel: int = 1

    def __post_init__(self) -> None:
        model_kind(self.model)
        one_of("method", self.method, METHODS)
        one_of("objective", self.objective, OBJECTIVES)
        check_seed(self.seed)
        check_conditions(
            cells_in_series=self.cells_in_series,
            cells_in_parallel=self.cells_in_parallel,
            temp_cell=self.temp_cell,
            irradiance=self.irradiance,
            alpha_sc=self.alpha_sc,
        )
        check_lit(self.irradiance)
        if not isinstance(self.bounds, Mapping | None):
            raise InputError(
                'Give the bounds by name, as in bounds={"resistance_series": (0, 0.5)}.',
                code="bad-bounds",
            )

    @property
    def kind(self) -> ModelKind:
        return model_kind(self.model)

    @property
    def ideal_nNsVth(self) -> float | None:
        """Ns·kT/q in V, which is the nNsVth of an ideality of one. None if it is not known."""
        if self.cells_in_series is None or self.temp_cell is None:
            return None
        return self.cells_in_series * thermal_voltage(self.temp_cell)

    @property
    def papers_ideal_nNsVth(self) -> float | None:
        """The same, by the constants that published optima were found with."""
        if self.ideal_nNsVth is None:
            return None
        return self.ideal_nNsVth * _PAPERS_BOLTZMANN_OVER_CHARGE / BOLTZMANN_OVER_CHARGE

"""What a fit returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvpeak.errors import Notice
from pvpeak.fitting.reports.fit_text import fit_text
from pvpeak.models import Array, KeyPoints, PanelModel, Parameters
from pvpeak.models.model_file import model_to_dict

# The codes of warnings about single parameters, which leave the curve and its peak as they are.
_ABOUT_PARAMETERS = ("second-diode-idle", "no-leakage", "at-bound", "undetermined")


@dataclass(frozen=True, repr=False)
class FitResult:
    """A fitted model, with how well it fits and how far it can be relied on.

    `at_bound` and `not_determined` name the parameters that the curve alone does not settle.
    A datasheet has no points, so its fit has no `objective`, `errors` or `standard_errors`.
    """

    panel_model: PanelModel
    method: str
    key_points: KeyPoints
    warnings: Sequence[Notice]
    objective: str | None = None
    points: int = 0
    errors: Mapping[str, float] = field(default_factory=dict)
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    cells_in_parallel: int = 1
    at_bound: Sequence[str] = ()
    not_determined: Sequence[str] = ()

    def __repr__(self) -> str:
        return "\n\n".join([fit_text(self), *(f"Warning: {text}" for text in self.warnings)])

    @property
    def parameter_warnings(self) -> tuple[Notice, ...]:
        return tuple(text for text in self.warnings if text.code in _ABOUT_PARAMETERS)

    @property
    def tracking_warnings(self) -> list[Notice]:
        """The warnings that matter to a tracker, which needs the curve and not each parameter."""
        return [text for text in self.warnings if text.code not in _ABOUT_PARAMETERS]

    @property
    def parameters(self) -> Parameters:
        """By attribute or by key. One diode's are the arguments of pvlib's `singlediode`."""
        return self.panel_model.parameters

    def current(self, voltage: ArrayLike) -> Array:
        """Return the model's current in A at each voltage in V."""
        return self.panel_model.current(voltage)

    @property
    def per_cell(self) -> dict[str, float]:
        """The parameters of one cell, given a cell count; with a temperature, its ideality too."""
        series, parallel = self.panel_model.cells_in_series, self.cells_in_parallel
        if series is None:
            return {}
        cell = self.parameters.scaled(voltage=1 / series, current=1 / parallel).to_dict()
        return cell | self.idealities

    @property
    def idealities(self) -> dict[str, float]:
        """Each diode's ideality factor by name, given a cell count and a temperature."""
        return dict(zip(("ideality", "ideality_2"), self.panel_model.idealities, strict=False))

    def quotable_errors(self) -> dict[str, float]:
        """Return the standard errors of what is determined, with those of the ideality factors."""
        errors = {
            name: error
            for name, error in self.standard_errors.items()
            if name not in self.not_determined
        }
        for name, ideality in self.idealities.items():
            source = name.replace("ideality", "nNsVth")
            if source in errors:
                errors[name] = ideality * errors[source] / self.parameters[source]
        return errors

    @property
    def explicit_deviation(self) -> float | None:
        """The explicit model's largest distance in A from the exact one, from 0 V to Voc."""
        if self.panel_model.kind != "explicit-double":
            return None
        voltage = np.linspace(0, self.key_points.v_oc, 400)
        return float(np.abs(self.current(voltage) - self.parameters.current(voltage)).max())

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints, which is also a valid model file."""
        optional = {
            "points": self.points or None,
            "errors": dict(self.errors) or None,
            "standard_errors": dict(self.standard_errors) or None,
            "at_bound": list(self.at_bound) or None,
            "not_determined": list(self.not_determined) or None,
            "per_cell": self.per_cell or None,
            "explicit_deviation": self.explicit_deviation,
        }
        return {
            **model_to_dict(self.panel_model),
            "method": self.method,
            "objective": self.objective or "key-points",
            "key_points": self.key_points.to_dict(),
            **{key: value for key, value in optional.items() if value is not None},
            "warnings": [str(text) for text in self.warnings],
        }

"""Fitting a diode model to measured curves, or to a datasheet."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pvpeak.fitting.comparison import compare
    from pvpeak.fitting.comparison_result import Comparison
    from pvpeak.fitting.curve_fit import fit
    from pvpeak.fitting.datasheet import fit_datasheet
    from pvpeak.fitting.options import FitOptions
    from pvpeak.fitting.result import FitResult
    from pvpeak.fitting.together import fit_together
    from pvpeak.fitting.weighted import fit_noisy_sweep

__all__ = [
    "Comparison",
    "FitOptions",
    "FitResult",
    "compare",
    "fit",
    "fit_datasheet",
    "fit_noisy_sweep",
    "fit_together",
]

# Imported on first use, so that `--help` can list the methods without waiting for SciPy.
_HOMES = {
    "compare": "comparison",
    "Comparison": "comparison_result",
    "fit": "curve_fit",
    "fit_datasheet": "datasheet",
    "fit_noisy_sweep": "weighted",
    "fit_together": "together",
    "FitOptions": "options",
    "FitResult": "result",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

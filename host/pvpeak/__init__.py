"""Fit a diode model to a solar panel, and track its maximum power point.

The names exported here are the public Python interface. Everything in the subpackages is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pvpeak.errors import InputError, PvpeakError
from pvpeak.version import __version__

if TYPE_CHECKING:
    from pvpeak.curves import read_curve, read_curves
    from pvpeak.device.connection import connect
    from pvpeak.fitting import compare, fit, fit_datasheet
    from pvpeak.models import load_model, predict, save_model
    from pvpeak.sim.simulation import simulate
    from pvpeak.weather import read_weather

__all__ = [
    "InputError",
    "PvpeakError",
    "__version__",
    "compare",
    "connect",
    "fit",
    "fit_datasheet",
    "load_model",
    "predict",
    "read_curve",
    "read_curves",
    "read_weather",
    "save_model",
    "simulate",
]

# Imported on first use, so that a command which needs no SciPy does not wait for it.
_HOMES = {
    "read_curve": "pvpeak.curves",
    "read_curves": "pvpeak.curves",
    "read_weather": "pvpeak.weather",
    "fit": "pvpeak.fitting",
    "fit_datasheet": "pvpeak.fitting",
    "compare": "pvpeak.fitting",
    "load_model": "pvpeak.models",
    "save_model": "pvpeak.models",
    "predict": "pvpeak.models",
    "simulate": "pvpeak.sim.simulation",
    "connect": "pvpeak.device.connection",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pvpeak' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__

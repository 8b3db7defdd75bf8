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
]

# Imported on first use, so that a command which needs no SciPy does not wait for it.
_HOMES = {
    "read_curve": "pvpeak.curves",
    "connect": "pvpeak.device.connection",
    "read_curves": "pvpeak.curves",
    "read_weather": "pvpeak.weather",
    "compare": "pvpeak.fitting",
    "predict": "pvpeak.models",
    "fit": "pvpeak.fitting",
    "fit_datasheet": "pvpeak.fitting",
    "load_model": "pvpeak.models",
    "save_model": "pvpeak.models",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pvpeak' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__

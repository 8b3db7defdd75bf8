"""Measuring a board's panel, and giving the board a model of it."""

from pvpeak.device.calibration.fit_and_push import Conditions, calibrate, is_misfit
from pvpeak.device.calibration.measurement import Measurement, measure
from pvpeak.device.calibration.sweeps import BadSweep, steady_sweep, trusted_sweep

__all__ = [
    "BadSweep",
    "Conditions",
    "Measurement",
    "calibrate",
    "is_misfit",
    "measure",
    "steady_sweep",
    "trusted_sweep",
]

"""Kept until the calibration imports `pvpeak.fitting.fit_noisy_sweep`."""

from dataclasses import replace

from pvpeak.fitting import weighted
from pvpeak.fitting.options import FitOptions
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array


def fit_noisy_sweep(task: FitOptions, voltage: Array, current: Array, seed: int) -> FitResult:
    return weighted.fit_noisy_sweep(voltage, current, replace(task, seed=seed))

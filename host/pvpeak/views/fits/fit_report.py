"""Kept until `calibrate` prints `fit_text` itself."""

from pvpeak.fitting import FitResult
from pvpeak.fitting.reports.fit_text import fit_text


def print_fit(result: FitResult) -> None:
    print(fit_text(result))

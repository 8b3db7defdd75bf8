"""Other people's curves and datasheets, as the tests and the benchmarks both read them."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pvpeak.curves import Curve
from pvpeak.fitting import fit, fit_datasheet
from pvpeak.fitting.choices import OBJECTIVES
from pvpeak.models import thermal_voltage
from pvpeak.models.translation import translate

RTC_FILE = Path(__file__).resolve().parents[3] / "examples" / "rtc_france.csv"
RTC_VOLTAGE, RTC_CURRENT = np.loadtxt(RTC_FILE, delimiter=",", skiprows=2, unpack=True)
RTC_CONDITIONS = {"cells_in_series": 1, "temp_cell": 33}
# The lowest errors known, with ideality factors from 1 to 2.
RTC_OPTIMA = {
    "single": {"current": 7.73006269e-4, "residual": 9.86021878e-4, "absolute": 6.38323581e-4},
    "double": {"current": 7.32648006e-4, "residual": 9.82484852e-4, "absolute": 6.08088844e-4},
}
SIX_DIGITS = 1 + 1e-6

KC200GT = {
    **{"v_mp": 26.3, "i_mp": 7.61, "v_oc": 32.9, "i_sc": 8.21},
    **{"cells_in_series": 54, "alpha_sc": 0.00318},
}
_SHEET_KEYS = ("v_mp", "i_mp", "v_oc", "i_sc", "cells_in_series", "alpha_sc", "beta_voc")
DATASHEETS = {"KC200GT": KC200GT} | {
    name: dict(zip(_SHEET_KEYS, values, strict=False))
    for name, values in {
        "RTC France": (0.4507, 0.6880, 0.5728, 0.7603, 1, 0.035),
        "SQ150-PC": (34, 4.4, 43.4, 4.8, 72, 0.0014),
        "ST40": (16.6, 2.41, 23.3, 2.68, None, 0.00035),
        "Nazerian and Babaei": (17, 2.88, 21.3, 3.11, 36),
        "pvlib issue 2425": (41.65, 12.965, 49.5, 13.847, 72, 0.00526, -0.1396),
        "ssc issue 129": (179.4, 2.37, 215, 2.63, 216),
    }.items()
}


@dataclass(frozen=True)
class ClassicCurve:
    name: str
    voltage: np.ndarray
    current: np.ndarray
    conditions: dict
    irradiance: float | None
    best_known: dict

    def cases(self):
        """Yield each model, objective and best known error."""
        for model, optima in self.best_known.items():
            for objective, best in optima.items():
                yield model, objective, best


def classic_curves(shared_data):
    folder = shared_data / "classic"
    return [
        ClassicCurve(
            entry["file"],
            *np.loadtxt(folder / entry["file"], delimiter=",", skiprows=1, unpack=True),
            {"cells_in_series": entry["cells_in_series"], "temp_cell": entry["temperature_c"]},
            entry["irradiance_w_m2"],
            entry["best_known"],
        )
        for entry in json.loads((folder / "optima.json").read_text(encoding="utf-8"))
    ]


def minimised_error(result):
    return result.errors[OBJECTIVES[result.objective]]


def ivcurves_case(shared_data, name):
    """Return the case's sweeps, and its rows of true Iph, I0, Rs, Rsh and n·Ns·kT/q."""
    folder = shared_data / "ivcurves"
    curves = json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))["IV Curves"]
    sweeps = [Curve(np.array(c["Voltages"], float), np.array(c["Currents"], float)) for c in curves]
    table = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1, ndmin=2)
    table[:, 5] *= table[:, 6] * thermal_voltage(25)
    return sweeps, table[:, 1:6]


def relative_errors(result, truth):
    return np.abs(np.array(list(result.parameters.to_dict().values())) / truth - 1)


def mitsubishi_curves(shared_data):
    return [curve for curve in classic_curves(shared_data) if curve.name.startswith("mitsubishi")]


def mitsubishi_misses(shared_data, law):
    """Fit the curve at 801 W/m², and return the relative error of each other curve's peak."""
    curves = mitsubishi_curves(shared_data)
    source = next(curve for curve in curves if "g801" in curve.name)
    result = fit(source.voltage, source.current, irradiance=source.irradiance, **source.conditions)
    model = replace(result.panel_model, alpha_sc=0.0005 * result.key_points.i_sc)
    misses = {}
    for curve in curves:
        if curve is not source:
            moved = translate(model, curve.irradiance, curve.conditions["temp_cell"], law)
            misses[curve.name] = moved.key_points().p_mp / max(curve.voltage * curve.current) - 1
    return misses


def cec_datasheets():
    """Return the arguments of `fit_datasheet` for each module of pvlib's CEC table."""
    from pvlib.pvsystem import retrieve_sam

    rows = ["V_mp_ref", "I_mp_ref", "V_oc_ref", "I_sc_ref", "N_s", "alpha_sc", "beta_oc"]
    table = retrieve_sam("CECMod").loc[rows].to_numpy(dtype=float).T
    return [dict(zip(_SHEET_KEYS, values.tolist(), strict=True)) for values in table]


def datasheet_miss(sheet, **options):
    """Return a datasheet's fit, and the largest relative error of its four points by pvlib."""
    from pvlib.pvsystem import singlediode

    result = fit_datasheet(**sheet, **options)
    parameters = result.parameters.to_dict()
    single = result.panel_model.kind == "single"
    reached = singlediode(**parameters, method="brentq") if single else result.key_points.to_dict()
    if min(parameters.values()) < 0:
        return result, np.inf
    return result, largest_miss(reached, sheet)


def largest_miss(reached, sheet):
    return np.max([abs(reached[key] / sheet[key] - 1) for key in _SHEET_KEYS[:4]])

"""The papers' methods with --plain on the RTC France cell, beside mealpy's at the same budget.

Run: python -m tests.benchmarks.fit_peers   (mealpy's rows need: pip install --no-deps mealpy)
"""

from importlib.util import find_spec

import numpy as np
from scipy.special import wrightomega

from pvpeak.fitting import fit
from pvpeak.fitting.choices import METHODS
from pvpeak.fitting.core.solver import PLAIN_BUDGET
from pvpeak.models import thermal_voltage
from tests.host.fitting.outside_data import RTC_CONDITIONS, RTC_CURRENT, RTC_VOLTAGE

RUNS = 5
THERMAL = thermal_voltage(RTC_CONDITIONS["temp_cell"])


def paper_problem(model, objective):
    """Return the cost of (Iph, Rs, Rsh, I0 in µA, n, ...) and the papers' bounds.

    It is written out as leanly as a user would, so that no peer pays for pvpeak's generality.
    """
    errors = {"residual": _residual, "current": _single if model == "single" else _double}[
        objective
    ]

    def cost(x):
        error = errors(*x.tolist())
        return np.sqrt(error @ error / len(error))

    diode = [(1e-12, 1), (1, 2)]
    return cost, [(0, 1), (1e-12, 0.5), (1e-3, 100), *diode * (1 if model == "single" else 2)]


def _residual(source, series, shunt, saturation, ideality, saturation_2=None, ideality_2=None):
    junction = RTC_VOLTAGE + RTC_CURRENT * series
    lost = saturation * 1e-6 * np.expm1(junction / (ideality * THERMAL)) + junction / shunt
    if saturation_2 is not None:
        lost += saturation_2 * 1e-6 * np.expm1(junction / (ideality_2 * THERMAL))
    return source - lost - RTC_CURRENT


def _single(source, series, shunt, saturation, ideality):
    i0, a, divider = saturation * 1e-6, ideality * THERMAL, 1 + series / shunt
    x = np.log(i0 * series / a / divider) + (series * (source + i0) + RTC_VOLTAGE) / (a * divider)
    return (source + i0 - RTC_VOLTAGE / shunt) / divider - a / series * wrightomega(x) - RTC_CURRENT


def _double(source, series, shunt, saturation, ideality, saturation_2, ideality_2):
    """Take three Newton steps from the measured current: exact near any good fit."""
    i1, i2, a1, a2 = (
        saturation * 1e-6,
        saturation_2 * 1e-6,
        ideality * THERMAL,
        ideality_2 * THERMAL,
    )
    current = RTC_CURRENT
    for _ in range(3):
        junction = RTC_VOLTAGE + current * series
        first, second = i1 * np.exp(junction / a1), i2 * np.exp(junction / a2)
        excess = source + i1 + i2 - first - second - junction / shunt - current
        current = current + excess / (1 + series * (first / a1 + second / a2 + 1 / shunt))
    return current - RTC_CURRENT


def own_error(model, method, seed):
    options = {"seed": seed, "plain": True, **RTC_CONDITIONS}
    return fit(RTC_VOLTAGE, RTC_CURRENT, model, method, "residual", **options).errors[
        "rmse_residual"
    ]


def mealpy_optimisers():
    """Return mealpy's nearest counterparts, with its defaults and epochs to fill the budget."""
    from mealpy import ACOR, GA, ICA, PSO, SA, TLO

    return {
        "OriginalACOR": lambda: ACOR.OriginalACOR(epoch=PLAIN_BUDGET // 25),
        "BaseGA": lambda: GA.BaseGA(epoch=PLAIN_BUDGET // 100),
        "OriginalPSO": lambda: PSO.OriginalPSO(epoch=PLAIN_BUDGET // 100),
        # OriginalSA takes one evaluation an epoch, and its time grows with the epochs' square.
        "SwarmSA": lambda: SA.SwarmSA(epoch=PLAIN_BUDGET // 100),
        "OriginalICA": lambda: ICA.OriginalICA(epoch=PLAIN_BUDGET // 100),
        "ImprovedTLO": lambda: TLO.ImprovedTLO(epoch=PLAIN_BUDGET // 100),
    }


def mealpy_error(build, seed):
    from mealpy import FloatVar

    cost, bounds = paper_problem("single", "residual")
    lower, upper = np.array(bounds).T
    problem = {"obj_func": cost, "bounds": FloatVar(lower, upper), "minmax": "min", "log_to": None}
    return build().solve(problem, termination={"max_fe": PLAIN_BUDGET}, seed=seed).target.fitness


def print_row(name, errors):
    figures = " | ".join(f"{1e3 * x:.4f}" for x in (min(errors), np.mean(errors), max(errors)))
    print(f"| {name} | {figures} |", flush=True)


if __name__ == "__main__":
    print(f"Best, mean and worst residual RMSE in mA, over {RUNS} runs")
    for model in ("single", "double"):
        for method in METHODS:
            print_row(f"{method}, {model}", [own_error(model, method, n) for n in range(RUNS)])
    for name, build in (mealpy_optimisers() if find_spec("mealpy") else {}).items():
        print_row(f"mealpy {name}, single", [mealpy_error(build, seed) for seed in range(RUNS)])

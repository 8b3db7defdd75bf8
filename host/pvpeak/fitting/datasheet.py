"""A model from a datasheet: four points exactly, and the temperature coefficients if possible."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from pvpeak.errors import InputError, Notice
from pvpeak.fitting.core.bounds import TYPICAL_STEEPNESS
from pvpeak.fitting.core.four_points import ONE_DIODE, TWO_DIODES, FourPoints
from pvpeak.fitting.core.solver import REDUCED_BUDGET
from pvpeak.fitting.diagnostics.parameters import alpha_warnings, beta_warnings, ideality_warnings
from pvpeak.fitting.optimisers import run_search
from pvpeak.fitting.printed_values import Printed, read_printed
from pvpeak.fitting.result import FitResult
from pvpeak.models import Array, PanelModel, Parameters, thermal_voltage
from pvpeak.models.circuit import DiodeCircuit, Values
from pvpeak.models.panel import model_kind
from pvpeak.models.quantities import check_conditions, check_lit
from pvpeak.models.translation import (
    SILICON_GAP,
    STANDARD_IRRADIANCE,
    STANDARD_TEMPERATURE,
    TYPICAL_ALPHA,
    Translation,
)

# How far a circuit's a is above the preferred one, as a relative error.
Preference = Callable[[DiodeCircuit], Values]

_LEAST_CELL_VOC = 0.42  # V, below any commercial cell's
_BETA_TOLERANCE = 0.02
_STEEPEST_PLAUSIBLE = 50.0  # Voc over a
_POINTS = ("i_sc", "v_oc", "v_mp", "i_mp")
_EXPLICIT_CORRECTIONS = 4


def fit_datasheet(
    v_mp: Printed,
    i_mp: Printed,
    v_oc: Printed,
    i_sc: Printed,
    cells_in_series: int | None = None,
    alpha_sc: Printed | None = None,
    beta_voc: Printed | None = None,
    model: str = "single",
    *,
    method: str = "auto",
    seed: int = 0,
    temp_cell: Printed = STANDARD_TEMPERATURE,
    irradiance: Printed = STANDARD_IRRADIANCE,
) -> FitResult:
    """Return a model that meets Isc, Voc and the MPP (in A and V), with dP/dV = 0 at the MPP.

    Those leave the ideality free. `beta_voc` in V/K settles it, as De Soto's method does, with
    `alpha_sc` in A/K. Without it, the ideality is the possible one nearest to a typical panel's.
    A value may also be text, as the datasheet prints it: "1270 mA", "21,6V" or "+0.06 %/°C".

    Raises:
        InputError: If no panel could have these values.
    """
    kind = model_kind(model)
    label = FourPoints(
        read_printed(i_sc, "--isc"),
        read_printed(v_oc, "--voc"),
        read_printed(v_mp, "--vmp"),
        read_printed(i_mp, "--imp"),
        ONE_DIODE if kind == "single" else TWO_DIODES,
    )
    label.check()
    alpha = None if alpha_sc is None else read_printed(alpha_sc, "--alpha-sc", label.i_sc)
    beta = None if beta_voc is None else read_printed(beta_voc, "--beta-voc", label.v_oc)
    celsius = read_printed(temp_cell, "--temperature")
    light = read_printed(irradiance, "--irradiance")
    check_lit(light)
    check_conditions(
        cells_in_series=cells_in_series, temp_cell=celsius, alpha_sc=alpha, beta_voc=beta
    )
    of_alpha, of_beta = alpha_warnings(alpha, label.i_sc), beta_warnings(beta, label.v_oc)
    alpha, beta = None if of_alpha else alpha, None if of_beta else beta
    preference = _preference(label, cells_in_series, celsius, alpha, beta)

    def model_for(target: FourPoints) -> PanelModel:
        parameters = Parameters.from_circuit(_solve(target, preference, method, seed))
        return PanelModel(kind, parameters, cells_in_series, celsius, light, alpha, beta)

    panel, target = model_for(label), label
    for _ in range(_EXPLICIT_CORRECTIONS if kind == "explicit-double" else 0):
        # The explicit curve is a little off the exact one, so aim the exact one off by as much.
        reached = panel.key_points()
        misses = {name: getattr(label, name) - getattr(reached, name) for name in _POINTS}
        target = replace(target, **{name: getattr(target, name) + misses[name] for name in misses})
        panel = model_for(target)

    warnings = [*of_alpha, *of_beta, *_warnings(panel, label, preference)]
    return FitResult(panel, method, panel.key_points(), tuple(warnings))


def _preference(
    label: FourPoints, cells: int | None, temp_cell: float, alpha: float | None, beta: float | None
) -> Preference:
    unit = thermal_voltage(temp_cell)
    if beta is None:
        typical = label.v_oc / TYPICAL_STEEPNESS
        # A count that leaves too few volts a cell is likely wrong, and must not bend the model.
        if cells is not None and label.v_oc / cells > _LEAST_CELL_VOC:
            typical = min(max(typical, cells * unit), 2 * cells * unit)
        return lambda circuit: circuit.diodes[0].nNsVth / typical - 1

    def beta_error(circuit: DiodeCircuit) -> Values:
        # De Soto's law has no ideality under the band gap, which is what makes β depend on a.
        gap = SILICON_GAP * circuit.diodes[0].nNsVth / unit
        alpha_sc = TYPICAL_ALPHA * label.i_sc if alpha is None else alpha
        law = Translation(STANDARD_IRRADIANCE, temp_cell, alpha_sc, gap)
        return law.beta_voc(circuit, label.v_oc) / beta - 1

    return beta_error


def _solve(label: FourPoints, preference: Preference, method: str, seed: int) -> DiodeCircuit:
    """Choose a, by root finding or by a metaheuristic, and meet the four points exactly with it."""
    least, greatest = label.nNsVth_range()

    def member(nNsVth: float) -> DiodeCircuit:
        circuit = label.member(nNsVth)
        if circuit is None:
            raise InputError(
                "No diode model meets these four values. Check --vmp and --imp.",
                code="impossible-datasheet",
            )
        return circuit

    def excess(nNsVth: float) -> float:
        return float(preference(member(nNsVth)))

    if method != "auto":
        return member(_search(label, preference, (least, greatest), method, seed))
    if excess(greatest) <= 0:
        return member(greatest)
    if excess(least) >= 0:
        return member(least)
    return member(brentq(excess, least, greatest, xtol=1e-12 * greatest))


def _search(
    label: FourPoints, preference: Preference, nNsVths: tuple[float, float], method: str, seed: int
) -> float:
    """Return the a of the (a, Rs) at which `method` finds dP/dV, and the preference, best met."""
    least, greatest = nNsVths

    def cost(cube: Array) -> Array:
        nNsVth = least + cube[:, 0] * (greatest - least)
        circuit = label.circuit(nNsVth, cube[:, 1] * label.max_series)
        # The polish can mend dP/dV and not the preference, so the preference weighs more.
        return np.asarray(np.hypot(0.1 * label.tilt(circuit), preference(circuit)))

    best = run_search(method, cost, 2, REDUCED_BUDGET, seed).best
    return min(least + float(best[0]) * (greatest - least), greatest)


def _warnings(panel: PanelModel, label: FourPoints, preference: Preference) -> list[Notice]:
    warnings = ideality_warnings(panel, suspects="--imp, --vmp and ")
    steepness = label.v_oc / panel.parameters.nNsVth
    if not warnings and steepness > _STEEPEST_PLAUSIBLE:
        message = (
            f"Only an implausible ideality fits: Voc is {steepness:.0f} times n·Ns·kT/q, where "
            "15 to 30 is usual. Check --imp and --vmp, and sweep the panel when you can."
        )
        warnings.append(Notice(message, "ideality"))
    miss = float(preference(panel.parameters.circuit))
    if panel.beta_voc is not None and abs(miss) > _BETA_TOLERANCE:
        message = (
            f"No ideality meets both the four points and --beta-voc: by De Soto's law these "
            f"parameters give {panel.beta_voc * (1 + miss):.3g} V/K, not {panel.beta_voc:.3g}. "
            "The four points are met, and pvpeak predict uses your coefficient as it stands."
        )
        warnings.append(Notice(message, "beta-not-met"))
    return warnings

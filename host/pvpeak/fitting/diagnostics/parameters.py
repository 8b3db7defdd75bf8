"""Which parameters and coefficients should not be quoted, and the warnings that say so."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pvpeak.errors import Notice
from pvpeak.fitting.core.bounds import MAX_SHUNT
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.vector import CONDUCTANCE
from pvpeak.models import Array, KeyPoints, PanelModel, Parameters
from pvpeak.models.translation import STANDARD_TEMPERATURE

_PLAUSIBLE_IDEALITY = (0.7, 2.5)
# Per kelvin, as parts of Isc and of Voc: several times any real module's.
_LARGEST_ALPHA, _LARGEST_BETA = 0.003, 0.01
# A saturation current is known on a logarithmic scale: an error of 5 % in a makes 100 % in it.
_LARGEST_SATURATION_ERROR = 3.0
_LARGEST_PEAK_ERROR = 0.03
# How near a bound counts as on it. A polish lands on a bound, and a plain search only nears one.
_POLISHED_MARGIN, _PLAIN_MARGIN = 1e-6, 2e-3


def at_bound(problem: Problem, vector: Array, *, polished: bool) -> tuple[str, ...]:
    """Return the names of the parameters that rest on a bound, leaving out any that is fixed."""
    share = _POLISHED_MARGIN if polished else _PLAIN_MARGIN
    return tuple(
        name
        for name, value, low, high in _free_parameters(problem, vector)
        if min(value - low, high - value) <= share * value
    )


def not_determined(problem: Problem, vector: Array, spread: Mapping[str, float]) -> tuple[str, ...]:
    """Return the parameters whose standard error exceeds their value, or fills their bounds."""
    names = []
    for name, value, low, high in _free_parameters(problem, vector):
        error = spread[name]
        if name == problem.layout.names[CONDUCTANCE]:
            error *= value**2  # the vector holds 1/Rsh
        largest = value * (_LARGEST_SATURATION_ERROR if name.startswith("saturation") else 1)
        fills_bounds = error >= (high - low) * (1 - 1e-9)
        if fills_bounds or error > largest:
            names.append(name)
    return tuple(names)


def _free_parameters(problem: Problem, vector: Array) -> list[tuple[str, float, float, float]]:
    """Return the name, the vector's entry and its two bounds, for each that is not fixed."""
    columns = (vector.tolist(), problem.lower.tolist(), problem.upper.tolist())
    rows = zip(problem.layout.names, *columns, strict=True)
    return [(name, value, low, high) for name, value, low, high in rows if low < high]


def parameter_warnings(
    problem: Problem, values: Parameters, resting: Sequence[str], undetermined: Sequence[str]
) -> list[Notice]:
    """Warn of parameters that rest on a bound, or that the points do not determine."""
    warnings: list[Notice] = []
    explained: set[str] = set()
    if "saturation_current_2" in resting and values.saturation_current_2 == 0:
        explained |= {"saturation_current_2", "nNsVth_2"}
        message = "The second diode adds nothing to this fit. Use --model single."
        warnings.append(Notice(message, "second-diode-idle"))
    no_shunt = values.resistance_shunt > MAX_SHUNT / 2 * problem.points.resistance_scale
    if "resistance_shunt" in resting and no_shunt:
        explained.add("resistance_shunt")
        message = (
            "resistance_shunt is at its bound: the curve shows no leakage, so read it as infinite."
        )
        warnings.append(Notice(message, "no-leakage"))
    if names := [name for name in resting if name not in explained]:
        listed = ", ".join(f"{name} = {values[name]:.4g}" for name in names)
        message = f"At a bound, so set by the bound and not by the curve: {listed}."
        warnings.append(Notice(message, "at-bound"))
    if names := [name for name in undetermined if name not in (*explained, *resting)]:
        message = (
            f"Not determined by these points, so not to be quoted: {', '.join(names)}. "
            "The curve and its peak may still be right."
        )
        warnings.append(Notice(message, "undetermined"))
    return warnings


def peak_warnings(peak: KeyPoints, spread: Mapping[str, float]) -> list[Notice]:
    """Warn of a maximum power point that the points do not pin down."""
    if max(spread["v_mp"] / peak.v_mp, spread["p_mp"] / peak.p_mp) <= _LARGEST_PEAK_ERROR:
        return []
    message = (
        f"The maximum power point is uncertain: {peak.p_mp:.3g} ± {spread['p_mp']:.2g} W at "
        f"{peak.v_mp:.3g} ± {spread['v_mp']:.2g} V. Take more points on the knee, or more light."
    )
    return [Notice(message, "peak-uncertain")]


def ideality_warnings(model: PanelModel, suspects: str = "") -> list[Notice]:
    """Warn of an ideality factor that suggests a wrong cell count, or other `suspects`."""
    low, high = _PLAUSIBLE_IDEALITY
    if model.temp_cell is None:  # no likely temperature would move it far in so wide a range
        model = replace(model, temp_cell=STANDARD_TEMPERATURE)
    factors = model.idealities
    if not factors or (max(factors) >= low and min(factors) <= high):
        return []
    message = (
        f"An ideality factor of {factors[0]:.3g} per cell is implausible: silicon has 1 to 2. "
        f"Check {suspects}--cells ({model.cells_in_series}), which counts only the cells in "
        "series: half of them, in a half-cut module."
    )
    return [Notice(message, "ideality")]


def alpha_warnings(alpha_sc: float | None, i_sc: float) -> list[Notice]:
    """Warn of a temperature coefficient of Isc that is likely to be in other units than A/K."""
    if alpha_sc is None or abs(alpha_sc) <= _LARGEST_ALPHA * i_sc:
        return []
    message = (
        f"--alpha-sc {alpha_sc:g} A/K is {alpha_sc / i_sc:.2%} of Isc a kelvin, where about 0.05% "
        f"is usual, so it is not used. If it is in %/K, give {alpha_sc * i_sc / 100:.3g}."
    )
    return [Notice(message, "alpha-unused")]


def beta_warnings(beta_voc: float | None, v_oc: float) -> list[Notice]:
    """Warn of a temperature coefficient of Voc with the wrong sign, or in other units than V/K."""
    if beta_voc is None or -_LARGEST_BETA * v_oc <= beta_voc < 0:
        return []
    message = (
        f"--beta-voc {beta_voc:g} V/K is {beta_voc / v_oc:+.2%} of Voc a kelvin, where about "
        f"-0.3% is usual, so it is not used. Give its sign and its unit, as in -0.3%/K or "
        f"{-3 * v_oc:.3g}mV/K."
    )
    return [Notice(message, "beta-unused")]

"""A model in the whole numbers that the board holds. firmware/mppt/diode.py gives the equations."""

import math
from dataclasses import asdict, dataclass, replace

from pvpeak.errors import InputError
from pvpeak.models import PanelModel, Parameters
from pvpeak.models.panel import ZERO_CELSIUS
from pvpeak.models.translation import Translation

RANGES = {
    "unit": (80, 32000),
    "ua": (1, 100_000_000),
    "knee": (4096, 262144),
    "knee2": (0, 262144),
    "ratio": (0, 2048),
    "series": (0, 16383),
    "leak": (0, 32767),
    "gap": (16384, 520192),
    "temp": (0, 4000),
    "sun": (0, 2000),
    "alpha": (-10000, 10000),
}
_MEANINGS = {
    "unit": "nNsVth must be from 0.01 to 4 V",
    "ua": "the photocurrent must be from 1 µA to 100 A",
    "knee": "ln(photocurrent / saturation_current) must be from 1 to 64",
    "knee2": "ln(photocurrent / saturation_current_2) must be from 0 to 64",
    "series": "resistance_series must be under 16·nNsVth / photocurrent",
    "leak": "resistance_shunt must be over 8·nNsVth / photocurrent",
    "temp": "its temperature must be under 126 °C",
    "sun": "its irradiance must be at most 2000 W/m²",
    "alpha": "alpha_sc must be within 1 % of the photocurrent a kelvin",
}
_Q10, _Q11, _Q12, _Q18 = (1 << bits for bits in (10, 11, 12, 18))
_UNITS_PER_VOLT = 8000
_USUAL_TEMP_C = 45.0
_LONGEST_LAG_S = 60.0
_NEGLIGIBLE = 1e-5  # of the photocurrent, at open circuit
_LEAST_GAP, _USUAL_GAP, _MOST_GAP = 1.3, 1.9, 3.0  # over Voc
_GAP_FOR_T_CUBED = 3  # the board takes the saturation current's factor T³ as 3·a more band gap

# The shunt's share of the current at the peak. Past that of a sound silicon panel, it grows in weak
# light by this power of the light, as it does in NREL's thin-film modules.
_PEAK_OVER_OPEN_CIRCUIT = 0.8
_SOUND_LEAK, _MOST_LEAK = 0.03, 0.2
_LEAK_EXPONENT = 0.6
_DIMMEST_SHARE = 0.1


@dataclass(frozen=True)
class FixedModel:
    unit: int
    ua: int
    knee: int
    knee2: int
    ratio: int
    series: int
    leak: int
    gap: int
    temp: int
    sun: int
    alpha: int
    lag: int = 0  # a slow cell's time constant, in 0.1 s

    def fields(self) -> dict[str, int]:
        """Return what the board is sent. Older firmware knows no lag, so one of 0 is left out."""
        return {name: value for name, value in asdict(self).items() if value or name != "lag"}

    @property
    def temp_cell(self) -> float | None:
        return self.temp / 10 - ZERO_CELSIUS if self.temp else None

    def heat_gain(self, rise_k: float) -> float:
        """Return the factor by which this warming raises the photocurrent."""
        return 1 + self.alpha / 1e6 * rise_k

    def irradiance_share(self, photocurrent_share: float, rise_k: float) -> float:
        """Return the light as a share of the calibration's, from the board's two estimates.

        The board's shunt takes the same share of any photocurrent. A leaky panel's takes more in
        weak light, which would read as less light still.
        """
        share = photocurrent_share / max(0.5, self.heat_gain(rise_k))
        peak_x = _PEAK_OVER_OPEN_CIRCUIT * self.knee / _Q12
        leak = max(0.0, peak_x * self.leak / _Q18 - _SOUND_LEAK)
        growth: float = min(max(share, _DIMMEST_SHARE), 1 / _DIMMEST_SHARE) ** -_LEAK_EXPONENT
        return share * (1 + min(leak, _MOST_LEAK) * (growth - 1))

    def panel_model(self) -> PanelModel:
        """Return this as an ordinary model, with the board's own change of Voc with heat."""
        parameters = self.parameters()
        model = PanelModel(
            "double" if self.ratio else "single",
            parameters,
            temp_cell=None if self.temp_cell is None else round(self.temp_cell, 2),
            irradiance=self.sun or None,
            alpha_sc=self.alpha / 1e6 * parameters.photocurrent,
        )
        gap_v = (self.gap / _Q12 - _GAP_FOR_T_CUBED) * parameters.nNsVth
        law = replace(Translation.of(model), gap=gap_v)
        beta_voc = float(law.beta_voc(parameters.circuit, parameters.key_points().v_oc))
        return replace(model, beta_voc=beta_voc if beta_voc < 0 else None)

    def parameters(self, light: float = 1.0, rise_k: float = 0.0) -> Parameters:
        """Return the curve that the board believes in, at this light and warming."""
        a, photocurrent = self.unit / _UNITS_PER_VOLT, self.ua / 1e6
        kelvin = self.temp / 10 or _USUAL_TEMP_C + ZERO_CELSIUS
        cold = kelvin / (kelvin + rise_k)
        shift, ratio = (1 - cold) * self.gap / _Q12, self.ratio / _Q11
        conductance = light * photocurrent * self.leak / _Q18 / a
        return Parameters(
            light * photocurrent,
            photocurrent * math.exp(shift - self.knee / _Q12),
            self.series / _Q10 * a / photocurrent,
            1 / conductance if conductance else math.inf,
            a / cold,
            photocurrent * math.exp(ratio * shift - self.knee2 / _Q12) if ratio else 0.0,
            a / cold / ratio if ratio else None,
        )


def to_fixed(model: PanelModel, lag_s: float = 0.0) -> FixedModel:
    """Return the model for the board, or refuse with the reason why the board cannot hold it.

    `lag_s` is the time constant of a cell with hysteresis.
    """
    parameters = model.parameters
    points = parameters.key_points()
    if points.p_mp <= 0:
        raise InputError("The model gives no power. Fit a sweep that was taken in the light.")
    photocurrent = parameters.photocurrent
    junction_v = points.v_mp + points.i_mp * parameters.resistance_series
    diodes = _diodes(parameters, points.v_oc)
    unit = round(diodes[0][0] * _UNITS_PER_VOLT)
    a = max(unit, 1) / _UNITS_PER_VOLT
    ratio = min(_Q11, max(1, round(_Q11 * a / diodes[1][0]))) if diodes[1:] else 0

    def knee(diode: tuple[float, float], rounded_slope: float) -> int:
        # The slopes are rounded, so match each diode's current where it matters: at the peak.
        slope, saturation = diode
        shift = junction_v * (rounded_slope - 1 / slope)
        return round(_Q12 * (math.log(photocurrent / saturation) + shift))

    translation = Translation.of(model)
    gap_v = _gap_v(model, float(translation.gap), points.v_oc)
    low, high = RANGES["gap"]
    fixed = FixedModel(
        unit=unit,
        ua=round(1e6 * photocurrent),
        knee=knee(diodes[0], 1 / a),
        knee2=knee(diodes[1], ratio / _Q11 / a) if ratio else 0,
        ratio=ratio,
        series=round(_Q10 * parameters.resistance_series * photocurrent / a),
        leak=round(_Q18 * a / (parameters.resistance_shunt * photocurrent)),
        gap=min(high, max(low, round(_Q12 * (gap_v / a + _GAP_FOR_T_CUBED)))),
        temp=0 if model.temp_cell is None else round(10 * (model.temp_cell + ZERO_CELSIUS)),
        sun=round(model.irradiance or 0),
        alpha=round(1e6 * translation.alpha_sc / photocurrent),
        lag=round(10 * min(lag_s, _LONGEST_LAG_S)),
    )
    for name, (low, high) in RANGES.items():
        if not low <= getattr(fixed, name) <= high:
            raise InputError(
                f"The board cannot hold this model: {_MEANINGS[name]}. Check the curve's units, "
                "or fit it again with --model single."
            )
    return fixed


def _diodes(parameters: Parameters, v_oc: float) -> list[tuple[float, float]]:
    """Return (nNsVth, saturation current) of each diode that carries current, steepest first."""
    diodes = [(float(a), float(saturation)) for saturation, a in parameters.circuit.diodes]
    least = math.log(_NEGLIGIBLE * parameters.photocurrent)
    carrying = [(a, i0) for a, i0 in diodes if i0 > 0 and math.log(i0) + v_oc / a > least]
    if not carrying:
        raise InputError("The model is a resistor with no knee. Check the curve that was fitted.")
    return sorted(carrying)


def _gap_v(model: PanelModel, gap_v: float, v_oc: float) -> float:
    """Return the band gap of all the cells in series, which sets how Voc falls with heat."""
    if model.beta_voc is not None or _LEAST_GAP < gap_v / v_oc < _MOST_GAP:
        return gap_v
    return _USUAL_GAP * v_oc  # the cells are not silicon's, as in a stack of several junctions

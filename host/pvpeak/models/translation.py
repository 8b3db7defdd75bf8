"""Carrying a model to other light and temperature.

    Iph = G/G₀·(Iph₀ + α·(T − T₀))        a = a₀·T/T₀        1/Rsh = G/G₀·1/Rsh₀
    I0 = I0₀·(T/T₀)ᵐ·exp(E/a₀·(1 − T₀/T))

m is 2 or 3. E is the band gap of all the cells in series, in volts, extrapolated to 0 K.
"""

from dataclasses import dataclass, replace

import numpy as np

from pvpeak.errors import Notice
from pvpeak.models.circuit import Diode, DiodeCircuit, Values
from pvpeak.models.panel import ZERO_CELSIUS, PanelModel
from pvpeak.models.parameters import Parameters
from pvpeak.models.quantities import check_conditions, one_of

STANDARD_IRRADIANCE, STANDARD_TEMPERATURE = 1000.0, 25.0
LAWS = {"t3": 3, "t2": 2}
# De Soto's 1.121 eV at 25 °C, which falls by 0.02677 % a kelvin.
SILICON_GAP = 1.121 * (1 + 0.0002677 * (STANDARD_TEMPERATURE + ZERO_CELSIUS))
TYPICAL_ALPHA = 5e-4  # of Isc, per kelvin
_TYPICAL_CELL_VOC, _TYPICAL_CELL_BETA = 0.62, -0.0021
_MAX_LOG_GROWTH = 200.0


@dataclass(frozen=True)
class Translation:
    """The conditions at which a model holds, and how it leaves them."""

    irradiance: float
    temp_cell: float
    alpha_sc: float
    gap: Values
    exponent: int = LAWS["t3"]

    @classmethod
    def of(cls, model: PanelModel, law: str = "t3") -> "Translation":
        """Return the model's translation. `assumptions` tells what stands in for the unknown."""
        temp_cell = STANDARD_TEMPERATURE if model.temp_cell is None else model.temp_cell
        typical_alpha = TYPICAL_ALPHA * model.parameters.photocurrent
        translation = cls(
            model.irradiance or STANDARD_IRRADIANCE,
            temp_cell,
            typical_alpha if model.alpha_sc is None else model.alpha_sc,
            SILICON_GAP * (model.cells_in_series or _likely_cells(model.parameters, temp_cell)),
            LAWS[one_of("law", law, LAWS)],
        )
        v_oc = model.parameters.key_points().v_oc
        if model.beta_voc is None or v_oc == 0:
            return translation
        # β is linear in the gap, so two trials give the gap that meets it.
        circuit = model.parameters.circuit
        without = replace(translation, gap=0.0).beta_voc(circuit, v_oc)
        part = (model.beta_voc - without) / (translation.beta_voc(circuit, v_oc) - without)
        return replace(translation, gap=translation.gap * float(part))

    def apply(self, circuit: DiodeCircuit, irradiance: Values, temp_cell: Values) -> DiodeCircuit:
        """Return the circuit at `irradiance` W/m² and `temp_cell` °C."""
        light = irradiance / self.irradiance
        heat = (temp_cell + ZERO_CELSIUS) / (self.temp_cell + ZERO_CELSIUS)
        diodes = []
        for saturation, nNsVth in circuit.diodes:
            growth = self.exponent * np.log(heat) + self.gap / nNsVth * (1 - 1 / heat)
            growth = np.clip(growth, -_MAX_LOG_GROWTH, _MAX_LOG_GROWTH)
            diodes.append(Diode(saturation * np.exp(growth), nNsVth * heat))
        photocurrent = circuit.photocurrent + self.alpha_sc * (temp_cell - self.temp_cell)
        return DiodeCircuit(
            light * np.maximum(photocurrent, 0),
            diodes,
            light * circuit.conductance,
            circuit.resistance,
        )

    def beta_voc(self, circuit: DiodeCircuit, v_oc: float) -> Values:
        """Return dVoc/dT in V/K, for a circuit whose open-circuit voltage is `v_oc`."""
        kelvin = self.temp_cell + ZERO_CELSIUS
        surplus: Values = self.alpha_sc
        conductance = circuit.conductance
        for diode in circuit.diodes:
            forward = diode.forward(v_oc)
            growth = (forward - diode.saturation) * (self.exponent + self.gap / diode.nNsVth)
            surplus = surplus - (growth - forward * v_oc / diode.nNsVth) / kelvin
            conductance = conductance + forward / diode.nNsVth
        return surplus / conductance


def translate(
    model: PanelModel,
    irradiance: float | None = None,
    temp_cell: float | None = None,
    law: str = "t3",
) -> PanelModel:
    """Return the model at `irradiance` W/m² and `temp_cell` °C. None keeps the model's own."""
    check_conditions(irradiance=irradiance, temp_cell=temp_cell)
    translation = Translation.of(model, law)
    irradiance = translation.irradiance if irradiance is None else irradiance
    temp_cell = translation.temp_cell if temp_cell is None else temp_cell
    circuit = translation.apply(model.parameters.circuit, irradiance, temp_cell)
    parameters = Parameters.from_circuit(circuit)
    kind = "single" if parameters.nNsVth_2 is None else model.kind
    return PanelModel(kind, parameters, model.cells_in_series, temp_cell, irradiance)


def assumptions(model: PanelModel, *, light: bool, heat: bool) -> list[Notice]:
    """Say what is assumed to change this model's light or heat, and the flag that would tell."""
    translation, gaps = Translation.of(model), []
    if light and not model.irradiance:
        gaps.append(f"that it holds at {translation.irradiance:g} W/m² (--irradiance)")
    if heat and model.temp_cell is None:
        gaps.append(f"that it holds at {translation.temp_cell:g} °C (--temperature)")
    if heat and model.cells_in_series is None and model.beta_voc is None:
        gaps.append(f"{translation.gap / SILICON_GAP:.0f} silicon cell(s) in series (--cells)")
    if heat and model.alpha_sc is None:
        gaps.append(f"that Isc rises by {TYPICAL_ALPHA:.2%} a kelvin (--alpha-sc)")
    if not gaps:
        return []
    message = f"For this model, pvpeak assumes {'; '.join(gaps)}. Give what you know to the fit."
    return [Notice(message, "conditions-assumed")]


def _likely_cells(parameters: Parameters, temp_cell: float) -> int:
    cell_voc = _TYPICAL_CELL_VOC + _TYPICAL_CELL_BETA * (temp_cell - STANDARD_TEMPERATURE)
    return max(round(parameters.key_points().v_oc / cell_voc), 1)

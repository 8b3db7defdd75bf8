"""De Soto's law for a panel's circuit, as in pvlib.pvsystem.calcparams_desoto."""

from math import exp

from pvpeak.sim.plant.panels.cells import Circuit, Law
from pvpeak.sim.rig.panel import PanelSpec

BOLTZMANN_EV = 8.617333262e-5
REFERENCE_K = 298.15
GAP_PER_K = -0.0002677


def de_soto(spec: PanelSpec) -> Law:
    def circuit(light: float, temp_c: float) -> Circuit:
        kelvin = temp_c + 273.15
        warmer, heat, suns = kelvin - REFERENCE_K, kelvin / REFERENCE_K, light / 1000
        gap = spec.EgRef * (1 + GAP_PER_K * warmer)
        growth = exp((spec.EgRef / REFERENCE_K - gap / kelvin) / BOLTZMANN_EV)
        return (
            suns * max(0.0, spec.I_L_ref + spec.alpha_sc * warmer),
            spec.I_o_ref * heat * heat * heat * growth,
            spec.a_ref * heat,
            spec.R_s,
            suns / spec.R_sh_ref,
        )

    return circuit

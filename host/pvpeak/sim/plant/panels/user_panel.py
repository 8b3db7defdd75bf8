"""The panel that `--panel` names: a user's own model, or a built-in module."""

from dataclasses import replace
from math import exp
from pathlib import Path

from pvpeak.documents import Source
from pvpeak.errors import InputError
from pvpeak.models import PanelModel, Parameters, load_model
from pvpeak.models.translation import SILICON_GAP, Translation, translate
from pvpeak.sim.plant.panels.de_soto import BOLTZMANN_EV, GAP_PER_K, REFERENCE_K
from pvpeak.sim.plant.panels.measured_module import through_points
from pvpeak.sim.plant.panels.modules import MODULES
from pvpeak.sim.rig.panel import PanelSpec
from pvpeak.text import quoted

_CELLS_PER_BYPASS_DIODE = 18
_MOST_BYPASS_DIODES = 3
_NO_SHUNT_OHM = 1e15


def user_panel(panel: Source | PanelModel) -> PanelSpec:
    """Return the panel for a model, a model's file, or a built-in module's name."""
    if isinstance(panel, PanelModel):
        return _panel_of(panel)
    if str(panel) in MODULES:
        return PanelSpec(module=str(panel))
    if not Path(panel).exists() and not Path(panel).suffix:
        message = f"The panel {quoted(str(panel))} is no file, nor one of {', '.join(MODULES)}."
        raise InputError(message, code="unknown-panel")
    return _panel_of(load_model(panel))


def _panel_of(model: PanelModel) -> PanelSpec:
    """Return the De Soto panel that does what `pvpeak predict` says of this model."""
    if model.key_points().p_mp <= 0:
        message = "The panel's model gives no power. Fit a sweep that was taken in the light."
        raise InputError(message, code="no-light")
    cells = model.cells_in_series or round(float(Translation.of(model).gap) / SILICON_GAP)
    if model.parameters.nNsVth_2 is not None:
        model = _with_one_diode(model)
    law = Translation.of(model)
    standard = translate(model, 1000.0, 25.0).parameters
    # The model's gap is that of all its cells at 0 K. De Soto's is one ideal diode's, at 25 °C.
    gap_ev = float(law.gap) * BOLTZMANN_EV * REFERENCE_K / standard.nNsVth
    try:
        return PanelSpec(
            I_L_ref=standard.photocurrent,
            I_o_ref=standard.saturation_current,
            a_ref=standard.nNsVth,
            R_s=standard.resistance_series,
            R_sh_ref=min(standard.resistance_shunt, _NO_SHUNT_OHM),
            alpha_sc=law.alpha_sc * 1000 / law.irradiance,
            EgRef=gap_ev / (1 - GAP_PER_K * REFERENCE_K),
            cells_in_series=max(1, cells),
            substrings=min(max(1, cells // _CELLS_PER_BYPASS_DIODE), _MOST_BYPASS_DIODES),
        )
    except InputError as error:
        raise InputError(
            f"This model cannot be simulated. At 1000 W/m² and 25 °C, {error} Check the units and "
            "the conditions that it was fitted with.",
            code=error.code,
        ) from None


def _with_one_diode(model: PanelModel) -> PanelModel:
    """Return the single diode with the same key points, and the same fall of Voc with heat."""
    points, circuit = model.key_points(), model.parameters.circuit
    junction_v = points.v_mp + points.i_mp * model.parameters.resistance_series
    diodes = [(float(i0) * exp(junction_v / float(a)), float(a)) for i0, a in circuit.diodes]
    # The a that gives both diodes' current and their slope, at the peak.
    a = sum(amps for amps, _ in diodes) / sum(amps / a for amps, a in diodes)
    photocurrent, dark, a, series, shunt = through_points(
        points.i_sc, points.i_mp, points.v_oc, points.v_mp, a
    )
    single = Parameters(photocurrent, dark, series, 1 / shunt if shunt else _NO_SHUNT_OHM, a)
    beta_voc = float(Translation.of(model).beta_voc(circuit, points.v_oc))
    return replace(model, kind="single", parameters=single, beta_voc=beta_voc)

"""Building the panel that a rig describes."""

from pvpeak.errors import InputError
from pvpeak.sim.plant.panels.cells import Cells, Law
from pvpeak.sim.plant.panels.de_soto import de_soto
from pvpeak.sim.plant.panels.diode_panel import DiodePanel
from pvpeak.sim.plant.panels.hysteresis import SlowPanel
from pvpeak.sim.plant.panels.matrix_file import read_matrix
from pvpeak.sim.plant.panels.measured_module import MeasuredModule
from pvpeak.sim.plant.panels.measured_panel import MeasuredPanel
from pvpeak.sim.plant.panels.modules import MODULES
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.rig.panel import PanelSpec
from pvpeak.text import quoted

_SHORT_OHM = 1e-9


def build_panel(spec: PanelSpec) -> Panel:
    panel = _diode_panel(spec) if spec.curve is None else MeasuredPanel(spec.curve)
    if spec.hysteresis_a_per_v:
        return SlowPanel(panel, spec.hysteresis_a_per_v, spec.hysteresis_s)
    return panel


def _diode_panel(spec: PanelSpec) -> Panel:
    law = _law(spec)
    standard = Cells(law)
    standard.expose(1000.0, 25.0)
    volts = spec.v_oc / standard.voltage(0.0)[0] if spec.v_oc else 1.0
    amps = spec.i_sc / standard.current(0.0, _SHORT_OHM) if spec.i_sc else 1.0
    return DiodePanel(law, spec.substrings, volts, amps)


def _law(spec: PanelSpec) -> Law:
    if spec.matrix is not None:
        return MeasuredModule(read_matrix(spec.matrix, spec.module))
    if spec.module is None:
        return de_soto(spec)
    if spec.module not in MODULES:
        raise InputError(
            f"The module {quoted(spec.module)} is none of {', '.join(MODULES)}. For another, give "
            "its measurements as matrix under [panel].",
            code="unknown-module",
        )
    return MeasuredModule(MODULES[spec.module])

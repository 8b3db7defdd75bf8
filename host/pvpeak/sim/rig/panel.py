"""A rig's [panel] table."""

from dataclasses import dataclass

from pvpeak.errors import InputError
from pvpeak.sim.rig.checks import check_range

FILE_KEYS = ("curve", "matrix")  # each names a file, which is looked for beside the rig's own


@dataclass(frozen=True)
class PanelSpec:
    """A De Soto panel under pvlib's names, a measured `module`, or the measured `curve`."""

    I_L_ref: float = 2.45
    I_o_ref: float = 5.5e-10
    a_ref: float = 0.98
    R_s: float = 0.55
    R_sh_ref: float = 300.0
    alpha_sc: float = 0.0015
    cells_in_series: int = 36
    substrings: int = 2
    curve: str | None = None
    heating_k_per_w_m2: float = 0.03
    thermal_lag_s: float = 300.0
    matrix: str | None = None  # a file of modules measured at many lights and temperatures
    module: str | None = None  # which of them, or without that file a built-in one
    v_oc: float | None = None  # to scale the panel to, at standard conditions
    i_sc: float | None = None
    hysteresis_a_per_v: float = 0.0
    hysteresis_s: float = 6.0
    EgRef: float = 1.121  # De Soto's band gap, in eV
    wind_m_s: float | None = None  # cools the cells, in place of the two heating keys above

    def __post_init__(self) -> None:
        check_range(self, 1e-9, 100, "I_L_ref")
        check_range(self, 1e-30, self.I_L_ref / 10, "I_o_ref")
        check_range(self, 0.005, 20, "a_ref")
        check_range(self, 0, 1e7, "R_s")
        check_range(self, 0.01, 1e15, "R_sh_ref")
        check_range(self, -1, 1, "alpha_sc")
        check_range(self, 1, 1000, "cells_in_series")
        check_range(self, 1, 12, "substrings")
        check_range(self, 0, 0.1, "heating_k_per_w_m2")
        check_range(self, 1, 1e5, "thermal_lag_s")
        check_range(self, 0.1, 200, "v_oc")
        check_range(self, 1e-6, 100, "i_sc")
        check_range(self, 0, 100, "hysteresis_a_per_v")
        check_range(self, 1e-3, 1e4, "hysteresis_s")
        check_range(self, 0.05, 5, "EgRef")
        check_range(self, 0, 30, "wind_m_s")
        if self.curve is not None and (self.is_module or self.v_oc or self.i_sc):
            raise InputError(
                "A curve is simulated as it was measured. Leave out matrix, module, v_oc and i_sc, "
                "or leave out curve.",
                code="two-panels",
            )

    @property
    def is_module(self) -> bool:
        """Whether it is a module that was measured at many lights and temperatures."""
        return self.matrix is not None or self.module is not None

    def cells(self) -> int | None:
        """Return the number of cells in series, if the panel's voltage follows from it."""
        is_measured = self.is_module or self.curve is not None
        return None if is_measured or self.v_oc else self.cells_in_series


# Fitted to the logs of a cell of Juarez-Perez's group in Zaragoza (doi:10.1016/j.xcrp.2024.101885).
# The logs say nothing of heat: this band gap makes Voc fall by an assumed 0.2 % a kelvin.
PEROVSKITE = PanelSpec(
    I_L_ref=5.349e-3,
    I_o_ref=1.573e-9,
    a_ref=0.055,
    R_s=11.6,
    R_sh_ref=1260.0,
    alpha_sc=0.0,
    EgRef=0.49,
    cells_in_series=1,
    substrings=1,
    hysteresis_a_per_v=12.5e-3,
    hysteresis_s=6.0,
)

"""A rig's [panel] table."""

from dataclasses import dataclass

from pvpeak.sim.rig.checks import check_range

FILE_KEYS = ("curve", "matrix")  # each names a file, which is looked for beside the rig's own


@dataclass(frozen=True)
class PanelSpec:
    """A De Soto panel under pvlib's names, or the measured curve in the file `curve`."""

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
    module: str | None = None  # which of them
    v_oc: float | None = None  # to scale the panel to, at standard conditions
    i_sc: float | None = None
    hysteresis_a_per_v: float = 0.0
    hysteresis_s: float = 6.0

    def __post_init__(self) -> None:
        check_range(self, 1e-6, 100, "I_L_ref")
        check_range(self, 1e-30, self.I_L_ref / 10, "I_o_ref")
        check_range(self, 0.005, 20, "a_ref")
        check_range(self, 0, 1e4, "R_s")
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

"""The built-in rigs."""

from dataclasses import replace

from pvpeak.sim.rig.panel import PEROVSKITE, PanelSpec
from pvpeak.sim.rig.rig import Rig

REFERENCE = Rig()

# The RTC France cell's best single-diode fit (33 °C, 1000 W/m²), carried to 25 °C by De Soto's law.
_RTC_FRANCE = PanelSpec(
    I_L_ref=0.757748,
    I_o_ref=8.3739e-8,
    a_ref=0.037955,
    R_s=0.036547,
    R_sh_ref=52.8898,
    alpha_sc=0.00038,
    cells_in_series=1,
    substrings=1,
)

RIGS = {
    "reference": REFERENCE,
    "shading": REFERENCE.changed(panel={"substrings": 3}, battery={"voltage": 3.7}),
    "cell": replace(REFERENCE, panel=_RTC_FRANCE).changed(
        stage={"kind": "load", "load_ohm": 0.1, "capacitor_f": 2200e-6},
        sensor={"voltage_noise": 0.001, "current_noise": 0.0005},
    ),
    "starter": REFERENCE.changed(stage={"kind": "load"}),
    "boost": REFERENCE.changed(stage={"kind": "boost"}, battery={"voltage": 25.2}),
    "charger": REFERENCE.changed(
        stage={"kind": "sync-buck"}, battery={"chemistry": "agm", "capacity_ah": 7.0}
    ),
    "real-charger": REFERENCE.changed(
        stage={"kind": "sync-buck", "inductor_h": 100e-6, "dead_time_s": 520e-9},
        sensor={"output_shunt_ohm": 0.05},
        board={"limits": "pico-buck-charger"},
    ),
    "real-buck": REFERENCE.changed(stage={"inductor_h": 33e-6}),
    "real-boost": REFERENCE.changed(
        stage={"kind": "boost", "inductor_h": 47e-6}, battery={"voltage": 25.2}
    ),
    "perovskite": replace(REFERENCE, panel=PEROVSKITE).changed(
        stage={"kind": "load", "load_ohm": 20.0, "capacitor_f": 100e-6},
        sensor={
            "shunt_ohm": 10.0,
            "voltage_noise": 0.0008,
            "current_noise": 2e-6,
            "current_offset": 1e-6,
        },
    ),
}

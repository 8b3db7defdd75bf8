"""The fixed-point solver against floating point."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pvlib import pvsystem

from pvpeak.device.fixed_model import to_fixed
from pvpeak.errors import InputError
from pvpeak.models import PanelModel, Parameters
from tests.bench import firmware_module

fixed, diode = firmware_module("mppt.fixed"), firmware_module("mppt.diode")
Model = firmware_module("mppt.model").Model

# At 1000 W/m² and 25 °C.
DEVICES = {
    "1 mA cell": (1, Parameters(1e-3, 2e-11, 20.0, 1e5, 0.033)),
    "1 mA leaky cell": (1, Parameters(1e-3, 5e-9, 60.0, 3e3, 0.045)),
    "RTC France": (1, Parameters(0.7608, 1.1e-7, 0.0365, 52.9, 0.038)),
    "RTC France, two diodes": (1, Parameters(0.7608, 3e-8, 0.0377, 56.3, 0.035, 4e-7, 0.0514)),
    "9 A cell": (1, Parameters(9.0, 1e-10, 0.005, 8.0, 0.0262)),
    "40 W module": (36, Parameters(2.45, 5.5e-10, 0.55, 300.0, 0.98)),
    "40 W module, two diodes": (36, Parameters(2.45, 1e-10, 0.5, math.inf, 0.925, 4e-6, 1.85)),
    "36 V module": (60, Parameters(8.9, 4e-10, 0.3, 400.0, 1.52)),
    "36 V thin film": (42, Parameters(1.2, 1e-6, 3.0, 600.0, 2.6)),
}
COUNTS = 20000  # of the sensor, at the calibration's photocurrent


def on_board(name):
    cells, parameters = DEVICES[name]
    model = to_fixed(PanelModel("single", parameters, cells, 25.0, 1000.0))
    return model, Model(model.fields(), COUNTS).slots


@pytest.mark.parametrize("name", DEVICES)
def test_solver_gives_up_under_a_hundredth_of_a_percent(name, record_property):
    model, slots = on_board(name)
    worst = 0.0
    for light, temp_c in product((0.02, 1.2, 0.05, 0.6, 0.2, 1.0), (-20, 80, 0, 50, 25)):
        truth = model.parameters(light, temp_c - 25)
        peak = truth.key_points()
        temp_offset = round(16384 * (1 - 298.15 / (temp_c + 273.15)))
        # From a reading well off the peak, as after a sudden change, and with no second try.
        mv = round(700 * peak.v_mp)
        counts = round(COUNTS * float(truth.current(mv / 1e3)) / (model.ua / 1e6))
        volts = (
            diode.solve_peak(slots, diode.infer_light(slots, mv, counts, temp_offset), temp_offset)
            / 1e3
        )
        worst = max(worst, 1 - volts * float(truth.current(volts)) / peak.p_mp)
    record_property("worst loss", worst)
    assert worst < 1e-4


@pytest.mark.parametrize("name", DEVICES)
def test_rounding_the_model_keeps_its_peak(name):
    peak, kept = DEVICES[name][1].key_points(), on_board(name)[0].parameters().key_points()
    assert kept.p_mp == pytest.approx(peak.p_mp, rel=5e-4)
    assert kept.v_mp == pytest.approx(peak.v_mp, rel=1e-3)


@pytest.mark.parametrize(("irradiance", "temp_c"), [(20, -20), (20, 80), (1200, -20), (1200, 80)])
def test_solver_finds_the_peak_of_pvlibs_de_soto_panel(irradiance, temp_c):
    def de_soto(irradiance, temp_c):
        return pvsystem.calcparams_desoto(irradiance, temp_c, 0.0, 0.98, 2.45, 5.5e-10, 300.0, 0.55)

    cooler, warmer = (pvsystem.singlediode(*de_soto(1000, temp_c))["v_oc"] for temp_c in (24, 26))
    model = PanelModel("single", DEVICES["40 W module"][1], 36, 25.0, 1000.0, 0.0)
    slots = Model(to_fixed(replace(model, beta_voc=(warmer - cooler) / 2)).fields(), COUNTS).slots
    truth = de_soto(irradiance, temp_c)
    temp_offset = round(16384 * (1 - 298.15 / (temp_c + 273.15)))
    volts = diode.solve_peak(slots, 65536 * irradiance // 1000, temp_offset) / 1e3
    power = volts * pvsystem.i_from_v(volts, *truth)
    assert power > 0.9999 * pvsystem.singlediode(*truth)["p_mp"]


def test_exp_and_log_agree_with_floating_point():
    powers = np.arange(-4 * 4096, 11355, 7)
    results = np.array([fixed.exp(int(power)) for power in powers])
    np.testing.assert_allclose(results, 65536 * np.exp(powers / 4096), rtol=3e-4, atol=1)
    values = np.unique(np.geomspace(1, 0xFFFFFF, 3000).astype(int))
    logs = np.array([fixed.log(int(value)) for value in values])
    np.testing.assert_allclose(logs / 4096, np.log(values / 65536), atol=1.5e-3)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"nNsVth": 9.9}, "nNsVth"),
        ({"resistance_series": 50.0}, "resistance_series"),
        ({"resistance_shunt": 3.0, "saturation_current": 1e-3}, "resistance_shunt"),
        ({"photocurrent": 500.0, "resistance_series": 0.0}, "photocurrent"),
        ({"saturation_current": 1e-40}, "saturation_current"),
        ({"photocurrent": 0.0}, "no power"),
    ],
)
def test_a_model_that_the_board_cannot_hold_is_refused_with_the_reason(change, named):
    with pytest.raises(InputError, match=named):
        to_fixed(PanelModel("single", replace(DEVICES["40 W module"][1], **change)))

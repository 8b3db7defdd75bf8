"""The stages of real parts against ngspice, and the buck charger's clamp in it."""

import pytest

from tests.boards.experiments import AT_REST, CHARGER, IN_A_TRANSIENT, hurried
from tests.boards.spice import Experiment, needs_ngspice

pytestmark = needs_ngspice

# D3 and D4 of the wiring guide at the top of their tolerance, and the gate driver's 7 mA.
CLAMP = """
D3 0 terminal suppressor
.model suppressor D(BV=18.9 IBV=1m RS=0.1)
"""
DRIVER_SUPPLY = """
R5 terminal driver 47
C4 driver 0 4.7u IC=12
Rdriver driver 0 1.8k
D4 0 driver zener
.model zener D(BV=16.8 IBV=15m RS=3)
.meas tran terminal_v MAX V(terminal) FROM=5m
.meas tran driver_v MAX V(driver) FROM=5m
"""


@pytest.mark.parametrize("name", AT_REST)
def test_a_stage_rests_where_the_switched_circuit_does(name):
    experiment = hurried(AT_REST[name])
    simulated, switched = experiment.simulated(), experiment.switched()
    for key in ("panel_v", "panel_a", "output_v"):
        assert simulated[key] == pytest.approx(switched[key], rel=0.005), key
    assert simulated["battery_a"] == pytest.approx(switched["battery_a"], rel=0.02)


@pytest.mark.parametrize("name", IN_A_TRANSIENT)
def test_a_transient_has_the_peak_and_the_course_of_the_switched_circuit(name):
    simulated, switched = IN_A_TRANSIENT[name].simulated(), IN_A_TRANSIENT[name].switched()
    assert simulated["peak_a"] == pytest.approx(switched["peak_a"], rel=0.15)
    assert simulated["panel_v"] == pytest.approx(switched["panel_v"], rel=0.02)
    assert simulated["output_v"] == pytest.approx(switched["output_v"], rel=0.02, abs=0.2)


def test_with_the_battery_off_the_clamp_keeps_the_gate_driver_within_its_20_v():
    cold_panel = CHARGER.changed(panel={"a_ref": 1.1})  # 24.4 V when open
    lost = Experiment(cold_panel, 1000, ((0, 0.97),), 0.012, unplug_s=0.005)
    assert lost.switched(DRIVER_SUPPLY)["terminal_v"] > 21
    clamped = lost.switched(CLAMP + DRIVER_SUPPLY)
    assert clamped["terminal_v"] < 20
    assert clamped["driver_v"] < 18

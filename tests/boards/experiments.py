"""The experiments in which the real stages are compared with ngspice."""

from dataclasses import replace

from pvpeak.sim.rig import RIGS
from tests.boards.spice import Experiment

CHARGER, BUCK, BOOST = RIGS["real-charger"], RIGS["real-buck"], RIGS["real-boost"]
LOW_PACK = BOOST.changed(battery={"voltage": 15.0})
SMALL_BUCK = BUCK.changed(
    stage={"inductor_h": 10e-6, "input_capacitor_f": 100e-6, "pwm_hz": 100_000},
    battery={"voltage": 3.7},
)
BURSTS = tuple(
    (n * 260e-6 + late, duty) for n in range(4) for late, duty in ((0, 0.6), (2e-5, None))
)


def held(rig, light, duty, seconds):
    return Experiment(rig, light, ((0, duty),), seconds)


# Each is long enough to come to rest from open circuit, and so light loads take the longest.
AT_REST = {
    "real-charger, continuous": held(CHARGER, 800, 0.8, 0.01),
    "real-charger, stopping in the dead time": held(CHARGER, 130, 0.76, 0.06),
    "real-charger, ripple going backwards": held(CHARGER, 60, 0.76, 0.06),
    "real-buck, continuous": held(BUCK, 800, 0.8, 0.01),
    "real-buck, discontinuous": held(BUCK, 80, 0.3, 0.12),
    "real-boost, continuous": held(BOOST, 800, 0.33, 0.01),
    "real-boost, discontinuous": held(BOOST, 80, 0.1, 0.12),
    "real-boost, through its diode": held(LOW_PACK, 800, 0.0, 0.01),
}

IN_A_TRANSIENT = {
    "real-charger, from off to 0.97": held(CHARGER, 800, 0.97, 0.0015),
    "real-charger, bursts of 20 µs": Experiment(CHARGER, 800, BURSTS, 0.0012),
    "real-charger, duty dropped": Experiment(CHARGER, 800, ((0, 0.3), (0.004, 0.05)), 0.0043),
    "real-buck, from off to 0.9": held(BUCK, 800, 0.9, 0.001),
    "real-buck, rising while discontinuous": Experiment(
        BUCK, 80, ((0, 0.02), (0.001, 0.05)), 0.004
    ),
    "real-buck, battery lost": Experiment(BUCK, 800, ((0, 0.8),), 0.007, unplug_s=0.005),
    "real-boost, from off to 0.5": held(BOOST, 800, 0.5, 0.001),
    "real-boost, a step while discontinuous": Experiment(
        BOOST, 80, ((0, 0.05), (0.002, 0.15)), 0.006
    ),
    "real-boost, battery lost": Experiment(BOOST, 800, ((0, 0.33),), 0.007, unplug_s=0.005),
    "a 10 µH buck at 100 kHz, from off to 0.3": held(SMALL_BUCK, 500, 0.3, 0.0005),
}


def hurried(experiment):
    """Smaller capacitors have the same resting point, and reach it sooner."""
    if experiment.end_s <= 0.01:
        return experiment
    rig = experiment.rig.changed(stage={"input_capacitor_f": 68e-6, "output_capacitor_f": 33e-6})
    return replace(experiment, rig=rig, end_s=round(experiment.end_s / 7, 3))

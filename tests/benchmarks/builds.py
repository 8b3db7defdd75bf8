"""Stages of real parts, a seeded sweep of builds, and lamps: part of `make benchmarks`.

Name "rigs", "builds" or "lamps" to run only those.
"""

import random
import sys
from dataclasses import dataclass
from math import exp, log

from scipy.optimize import minimize_scalar

from pvpeak.device.calibration import Conditions, calibrate
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather, steady
from tests.bench import Bench
from tests.benchmarks.suite import measured_clouds

BUILDS = 60
LEAD_S = 60  # unscored, in the sky's first light
REAL_RIGS = ("real-charger", "real-buck", "real-boost")
PACKS_V = (3.7, 6.4, 7.4, 11.1, 12.6, 14.8, 18.5, 22.2, 25.0)
LAMPS = ((0.05, 100), (0.05, 100.3), (0.3, 120), (0.3, 119.9), (0.3, 99.6))


@dataclass
class Outcome:
    loss_percent: float
    peak_inductor_a: float | None  # from the first power-on, through the calibration


def clouds(seconds, share=1.0):
    """Return the start of the field suite's clouds, after a steady lead."""
    measured = measured_clouds().stretches[0].weather
    rows = [(LEAD_S + t, share * measured.at(t)[0][0]) for t in range(0, seconds + 1, 2)]
    return Weather.through([(0, rows[0][1]), *rows])


def calibrate_and_track(rig, weather, seed=0, calibration_light=800, lead_s=LEAD_S):
    with Bench(rig, steady(calibration_light), files={}, seed=seed + 1000) as new:
        calibrate(new.host, conditions=Conditions(irradiance=calibration_light), seed=seed)
    with Bench(rig, weather, files=new.flash.files, seed=seed) as board:
        board.run(lead_s)
        efficiency = board.efficiency(weather.duration_s - lead_s)
        board.raise_crash()
    peaks = [one.plant.stage.peak_inductor_a for one in (new, board)]
    return Outcome(100 * (1 - efficiency), None if None in peaks else max(peaks))


def draw_build(seed):
    """Return a rig of ordinary parts, whose stage can reach its panel's peak."""
    draw = random.Random(seed)

    def spread(low, high):
        """A third of the draws are at one end of the range."""
        return draw.choice([low, high, *[exp(draw.uniform(log(low), log(high)))] * 4])

    kind = ("buck", "boost", "sync-buck")[seed % 3]
    watts = spread(2, 40)
    v_oc = draw.choice([7.2, 10.8, 21.7] if watts < 12 else [21.7])
    # The peak lies between 0.7 and 0.85 of the open-circuit voltage on the label.
    if kind == "boost":
        packs_v = [volts for volts in PACKS_V if volts > 0.85 * v_oc]
    else:
        packs_v = [volts for volts in PACKS_V if volts + 0.6 < 0.88 * 0.7 * v_oc]
    return REFERENCE.changed(
        panel={"v_oc": v_oc, "i_sc": 2.45 * (watts / 40) * (21.7 / v_oc)},
        battery={"voltage": draw.choice(packs_v)},
        stage={
            "kind": kind,
            "inductor_h": spread(10e-6, 220e-6),
            "input_capacitor_f": spread(100e-6, 1500e-6),
            "output_capacitor_f": spread(100e-6, 1500e-6),
            "pwm_hz": round(spread(30e3, 100e3)),
            "dead_time_s": 520e-9 if kind == "sync-buck" else 0.0,
        },
    )


def describe(rig):
    stage, panel = rig.stage, rig.panel
    return (
        f"{stage.kind}, {1e6 * stage.inductor_h:.0f} µH, {1e6 * stage.input_capacitor_f:.0f} µF, "
        f"{stage.pwm_hz / 1e3:.0f} kHz, {0.752 * panel.v_oc * panel.i_sc:.0f} W of "
        f"{panel.v_oc} V into {rig.battery.voltage} V"
    )


def best_fixed_duty_loss_percent(rig, light):
    """Return the least loss of any one duty, found with no firmware."""
    lowest = {"buck": 0.6, "sync-buck": 0.6, "boost": 0.01, "load": 0.01}[rig.stage.kind]

    def loss(duty):
        plant = Plant(rig, steady(light))
        plant.drive(0, duty, True)
        plant.advance(200_000)
        harvested_j, available_j = plant.harvested_j, plant.available_j
        plant.advance(200_000 + 30e6 / rig.lamp.flicker_hz)
        return 100 * (1 - (plant.harvested_j - harvested_j) / (plant.available_j - available_j))

    highest = 0.6 if rig.stage.kind in ("boost", "load") else 0.95
    return minimize_scalar(loss, bounds=(lowest, highest), options={"xatol": 5e-4}).fun


def under_a_lamp(name, flicker, flicker_hz, light=800, seconds=30):
    """Return the loss of the calibrated board, and of the best fixed duty, in percent."""
    rig = RIGS[name].changed(lamp={"flicker": flicker, "flicker_hz": flicker_hz})
    outcome = calibrate_and_track(rig, steady(light, 10 + seconds), 0, light, lead_s=10)
    return outcome.loss_percent, best_fixed_duty_loss_percent(rig, light)


def print_rigs():
    print("| Rig | Loss, clouds | Loss, overcast | Inductor's peak |\n|---|---|---|---|")
    for name in REAL_RIGS:
        runs = [calibrate_and_track(RIGS[name], clouds(1200, share)) for share in (1.0, 0.2)]
        losses = " | ".join(f"{run.loss_percent:.3f} %" for run in runs)
        print(f"| `{name}` | {losses} | {max(run.peak_inductor_a for run in runs):.1f} A |")


def print_builds():
    weather = clouds(300)
    print("| Seed | Build | Loss | Inductor's peak |\n|---|---|---|---|")
    for seed in range(BUILDS):
        rig = draw_build(seed)
        run = calibrate_and_track(rig, weather, seed)
        figures = f"{run.loss_percent:.3f} % | {run.peak_inductor_a:.1f} A"
        print(f"| {seed} | {describe(rig)} | {figures} |", flush=True)


def print_lamps():
    print("| Rig | Light | Flicker | Loss | Best fixed duty |\n|---|---|---|---|---|")
    for name in ("starter", "real-charger", "real-boost"):
        for index, (flicker, flicker_hz) in enumerate(LAMPS):
            light = (800, 200)[index % 2]
            loss, fixed = under_a_lamp(name, flicker, flicker_hz, light)
            lamp = f"{light} W/m² | {100 * flicker:.0f} % at {flicker_hz} Hz"
            print(f"| `{name}` | {lamp} | {loss:.3f} % | {fixed:.3f} % |", flush=True)


if __name__ == "__main__":
    PARTS = {"rigs": print_rigs, "builds": print_builds, "lamps": print_lamps}
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
        print()

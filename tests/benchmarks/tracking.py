"""The tables of docs/benchmarks/tracking.md: `make benchmarks`, or name the tables wanted."""

import random
import sys
import tracemalloc
from statistics import fmean
from time import process_time

from pvpeak.device.calibration import Conditions
from pvpeak.device.trackers import tracker_names
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.scoring import LEAD_S, Job, calibrated_flash, run_job
from pvpeak.weather.skies import Sky, Stretch, load_sky
from pvpeak.weather.weather import Weather, steady
from tests.benchmarks.hard_cases import estimate_errors, measured_rigs, wrong_models
from tests.benchmarks.suite import (
    SHARED_DATA,
    efficiencies,
    mean_loss,
    measured_clouds,
    short_suite,
    whole_suite,
    with_noise,
)

TRACKERS = tracker_names()
PARTS = ("Static", "Ramps, 100-500", "Ramps, 300-1000", "Measured clouds", "Mean loss")


def heading(title, *columns):
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")


def row(label, parts, with_mean=True):
    values = [*parts, mean_loss(parts)] if with_mean else parts
    print(f"| {label} | {' | '.join(f'{100 * value:.3f}' for value in values)} |")


def suite():
    heading("The suite, in %", "Tracker", *PARTS)
    files = calibrated_flash(REFERENCE)
    for tracker in TRACKERS:
        row(f"`{tracker}`", efficiencies(REFERENCE, files, whole_suite(), tracker))


def noise():
    heading("Other noise, in %", "Tracker", *PARTS)
    for factor in (0.5, 2):
        rig = with_noise(REFERENCE, factor)
        files = calibrated_flash(rig)
        for tracker in TRACKERS[:4]:
            row(f"`{tracker}`, noise × {factor}", efficiencies(rig, files, whole_suite(), tracker))


def rigs():
    heading("The direct tracker on other rigs: the short suite, in %", "Rig", *PARTS)
    others = {
        f"`{name}`": RIGS[name] for name in ("reference", "shading", "cell", "starter", "boost")
    }
    for rise, lag_s in ((0.015, 600), (0.045, 150)):
        panel = {"heating_k_per_w_m2": rise, "thermal_lag_s": lag_s}
        others[f"{1000 * rise:g} K in full sun, lag {lag_s} s"] = REFERENCE.changed(panel=panel)
    for label, rig in others.items():
        row(label, efficiencies(rig, calibrated_flash(rig), short_suite()))


def wrong():
    heading("Wrong models: the short suite, in %", "Model", *PARTS)
    rivals = [efficiencies(REFERENCE, {}, short_suite(), name) for name in TRACKERS[1:]]
    row("None: the best rival in each part", [max(part) for part in zip(*rivals, strict=True)])
    for label, model in wrong_models().items():
        files = calibrated_flash(REFERENCE, 0, model)
        row(label[0].upper() + label[1:], efficiencies(REFERENCE, files, short_suite()))


def random_shade(seed):
    """Return half an hour of patterns, each reached in 1 to 20 s."""
    draw, rows = random.Random(seed), []
    for start_s in range(0, 1800, 300):
        sun = draw.uniform(500, 1000)
        lights = [
            sun,
            *(draw.choice([sun, draw.uniform(80, sun), draw.uniform(80, 300)]) for _ in "ab"),
        ]
        rows += [(start_s and start_s + draw.choice([1, 5, 20]), *lights), (start_s + 300, *lights)]
    return Stretch(Weather.through(rows))


def hard():
    heading("Shade, a whole day and measured curves, in %", "Case", "`direct`", "`dp-po`")
    random_patterns = Sky("", tuple(map(random_shade, range(4))))
    cases = {
        "`shading` rig, `shade`": (RIGS["shading"], load_sky("shade", 0, 3)),
        "`shading` rig, two hours of random patterns": (RIGS["shading"], random_patterns),
        "`shading` rig, measured clouds": (RIGS["shading"], measured_clouds()),
        "`cell` rig, measured clouds": (RIGS["cell"], measured_clouds()),
    }
    for path in SHARED_DATA.glob("weather/*_day_*.csv"):
        cases["A whole cold, cloudy day"] = (REFERENCE, load_sky(str(path), 0, 1))
    for name, rig in measured_rigs().items():
        cases[f"Measured curve `{name}`"] = (rig, Sky("", (Stretch(steady(800)),)))
    for label, (rig, sky) in cases.items():
        files = calibrated_flash(rig)
        row(
            label, [efficiencies(rig, files, [sky], name)[0] for name in ("direct", "dp-po")], False
        )


def seeds():
    heading("The direct tracker with three seeds, in %", "Case", "0", "1", "2", "Mean")
    steady_light = [Sky("", (Stretch(steady(800, 1800)),))]
    cases = {
        "The ideal suite": (REFERENCE, whole_suite()),
        "Moving shade": (RIGS["shading"], [load_sky("shade", 0, 3)]),
    }
    for lag_s in (3, 6, 12):
        rig = RIGS["perovskite"].changed(panel={"hysteresis_s": lag_s})
        cases[f"Perovskite, with a time constant of {lag_s} s"] = (rig, steady_light)
    for label, (rig, skies) in cases.items():
        means = [
            fmean(efficiencies(rig, calibrated_flash(rig, seed), skies, seed=seed))
            for seed in range(3)
        ]
        row(label, [*means, fmean(means)], with_mean=False)


def told_its_conditions(seed):
    return calibrated_flash(REFERENCE, seed, conditions=Conditions(36, 44, 800))


def estimates():
    heading("Worst errors above 200 W/m²", "Weather", "Light", "Cell temperature", "Reported")
    frost = Sky(
        "210 to 1000 W/m² in air at -5 °C", (Stretch(Weather([0, 900], [[210, 1000]], [-5, -5])),)
    )
    for sky in (measured_clouds(), load_sky("ramps-high", 0, 1), frost):
        errors = [
            estimate_errors(REFERENCE, told_its_conditions(seed), stretch.weather, seed)
            for seed, stretch in enumerate(sky.stretches)
        ]
        light, kelvin, reported = zip(*errors, strict=True)
        print(f"| {sky.name} | {max(light):.1%} | {max(kelvin):.1f} K | {min(reported):.2%} |")


def speed():
    heading("The simulator on one core", "Simulated", "Times real time", "Peak memory")
    weather, files = measured_clouds().stretches[0].weather, calibrated_flash(REFERENCE)
    for seconds in (360, 3600):
        job = Job(REFERENCE, weather.first(seconds), files)
        started = process_time()
        run_job(job)
        ratio = (seconds + LEAD_S) / (process_time() - started)
        tracemalloc.start()
        run_job(job)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {seconds} s | {ratio:.0f} | {peak / 1000:.0f} kB |")


TABLES = {f.__name__: f for f in (suite, noise, seeds, rigs, wrong, hard, estimates, speed)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or TABLES:
        TABLES[name]()

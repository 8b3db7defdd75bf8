"""The field suite's tables in docs/benchmarks/tracking.md, and the README's picture.

python -m tests.benchmarks.field [TABLE ...] [--trackers direct,dp-po] [--seeds 3]
"""

import argparse
import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np

from pvpeak.device.calibration import Conditions
from pvpeak.sim.scoring import calibrated_flash
from pvpeak.views.figures import GREY, line_style, new_figure, save_figure
from tests.bench import Bench
from tests.benchmarks.field_suite import (
    MATRIX,
    RIVALS,
    loss_percent,
    nrel_modules,
    rig_for,
    scores,
    unseen_modules,
    weather_of,
)
from tests.benchmarks.hard_cases import estimate_errors
from tests.benchmarks.tracking import heading

PICTURE = Path(__file__).parents[2] / "docs/clouds.png"
ONE_OF_EACH = ("mSi0166", "xSi12922", "HIT05662", "CdTe75638", "CIGS8-001", "aSiTriple28324")
SWAPS = (
    ("CIGS8-001", "HIT05662", 18.0),
    ("mSi0166", "CdTe75638", 29.0),
    ("mSi0166", "mSi0166", 43.4),
)
_FIFTH_MINUTE_S = 180  # into the weather, which begins a minute after power-on


def _table(title, sky, panels, trackers, seeds, from_s=0):
    heading(f"{title}: loss in %", "Module", *(f"`{name}`" for name in trackers))
    rows = []
    for name, panel in panels.items():
        rows.append([loss_percent(scores(sky, panel, t, seeds), from_s) for t in trackers])
        print(f"| {name} | {' | '.join(f'{loss:.4f}' for loss in rows[-1])} |")
    print(f"| Mean | {' | '.join(f'{loss:.4f}' for loss in np.mean(rows, axis=0))} |")


def clouds(trackers, seeds):
    _table("Clouds", "clouds", nrel_modules(), trackers, seeds)


def overcast(trackers, seeds):
    _table("Overcast", "overcast", nrel_modules(), trackers, seeds)


def unseen(trackers, seeds):
    with TemporaryDirectory() as folder:
        _table("Sandia's modules", "other clouds", unseen_modules(folder), trackers, seeds)


def uncalibrated(_, seeds):
    title = "No host, from the fifth minute"
    _table(title, "clouds", nrel_modules(), ["uncalibrated"], seeds, _FIFTH_MINUTE_S)


def swap(_, seeds):
    """A board has built its model. Its panel is unplugged, and another is plugged in."""
    heading("Another panel: loss in % from 5 to 10 minutes later", "From", "To", "Loss", "Model")
    panels = nrel_modules()
    # The suite's own sensor and profile end at 25 V.
    wide = {"sensor": {"chip": "ina228", "shunt_ohm": 0.04}, "board": {"limits": None}}
    for old, new, v_oc in SWAPS:
        losses = []
        for seed in seeds:
            rig = rig_for("clouds", panels[old]).changed(**wide if v_oc > 25 else {})
            with Bench(rig, weather_of("clouds"), files={}, seed=seed) as board:
                board.run(120)
                board.inject("panel-unplugged@0-5")
                board.run(1)
                board.plant.rig = rig.changed(panel=panels[new] | {"v_oc": v_oc})
                board.run(304)
                losses.append(100 * (1 - board.efficiency(300)))
                model = board.host.model_in_use().parameters().key_points()
        print(f"| {old} | {new} at {v_oc:g} V | {fmean(losses):.4f} | Voc {model.v_oc:.1f} V |")


def estimates(_, seeds):
    heading("Worst errors above 200 W/m²", "Module", "Light", "Cell temperature", "Reported")
    panels = {name: nrel_modules()[name] for name in ONE_OF_EACH}
    with TemporaryDirectory() as folder:
        for name, panel in (panels | unseen_modules(folder)).items():
            rig, weather = rig_for("clouds", panel), weather_of("clouds", 800)
            files = calibrated_flash(rig, seeds[0], conditions=Conditions(None, 44, 800))
            light, kelvin, reported = estimate_errors(rig, files, weather, seeds[0])
            print(f"| {name} | {light:.1%} | {kelvin:.1f} K | {reported:.0%} |")


def picture(*_):
    """Draw one silicon and one thin-film module under the clouds."""
    figure = new_figure(8, 5.5, "Measured modules under measured clouds (simulated)")
    sky_axes, *loss_axes = figure.subplots(3, sharex=True)
    for axes, name, kind in zip(
        loss_axes, ("mSi0166", "CdTe75638"), ("Silicon", "CdTe"), strict=True
    ):
        for index, tracker in enumerate(("direct", *RIVALS["clouds"])):
            (run,) = scores("clouds", nrel_modules()[name], tracker, [0])
            time_s, power_w, available_w = np.array([row[:3] for row in run.trace]).T
            lost_j = np.cumsum((available_w - power_w) * np.diff(time_s, prepend=0))
            axes.plot(time_s / 60, lost_j, label=tracker, **line_style(index))
        axes.set_ylabel(f"{kind} module:\nenergy lost (J)")
        axes.set_ylim(bottom=0)
    light = [weather_of("clouds").at(seconds)[0][0] for seconds in time_s]
    sky_axes.plot(time_s / 60, light, color=GREY, linewidth=1)
    sky_axes.set(ylabel="Irradiance\n(W/m²)", ylim=(0, None), xlim=(0, 20))
    loss_axes[-1].set_xlabel("Time (min)")
    save_figure(figure, PICTURE)


TABLES = {f.__name__: f for f in (clouds, overcast, unseen, uncalibrated, swap, estimates)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"Any of {', '.join(TABLES)}, or picture.")
    parser.add_argument("--trackers", default=",".join(("direct", *RIVALS["clouds"])))
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    if not MATRIX.exists():
        sys.exit(f"The field suite needs the measurements in {MATRIX.parents[1]}.")
    sys.stdout.reconfigure(line_buffering=True)
    for name in options.tables or TABLES:
        (TABLES | {"picture": picture})[name](options.trackers.split(","), range(options.seeds))

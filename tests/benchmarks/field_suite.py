"""The field suite: measured modules, in a gusty wind, under measured clouds and an overcast sky."""

import csv
from functools import cache
from itertools import product
from pathlib import Path

from pvlib import pvsystem

from pvpeak.sim.plant.panels.matrix_file import read_modules
from pvpeak.sim.rig import RIGS
from pvpeak.sim.scoring import Job, calibrated_flash, run_jobs, with_tracker
from pvpeak.weather.skies import load_sky
from pvpeak.weather.weather import Weather
from tests.benchmarks.suite import SHARED_DATA

MATRIX = SHARED_DATA / "panels/matrix_nrel_mpert.csv"
SEEDS = (0, 1, 2)
DURATION_S = 1200
_BELOW_THE_BATTERY = ("CIGS39013", "CIGS39017")  # their peak sinks under 12 V

# Each sky's rig, its trace from Livermore, and the share of that trace's light.
SKIES = {
    "clouds": ("real-charger", "0800", 1.0),
    "overcast": ("starter", "0800", 0.2),
    "other clouds": ("real-charger", "0930", 1.0),
}
# Each rival's best step and period under each sky, from `python -m tests.benchmarks.tune_rivals`.
RIVALS = {
    "clouds": {"dp-po": (60, 16), "po": (25, 1), "inc-cond": (40, 1)},
    "overcast": {"dp-po": (140, 32), "po": (60, 4), "inc-cond": (90, 4)},
}
RIVALS["other clouds"] = RIVALS["clouds"]

# From Sandia's database, as pvlib ships it: one of each technology. Nothing is tuned on them.
UNSEEN = {
    "Canadian_Solar_CS5P_220M___2009_": "single-crystalline silicon",
    "Kyocera_Solar_KD135GX_LP__2008__E__": "multi-crystalline silicon",
    "Sanyo_HIP_200BA3__2006__E__": "HIT",
    "First_Solar_FS_272___2009_": "CdTe",
    "Shell_Solar_ST40__1999__E__": "CIS",
    "Uni_Solar_US_64___1997_": "triple-junction amorphous silicon",
}


def nrel_modules():
    """Return the suite's 18 panels by name, each as the keys of a rig's [panel] table."""
    names = [name for name in read_modules(str(MATRIX)) if name not in _BELOW_THE_BATTERY]
    return {name: _scaled(MATRIX, name) for name in names}


def unseen_modules(folder):
    """Return Sandia's modules likewise, tabulated from their measured coefficients."""
    database, path = pvsystem.retrieve_sam("SandiaMod"), Path(folder) / "sandia.csv"
    columns = ("i_sc", "v_oc", "i_mp", "v_mp")
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(("module", "irradiance", "temperature", *columns))
        for name, light, temp_c in product(UNSEEN, (100, 200, 400, 700, 1100), (15, 40, 65)):
            points = pvsystem.sapm(light, temp_c, database[name])
            table.writerow((name, light, temp_c, *(float(points[key]) for key in columns)))
    return {name: _scaled(path, name) for name in UNSEEN}


def _scaled(matrix, module):
    return {"matrix": str(matrix), "module": module, "v_oc": 21.7, "i_sc": 2.45}


def rig_for(sky, panel):
    return RIGS[SKIES[sky][0]].changed(panel=panel)


@cache
def weather_of(sky, duration_s=DURATION_S):
    _, trace, share = SKIES[sky]
    path = SHARED_DATA / f"weather/livermore_20140518_{trace}_2s.csv"
    measured = load_sky(str(path), 0, 1).stretches[0].weather
    times_s = range(0, duration_s + 1, 2)
    return Weather(times_s, [[share * measured.at(time_s)[0][0] for time_s in times_s]])


def scores(sky, panel, tracker, seeds=SEEDS, tuning=None, duration_s=DURATION_S):
    """Return a score for each seed. The tracker "uncalibrated" is a board that no host has met."""
    rig = rig_for(sky, panel)
    jobs = []
    for seed in seeds:
        if tracker == "direct":
            files = calibrated_flash(rig, seed)
        elif tracker == "uncalibrated":
            files = {}
        else:
            files = with_tracker(rig, {}, tracker, *(tuning or RIVALS[sky][tracker]))
        jobs.append(Job(rig, weather_of(sky, duration_s), files, seed))
    return run_jobs(jobs)


def loss_percent(runs, from_s=0.0):
    """Return the mean loss of these runs, from this far into the weather."""
    losses = []
    for run in runs:
        rows = [row for row in run.trace if row[0] > from_s]
        losses.append(100 * (1 - sum(row[1] for row in rows) / sum(row[2] for row in rows)))
    return sum(losses) / len(losses)

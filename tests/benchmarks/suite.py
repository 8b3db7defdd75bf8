"""The tracking suite: four parts, weighted equally. The benchmarks and the tests share it."""

from pathlib import Path

from pvpeak.sim.scoring import combine, jobs_for, run_jobs, with_tracker
from pvpeak.weather.skies import EUROPEAN_WEIGHTS, Sky, Stretch, load_sky, ramp
from pvpeak.weather.weather import steady

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def measured_clouds(seconds=None):
    """Return the two Livermore traces, or seeded clouds where they are absent."""
    paths = sorted(SHARED_DATA.glob("weather/livermore_*_2s.csv"))
    skies = [load_sky(str(path), 0, 1) for path in paths] or [load_sky("clouds", 0, 1)]
    weathers = [sky.stretches[0].weather for sky in skies]
    stretches = [Stretch(weather.first(seconds or weather.duration_s)) for weather in weathers]
    return Sky("measured clouds" if paths else "seeded clouds", tuple(stretches))


def whole_suite():
    parts = [load_sky(name, 0, 1) for name in ("static", "ramps-low", "ramps-high")]
    return [*parts, measured_clouds()]


def short_suite():
    """Return the same four parts in a fifteenth of the time."""

    def ramps(name, low, high, repeats):
        return Sky(name, tuple(Stretch(ramp(low, high, *row)) for row in repeats.items()))

    levels = tuple(Stretch(steady(light, 90), share) for light, share in EUROPEAN_WEIGHTS.items())
    return [
        Sky("static", levels),
        ramps("ramps-low", 100, 500, {3: 1, 10: 1, 30: 2}),
        ramps("ramps-high", 300, 1000, {14: 1, 50: 3}),
        measured_clouds(300),
    ]


def efficiencies(rig, files, skies, tracker="direct", step=0, period=0, seed=0):
    """Return a tracker's efficiency under each sky."""
    flash = with_tracker(rig, files, tracker, step, period)
    scores = iter(run_jobs([job for sky in skies for job in jobs_for(rig, sky, flash, seed)]))
    return [combine(sky, [next(scores) for _ in sky.stretches]).efficiency for sky in skies]


def with_noise(rig, factor):
    sensor = rig.sensor
    noise = {name: factor * getattr(sensor, name) for name in ("voltage_noise", "current_noise")}
    return rig.changed(sensor=noise)


def mean_loss(parts):
    return 1 - sum(parts) / len(parts)

"""Fitting 1,306 outdoor curves: the time for each, its accuracy, and two cores against one.

Run: python -m tests.benchmarks.fit_batch [curves] [cores]   (needs ../shared/data)
The cores' part measures wall time, so it needs two cores that are otherwise idle.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from statistics import median

import numpy as np

from pvpeak.curves import read_curves
from pvpeak.fitting import FitOptions, fit
from pvpeak.fitting.from_files.each_curve import fit_each
from tests.conftest import SHARED_DATA

FILE = SHARED_DATA / "panels" / "curves_sandia_mitsubishi_cloudy.csv"
REPEATS = 5


def ms_per_curve(work, curves):
    started = time.process_time()
    results = work(curves)
    return 1e3 * (time.process_time() - started) / len(curves), results


def batch_errors(curves):
    return [one.result.errors["rmse_current"] for one in fit_each(curves, FitOptions(), cores=1)]


def searched_errors(curves):
    return [fit(curve.voltage, curve.current).errors["rmse_current"] for curve in curves]


def against_the_search_and_pvlib():
    from pvlib.ivtools.sde import fit_sandia_simple
    from pvlib.pvsystem import i_from_v

    def sandia_simple(curves):
        fits = []
        for curve in curves:
            # It asks for sorted points from short circuit to open circuit.
            order = np.argsort(curve.voltage)
            order = order[curve.current[order] >= 0]
            try:
                fits.append(fit_sandia_simple(curve.voltage[order], curve.current[order]))
            except (RuntimeError, np.linalg.LinAlgError):
                fits.append((np.nan,) * 5)
        return fits

    curves = read_curves(FILE)
    batch_errors(curves[:200])  # so that no import is timed
    batch_ms, batch = ms_per_curve(batch_errors, curves)
    search_ms, searched = ms_per_curve(searched_errors, curves)
    with warnings.catch_warnings(action="ignore"):
        pvlib_ms, fits = ms_per_curve(sandia_simple, curves)
        misses = [i_from_v(c.voltage, *x) - c.current for c, x in zip(curves, fits, strict=True)]
    simple = [np.sqrt(np.mean(miss**2)) for miss in misses]
    for name, ms, errors in (
        ("pvpeak, as a batch", batch_ms, batch),
        ("pvpeak, searching each", search_ms, searched),
        ("pvlib fit_sandia_simple", pvlib_ms, simple),
    ):
        ratios = np.array(errors) / searched
        print(
            f"{name:24}{ms:6.2f} ms a curve, {np.isfinite(ratios).sum():,} fitted, median RMSE "
            f"{1e3 * np.nanmedian(errors):.2f} mA, at worst {np.nanmax(ratios):.12g} × the search's"
        )


def command_seconds(cores, summary, flags):
    """Run the whole command on that many cores, and return the wall time from its very start."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    command = [sys.executable, "-m", "pvpeak", "fit", FILE, "--sweep", "each", "--summary", summary]
    started = time.perf_counter()
    subprocess.run(
        [*command, *flags],
        check=True,
        capture_output=True,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    return time.perf_counter() - started


def two_cores_against_one(flags, repeats):
    with tempfile.TemporaryDirectory() as folder:
        summaries = {cores: Path(folder, f"{cores}.csv") for cores in (1, 2)}
        runs = [
            [command_seconds(cores, path, flags) for cores, path in summaries.items()]
            for _ in range(repeats)
        ]
        same = summaries[1].read_bytes() == summaries[2].read_bytes()
    one, two = (median(seconds) for seconds in zip(*runs, strict=True))
    print(
        f"{' '.join(flags) or 'default':16} one core {one:.2f} s, two {two:.2f} s: {one / two:.2f} "
        f"times as fast, with {'identical' if same else 'DIFFERENT'} summaries",
        flush=True,
    )


if __name__ == "__main__":
    if not FILE.is_file():
        sys.exit("This benchmark needs the measured curves in ../shared/data.")
    parts = sys.argv[1:] or ["curves", "cores"]
    if "curves" in parts:
        against_the_search_and_pvlib()
    if "cores" in parts:
        two_cores_against_one([], REPEATS)
        two_cores_against_one(["--model", "double"], 1)

"""How the time and the memory to read a file grow with its length, for each kind of file.

python -m tests.benchmarks.reading
"""

import json
import tempfile
import time
import tracemalloc
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from pvpeak.curves import read_curves
from pvpeak.weather import read_weather
from tests.host.curves.samples import diode, save_workbook

REPEATS = 3


def points(count):
    voltage = np.linspace(0, 0.62, count).round(7)
    return list(zip(voltage.tolist(), diode(voltage).tolist(), strict=True))


def minutes(count):
    return [datetime(2024, 1, 1) + timedelta(minutes=minute) for minute in range(count)]


def one_curve(path, count):
    path.write_text("V (V),I (A)\n" + "".join(f"{v},{i}\n" for v, i in points(count)))


def european_curve(path, count):
    body = "".join(f"{v} V;{i * 1e3:.4f} mA\n" for v, i in points(count))
    path.write_text("Spannung;Strom\n" + body.replace(".", ","))


def curve_a_row(path, count):
    voltage, current = np.array(points(56)).T
    volts = " ".join(map(str, voltage))
    rows = (
        f"{k},{light * 1e3:.1f},{volts},{' '.join(f'{i:.6f}' for i in light * current)}\n"
        for k, light in enumerate(np.linspace(0.2, 1, count))
    )
    path.write_text("curve,irradiance,voltage,current\n" + "".join(rows))


def workbook(path, count):
    save_workbook(path, {"Curve": [("V (V)", "I (A)"), *points(count)]})


def json_records(path, count):
    path.write_text(json.dumps([{"voltage": v, "current": i} for v, i in points(count)]))


def logged_weather(path, count):
    rows = (f"{t:%d.%m.%Y %H:%M},{t.minute * 9.5},{t.hour / 2}\n" for t in minutes(count))
    path.write_text("time,GHI,air temperature\n" + "".join(rows))


def downloaded_weather(path, count):
    rows = (f"{t:%Y,%m,%d,%H,%M},{t.minute * 9},5,{t.hour / 2}\n" for t in minutes(count))
    path.write_text("Year,Month,Day,Hour,Minute,GHI,DNI,Temperature\n" + "".join(rows))


# How to write each kind, how to read it, and the rows of the shorter file.
KINDS = {
    "One curve": (one_curve, read_curves, 10_000),
    "One curve, with decimal commas and units": (european_curve, read_curves, 2_000),
    "A curve in each row": (curve_a_row, read_curves, 200),
    "A workbook": (workbook, read_curves, 2_000),
    "JSON records": (json_records, read_curves, 5_000),
    "Weather, with timestamps": (logged_weather, read_weather, 5_000),
    "Weather, with the date in parts": (downloaded_weather, read_weather, 5_000),
}


def seconds(read, path):
    start = time.process_time()
    read(path)
    return time.process_time() - start


def peak_megabytes(read, path):
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    print("| File | Rows | Time, s | Ratio | Memory, MB | Ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short"), Path(folder, "long")
        for kind, (write, read, rows) in KINDS.items():
            write(short, rows)
            write(long, 10 * rows)
            # In turn, so that a busy spell of the computer slows both.
            runs = [[seconds(read, path) for path in (short, long)] for _ in range(REPEATS)]
            short_s, long_s = np.min(runs, axis=0)
            short_mb, long_mb = (peak_megabytes(read, path) for path in (short, long))
            print(
                f"| {kind} | {10 * rows:,} | {long_s:.2f} | {long_s / short_s:.1f} "
                f"| {long_mb:.0f} | {long_mb / short_mb:.1f} |"
            )


if __name__ == "__main__":
    main()

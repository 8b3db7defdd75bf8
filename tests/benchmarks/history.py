"""The history's accuracy, and its wear on the flash: python -m tests.benchmarks.history"""

import json
import os
import subprocess
from pathlib import Path

from pvpeak.device.history import read_history
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import RIGS
from pvpeak.weather.weather import Weather
from tests import interpreters
from tests.bench import Bench
from tests.firmware.history.coarse_board import HOUR_S, month_with_power_cuts

DAYS, CUTS = 35, 60
RATED_ERASES = 100_000


def month():
    board, totals, _ = month_with_power_cuts(DAYS, CUTS)
    history, true_j = board.history(), sum(board.true_j.values())
    lit_s = sum(day.phase_s["bulk"] for day in history.days)
    lost_minutes = (true_j - history.energy_j) / (true_j / lit_s) / 60 / CUTS
    print(f"Coarse board, {DAYS} days with {CUTS} power cuts: {len(history.days)} days found")
    print(f"  total {history.energy_j / HOUR_S:.1f} Wh of {true_j / HOUR_S:.1f} Wh")
    print(f"  lost for each cut: {lost_minutes:.1f} minutes of the mean daytime power")
    print(f"  the total ever fell: {totals != sorted(totals)}")
    print(f"  records written a day: {board.saves / DAYS:.0f}")


def whole_board():
    """An evening, a short night with a power cut in it, and a morning."""
    hours = [(0, 600), (1, 0), (4, 0), (5, 600)]
    sky = Weather.through([(hour * HOUR_S, light) for hour, light in hours])
    with Bench(RIGS["charger"], sky, "power-cut@9000-9005") as board:
        board.run(2 * HOUR_S)
        evening_j = board.energy_j()[0]
        board.run(3 * HOUR_S)
        true_j = [evening_j, board.energy_j()[0] - evening_j]
        days = read_history(board.host).days
    print("Whole board, five hours with a night and a power cut")
    for day, joules in zip(days, true_j, strict=True):
        print(f"  day {day.number}: {day.energy_j / HOUR_S:.3f} Wh of {joules / HOUR_S:.3f} Wh")


def wear():
    done = subprocess.run(
        [
            interpreters.executable(interpreters.VERSIONS[0]),
            *("-X", "heapsize=8M", Path(__file__).with_name("history_probe.py")),
        ],
        env=os.environ | {"MICROPYPATH": str(FIRMWARE_DIR)},
        stdout=subprocess.PIPE,
        check=True,
    )
    for name, found in json.loads(done.stdout).items():
        years = RATED_ERASES / (found["most_erases"] / found["days"] * 365)
        print(f"littlefs as on {name}, {found['saves']} saves a day for {found['days']} days")
        print(f"  {found['erases'] / found['days']:.0f} erases a day")
        print(f"  the most worn block: {found['most_erases']} erases, so {years:.0f} years")


if __name__ == "__main__":
    month()
    wear()
    whole_board()

"""The real stages against ngspice, and their pace beside the reference rig's.

python -m tests.benchmarks.circuits [ngspice] [pace]
"""

import sys
from time import process_time

from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS
from pvpeak.sim.scoring import calibrated_flash, with_tracker
from pvpeak.weather.skies import clouds
from tests.boards.experiments import AT_REST, IN_A_TRANSIENT

TIMED_RIGS = ("reference", "real-charger", "real-buck", "real-boost")
TURN_S, TURNS = 10, 30


def compare(title, experiments, columns):
    print(f"\n| {title} | {' | '.join(columns.values())} |\n|{'---|' * (1 + len(columns))}")
    for name, experiment in experiments.items():
        simulated, switched = experiment.simulated(), experiment.switched()
        cells = [
            f"{switched[key]:.4g} ({100 * (simulated[key] / switched[key] - 1):+z.2f} %)"
            for key in columns
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def against_ngspice():
    print("ngspice's value, and the simulator's difference from it")
    compare(
        "At rest", AT_REST, {"panel_v": "Panel V", "panel_a": "Panel A", "battery_a": "Battery A"}
    )
    compare("In a transient", IN_A_TRANSIENT, {"peak_a": "Peak A", "panel_v": "Panel V at the end"})


def processor_seconds(tracker):
    """The rigs take short turns, so that a change in the computer's load falls on all alike."""
    boards = {}
    for name in TIMED_RIGS:
        files = with_tracker(RIGS[name], calibrated_flash(RIGS[name]), tracker)
        boards[name] = SimulatedBoard(Plant(RIGS[name], clouds(0)), files)
    seconds = dict.fromkeys(boards, 0.0)
    for _ in range(TURNS):
        for name, board in boards.items():
            started = process_time()
            board.run(TURN_S)
            seconds[name] += process_time() - started
    for board in boards.values():
        board.close()
        board.raise_crash()
    return seconds


def pace():
    print(f"\n| Times real time | {' | '.join(TIMED_RIGS)} |\n|{'---|' * (1 + len(TIMED_RIGS))}")
    for tracker in ("direct", "dp-po"):
        seconds = processor_seconds(tracker)
        cells = [
            f"{TURN_S * TURNS / taken:.0f} ({seconds['reference'] / taken:.2f})"
            for taken in seconds.values()
        ]
        print(f"| {tracker} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parts = {"ngspice": against_ngspice, "pace": pace}
    for part in sys.argv[1:] or parts:
        parts[part]()

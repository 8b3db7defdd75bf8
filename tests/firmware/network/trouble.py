"""Running a board through a network's fault, and watching its guards meanwhile."""

from dataclasses import dataclass

from pvpeak.device.wifi import read_wifi
from tests.bench import Bench, calibrated
from tests.broker import wifi_file

SETTLE_S = 10  # from power-on. Starting the radio delays the first start by a second


@dataclass
class Outcome:
    efficiency: float
    longest_gap_s: float  # between two readings, with the output on
    boots: int
    problem: str | None


def run_through(fault, rig, weather, seconds, port=None, from_s=0):
    """With no broker's port, the board has no network set."""
    files = calibrated(rig) | ({} if port is None else wifi_file(port))
    faults = [f"{fault}@{from_s}"] if fault else []
    with Bench(rig, weather, *faults, files=files) as board:
        board.lan.names["broker.lan"] = "127.0.0.1"
        board.run(SETTLE_S)
        stage, gaps, last_s = board.controller.stage, [0.0], board.now_s

        def on_transfer():
            nonlocal last_s
            if stage.on and board.now_s - last_s > gaps[-1]:
                gaps.append(board.now_s - last_s)
            last_s = board.now_s

        board.machine.on_transfer = on_transfer
        efficiency = board.efficiency(seconds)
        board.machine.on_transfer = None
        board.raise_crash()
        return Outcome(efficiency, gaps[-1], board.boots, read_wifi(board.host).problem)

"""Time and memory on an emulated RP2040: python -m tests.benchmarks.board_speed IMAGE.uf2"""

import argparse
import json
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hil import filesystem
from hil.host import longer_timeouts
from hil.pico import Pico
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.scoring import calibrated_flash
from tests.benchmarks.board_scenes import SCENES
from tests.benchmarks.board_stopwatch import timed_board


def race_solvers(image, firmware):
    pico, printed = Pico(image), bytearray()
    probe = Path(__file__).with_name("board_probe_solver.py").read_bytes()
    filesystem.store(pico, firmware | calibrated_flash(REFERENCE) | {"main.py": probe})
    pico.on_output = printed.extend
    with pico:
        while b">>>" not in printed:
            time.sleep(0.1)
    solvers = json.loads(printed.splitlines()[0])
    for name, run in solvers.items():
        print(f"Estimate and solve, {name}: {run['us']:.0f} µs, peak at {run['peak_mv']:.0f} mV")
    print(f"Fixed point is {solvers['floats']['us'] / solvers['fixed']['us']:.1f} times faster")


def play(image, firmware, scene, methods):
    in_steady_light = replace(scene.rig, lamp=REFERENCE.lamp, battery=_half_full(scene.rig))
    files = calibrated_flash(in_steady_light) if scene.calibrated else {}
    with timed_board(image, firmware, Plant(scene.rig, scene.weather), files, methods) as board:
        scene.play(board)
    return board


def _half_full(rig):
    return replace(rig.battery, state_of_charge=0.5)


def report(board):
    def row(name, times):
        print(f"  {name:44}{len(times):6}{np.median(times):8.0f}{max(times):8.0f}")

    print(f"  {'µs':44}{'count':>6}{'median':>8}{'longest':>8}")
    for state, times in board.steps.items():
        row(f"step, {state}", times)
    row("between steps", board.between_steps)
    for number, name in board.names().items():
        if board.turns[number]:
            row(name, board.turns[number])
    for command, times in board.turns_by_command.items():
        row(f"a task's turn during {command}", times)
    print(f"  heap: {board.heap} bytes")


def report_jumps(jumps):
    over_ms = " ".join(f"{1000 * seconds:.1f}" for seconds in jumps.over_s)
    print(f"  ms from each jump of light until the battery is under its maximum: {over_ms}")


@longer_timeouts()
def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="a MicroPython .uf2 for the Raspberry Pi Pico")
    parser.add_argument("--scene", action="append", choices=[*SCENES, "solver"])
    parser.add_argument(
        "--time",
        action="append",
        default=[],
        metavar="MODULE.CLASS.METHOD[/ARGUMENTS]",
        help="also time this method, as in guards.charger.Charger.update/1",
    )
    options = parser.parse_args()
    firmware = filesystem.compiled_firmware()
    for name in options.scene or [*SCENES, "solver"]:
        print(name, flush=True)
        if name == "solver":
            race_solvers(options.image, firmware)
            continue
        board = play(options.image, firmware, SCENES[name], options.time)
        report(board)
        if board.jumps:
            report_jumps(board.jumps)


if __name__ == "__main__":
    main()

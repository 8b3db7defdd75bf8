"""The mutation run: `make mutation`, or `python -m tests.firmware.guards.mutation [FILE ...]`.

Each guarding file is changed in one small way at a time, and its tests must notice. A mutant that
they do not notice must be in harmless.txt, with the reason why it changes nothing.
"""

import subprocess
import sys
from pathlib import Path

import pytest

from pvpeak.resources import FIRMWARE_DIR
from tests.firmware.guards.mutation.mutants import mutants_of
from tests.firmware.guards.mutation.runner import Runner
from tests.firmware.guards.mutation.targets import TARGETS

HERE = Path(__file__).parent


def harmless():
    lines = (HERE / "harmless.txt").read_text("utf-8").splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def mutate(name):
    """Run one file's mutants, print its row of the table, and return whether all are explained."""
    tests = [str(HERE.parents[1] / test) for test in TARGETS[name]]
    runner = Runner(FIRMWARE_DIR / name, list(mutants_of(name)))
    quiet = ["--noconftest", "--disable-plugin-autoload", "-p", "no:terminal", "-o", "addopts="]
    pytest.main([*quiet, "-p", "no:cacheprovider", "--import-mode=importlib", *tests], [runner])
    if runner.survivors is None:
        print(f"{name}: its tests must pass with no mutation and without conftest.py: {tests}")
        return False
    listed = {line for line in harmless() if line.startswith(name + " ")}
    survivors = [mutant.label for mutant in runner.survivors]
    unexplained = [label for label in survivors if label not in listed]
    needless = sorted(listed - set(survivors))
    counts = (len(runner.mutants) - len(survivors), len(survivors) - len(unexplained))
    print(f"| {name} | {len(runner.mutants)} | {counts[0]} | {counts[1]} | {len(unexplained)} |")
    for label in unexplained:
        print(f"  survived: {label}")
    for label in needless:
        print(f"  listed, but killed or gone: {label}")
    return not (unexplained or needless)


def main(wanted):
    names = [name for name in TARGETS if not wanted or any(name.endswith(end) for end in wanted)]
    if not names:
        sys.exit(f"Name one of {', '.join(TARGETS)}.")
    if len(names) == 1:
        return not mutate(names[0])
    print("| File | Mutants | Killed | Harmless | Unexplained |\n|---|---|---|---|---|", flush=True)
    # pytest runs once in a process.
    runs = [subprocess.run([sys.executable, "-m", __package__, name]) for name in names]
    return any(run.returncode for run in runs)


if __name__ == "__main__":
    sys.exit(int(main(sys.argv[1:])))

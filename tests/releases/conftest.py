"""Each folder here holds what one release stored and offered. Its files never change.

`surface.json` has the release's flags and JSON keys. `interface.json` has its Python signatures,
its results' attributes, its serial replies and its firmware's files.
"""

import json
import shutil
from pathlib import Path

import pytest

from pvpeak.sim.rig import RIGS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))


def offered(release):
    surface = json.loads((release / "surface.json").read_text())
    return surface | json.loads((release / "interface.json").read_text())


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    """Work in a copy of a release's files, and return what it offered."""
    folder = shutil.copytree(request.param, tmp_path / "release")
    monkeypatch.chdir(folder)
    return offered(folder)


@pytest.fixture
def upgraded(release, bench):
    """Make a board with today's firmware, and the flash that the release left."""

    rig = RIGS["charger"].changed(sensor={"output_shunt_ohm": 0.05})

    def make(profile=None):
        profile = profile or json.loads(Path("profile.json").read_text())
        for pin in ("pwm_pin", "enable_pin"):  # the simulated stage is on other pins
            profile["stage"][pin] = rig.profile().to_board()["stage"][pin]
        files = {"settings.dat": Path("settings.dat").read_bytes()}
        board = bench(rig, files=files | {"profile.json": json.dumps(profile).encode()})
        board.run(8)
        return board

    return make

"""The boards that the suite runs on: simulated, emulated (--image) and physical (--port)."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from hil.host import longer_timeouts, pvpeak
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS
from pvpeak.weather.weather import steady


def pytest_addoption(parser):
    group = parser.getgroup("hil")
    group.addoption("--image", type=Path, help="a MicroPython .uf2 to run on an emulated Pico")
    group.addoption("--port", help="a physical board, whose firmware and model will be replaced")
    group.addoption("--board", help="the physical board's profile, as for pvpeak flash")


@dataclass
class Bench:
    port: str
    profile: str | None = None
    flashed: dict | None = None  # what flash reported; None on the simulator
    least_share: float = 0.995  # of the fitted peak, by the board's own sensor
    wiring: object = None  # the emulator's, which knows the true power

    def run(self, *arguments):
        return pvpeak(*arguments, "--port", self.port)

    def flash(self):
        return self.run("flash", *(["--board", self.profile] if self.profile else []))


@pytest.fixture(scope="session")
def simulator():
    command = [sys.executable, "-m", "pvpeak", "serve", "--rig", "starter", "--weather", "steady"]
    with subprocess.Popen([*command, "--speed", "5"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield Bench(server.stdout.readline().strip())
        finally:
            server.terminate()


@pytest.fixture(scope="session")
def image(pytestconfig):
    path = pytestconfig.getoption("image", None)
    if path is None:
        pytest.skip("needs --image=FILE.uf2, from https://micropython.org/download/RPI_PICO/")
    pytest.importorskip("rp2040py", reason="needs the emulator: pip install -e '.[emulator]'")
    return path


@pytest.fixture(scope="session")
def patience():
    with longer_timeouts():
        yield


@pytest.fixture(scope="session")
def emulator(image, patience):
    from hil.pico import Pico
    from hil.wiring import Wiring

    pico = Pico(image)
    plant = Plant(RIGS["starter"], steady(800), repeat=True)
    bench = Bench(pico.port, "pico", wiring=Wiring(pico, plant, load_profile("pico")))
    with pico:
        bench.flashed = bench.flash()
        yield bench


@pytest.fixture(scope="session")
def physical(pytestconfig):
    port = pytestconfig.getoption("port", None)
    if port is None:
        pytest.skip("needs a board with a panel in steady light: --port=DEVICE")
    # Real light drifts between the sweep and the tracking.
    bench = Bench(port, pytestconfig.getoption("board"), least_share=0.97)
    bench.flashed = bench.flash()
    return bench


@pytest.fixture(scope="session", params=["simulator", "emulator", "physical"])
def bench(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def peak(bench, tmp_path_factory):
    """Sweep, fit and push, and give the fit's key points."""
    folder = tmp_path_factory.mktemp("calibration")
    bench.run("sweep", "-o", folder / "sweep.csv")
    fitted = pvpeak("fit", folder / "sweep.csv", "-o", folder / "model.json")["key_points"]
    stored = bench.run("push", folder / "model.json")["key_points"]
    assert stored["p_mp"] == pytest.approx(fitted["p_mp"], rel=0.002)
    return fitted

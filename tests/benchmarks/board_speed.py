"""Time and memory on an emulated RP2040: python -m tests.benchmarks.board_speed IMAGE.uf2"""

import argparse
import json
from pathlib import Path

from hil.host import longer_timeouts, mpremote
from hil.pico import Pico
from hil.wiring import Wiring
from pvpeak.device.flashing.install import install
from pvpeak.device.flashing.repl import open_repl
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS
from pvpeak.sim.scoring import calibrated_flash
from pvpeak.weather.weather import Weather

RIG_NAMES = ("starter", "reference", "charger")
RAMPS = Weather.through([(0, 300), (14, 1000), (28, 300)])  # 50 W/m² a second


def installed_flash(image):
    """Return the contents of a Pico's flash chip with the firmware on it."""
    with Pico(image) as pico, open_repl(pico.port) as repl:
        runtime = repl.runtime()
        install(repl, runtime, None)
    print(f"MicroPython {runtime.release}, in emulated time at 125 MHz\n")
    return bytes(pico.chip.flash)


def run_probes(image, flash, rig, *probes):
    """Return what each probe reports, on a board that has been calibrated on the simulator."""
    pico = Pico(image)
    pico.chip.flash[:] = flash
    Wiring(pico, Plant(rig, RAMPS, repeat=True), rig.profile())
    with pico:
        with open_repl(pico.port) as repl:
            repl.prepare()
            repl.write("settings.dat", calibrated_flash(rig)["settings.dat"])
            repl.write("profile.json", json.dumps(rig.profile().to_board()).encode())
        return [run_probe(pico.port, probe) for probe in probes]


def run_probe(port, name):
    script = Path(__file__).with_name(f"board_probe_{name}.py")
    return json.loads(mpremote(port, "soft-reset", "run", script).splitlines()[-1])


@longer_timeouts()
def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="a MicroPython .uf2 for the Raspberry Pi Pico")
    image = parser.parse_args().image
    flash = installed_flash(image)

    (solver,) = run_probes(image, flash, RIGS["reference"], "solver")
    for name, run in solver.items():
        print(f"Estimate and solve, {name}: {run['us']:.0f} µs, peak at {run['peak_mv']:.0f} mV")
    print(f"Fixed point is {solver['floats']['us'] / solver['fixed']['us']:.1f} times faster\n")

    print("| Rig | Mode | Median step, µs | 99 % | Longest | Bytes allocated | Heap, bytes |")
    print("|---|---|---|---|---|---|---|")
    for name in RIG_NAMES:
        (loop,) = run_probes(image, flash, RIGS[name], "loop")
        steps = loop["step_us"]
        times = [steps[len(steps) // 2], steps[len(steps) * 99 // 100], steps[-1]]
        row = [name, loop["mode"], *times, loop["allocated"], loop["heap"]]
        print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()

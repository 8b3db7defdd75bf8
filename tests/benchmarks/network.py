"""What the network costs: python -m tests.benchmarks.network [IMAGE.uf2]

Alone, it gives the harvest under each fault. With a Pico's MicroPython, it gives the heap and the
time on an emulated RP2040 instead.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.runtime.network.lan import FAULTS
from pvpeak.weather.skies import clouds
from tests.bench import calibrated
from tests.broker import Broker, wifi_file
from tests.firmware.network.trouble import run_through

RUN_S = 1200


def faults():
    def show(name, outcome):
        print(
            f"{name:18}{100 * outcome.efficiency:9.4f} %{1000 * outcome.longest_gap_s:9.1f} ms"
            f"{outcome.boots - 1:8}  {outcome.problem or ''}",
            flush=True,
        )

    sky = clouds(0, RUN_S + 60)
    print(f"{'':18}{'Harvest':>11}{'Longest gap':>12}{'Resets':>8}  Problem")
    show("no network set", run_through("", REFERENCE, sky, RUN_S))
    with tempfile.TemporaryDirectory() as folder, Broker(Path(folder)) as broker:
        for fault in ("", *FAULTS):
            show(fault or "no fault", run_through(fault, REFERENCE, sky, RUN_S, broker.port))


def emulated(image):
    from hil import filesystem
    from hil.pico import Pico

    rig, pico, printed = RIGS["charger"], Pico(image), bytearray()
    files = calibrated(rig) | {
        "profile.json": json.dumps(rig.profile().to_board()).encode(),
        "wifi.later": wifi_file(1883, broker="127.0.0.1")["wifi.dat"],
        "main.py": Path(__file__).with_name("network_probe.py").read_bytes(),
    }
    filesystem.store(pico, filesystem.compiled_firmware() | files)
    pico.on_output = printed.extend
    with pico:
        while b">>>" not in printed:
            time.sleep(0.1)
    print(printed.decode().partition("MicroPython v")[0])


if __name__ == "__main__":
    emulated(Path(sys.argv[1])) if sys.argv[1:] else faults()

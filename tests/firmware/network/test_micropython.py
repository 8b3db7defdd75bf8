"""The client under the real MicroPython interpreter, against a real broker."""

import json
import os
import socketserver
import struct
import subprocess
import threading
from pathlib import Path

import pytest

from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import RIGS
from tests.broker import wifi_file
from tests.firmware.network.home_assistant import discovered, shown

SCRIPT = Path(__file__).parents[1] / "micropython" / "network_day.py"
HOURS = 24
NTP_SECONDS, UNIX_MINUTE = 4_000_000_000, 29_850_186  # the same moment, in October 2026


class NamesAndTime(socketserver.BaseRequestHandler):
    def handle(self):
        question, server = self.request
        if len(question) == 48:
            answer = struct.pack(">BB38xII", 0x24, 2, NTP_SECONDS, 0)
        else:
            record = struct.pack(">3HIH4B", 0xC00C, 1, 1, 60, 4, 127, 0, 0, 1)
            answer = question[:2] + struct.pack(">5H", 0x8180, 1, 1, 0, 0) + question[12:] + record
        server.sendto(answer, self.client_address)


@pytest.fixture
def udp_port():
    with socketserver.UDPServer(("127.0.0.1", 0), NamesAndTime) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


def test_a_day_of_publishing_allocates_nothing_and_leaves_the_heap_flat(
    micropython, broker, udp_port, tmp_path
):
    profile = json.dumps(RIGS["charger"].profile().to_board()).encode()
    for name, content in (wifi_file(broker.port) | {"profile.json": profile}).items():
        (tmp_path / name).write_bytes(content)
    listener = broker.subscriber()

    done = subprocess.run(
        [micropython, SCRIPT, str(HOURS), str(udp_port)],
        cwd=tmp_path,
        env=os.environ | {"MICROPYPATH": str(FIRMWARE_DIR)},
        capture_output=True,
        text=True,
        timeout=300,
    )

    assert done.returncode == 0, done.stdout + done.stderr
    by_hour = json.loads(done.stdout)
    assert set(by_hour["steps"]) == {0}
    assert set(by_hour["publishing"][1:]) == {0}  # the first hour has the connecting
    assert by_hour["heap"][-2] - by_hour["heap"][1] < 500
    assert by_hour["boot_minute"] == UNIX_MINUTE

    config = discovered(listener.next())
    assert listener.next().payload == b"online"
    readings = []
    while (message := listener.next()).payload != b"offline":
        readings.append(message)
    assert len(readings) == pytest.approx(HOURS * 360, rel=0.1)
    last = shown(config, readings[-1])
    assert (last["Panel voltage"], last["Panel current"], last["Power"]) == (17.15, 1.5, 25.725)
    assert last["Energy"] == pytest.approx(25.725 * HOURS, rel=0.011)

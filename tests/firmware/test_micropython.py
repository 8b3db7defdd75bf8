"""The firmware under the real MicroPython interpreter, viper included."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from pvpeak import __version__
from pvpeak.device.lines import decode, encode
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import RIGS
from pvpeak.sim.runtime.machine import Pwm
from pvpeak.sim.scoring import calibrated_flash, with_tracker
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import Weather
from tests.bench import calibrated
from tests.benchmarks.hard_cases import wrong_models

STAND_INS = Path(__file__).parent / "micropython"
ENVIRONMENT = os.environ | {"MICROPYPATH": f"{STAND_INS}{os.pathsep}{FIRMWARE_DIR}"}


SHADE = Weather.through(
    [(0, 900, 900, 900), (20, 900, 900, 900), (21, 900, 300, 200), (99, 9, 9, 9)]
)
NEARLY_FULL = RIGS["charger"].changed(
    battery={"state_of_charge": 0.97}, sensor={"chip": "ina226", "shunt_ohm": 0.02}
)
CASES = {
    "direct": lambda: (RIGS["reference"], clouds(0), calibrated(RIGS["reference"])),
    "shade": lambda: (RIGS["shading"], SHADE, calibrated(RIGS["shading"])),
    "cell": lambda: (RIGS["cell"], clouds(1), calibrated(RIGS["cell"])),
    "boost": lambda: (RIGS["boost"], clouds(2), calibrated(RIGS["boost"])),
    "charging": lambda: (NEARLY_FULL, clouds(3), calibrated(NEARLY_FULL)),
    "wrong model": lambda: (
        RIGS["reference"],
        clouds(4),
        calibrated_flash(RIGS["reference"], 0, wrong_models()["a 36-cell 10 W panel's"]),
    ),
    **{
        name: lambda name=name: (
            RIGS["starter"],
            clouds(5),
            with_tracker(RIGS["starter"], {}, name),
        )
        for name in ("po", "inc-cond", "voc")
    },
}


def store(folder, files, words):
    for name, content in files.items():
        (folder / name).write_bytes(content)
    (folder / "words.json").write_text(json.dumps(words))


@pytest.mark.parametrize("case", CASES)
def test_steps_allocate_nothing_and_give_the_duties_of_cpython(
    case, bench, monkeypatch, tmp_path, micropython
):
    rig, weather, files = CASES[case]()
    board, words, duties = bench(rig, weather, "dark@70-85", files=files), [], []
    for monitor in board.plant.sensors.values():
        monitor.read = lambda at, read=monitor.read: words.append(read(at)) or words[-1]
    set_duty = Pwm.duty_u16
    monkeypatch.setattr(
        Pwm, "duty_u16", lambda pwm, duty: duties.append(duty) or set_duty(pwm, duty)
    )
    board.run(100)
    store(tmp_path, board.flash.files, words)

    done = subprocess.run(
        [micropython, STAND_INS / "replay.py"],
        cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True, timeout=60,
    )  # fmt: skip

    assert done.returncode == 0, done.stdout + done.stderr
    replayed = json.loads(done.stdout)
    assert replayed["allocated"] == 0
    assert len(set(replayed["duties"])) > 30
    assert len(replayed["duties"]) >= len(duties) - 5
    assert replayed["duties"] == duties[1 : 1 + len(replayed["duties"])]  # 0 is the constructor's


def test_main_answers_commands_stores_settings_and_stops_on_ctrl_c(bench, tmp_path, micropython):
    words = [0x399F] + [17000 // 4 << 3 | 2, 15000] * 2000
    store(tmp_path, bench().flash.files, words)
    with subprocess.Popen(
        [micropython, FIRMWARE_DIR / "main.py"],
        cwd=tmp_path, env=ENVIRONMENT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
    ) as process:  # fmt: skip

        def ask(command):
            process.stdin.write(encode(7, command))
            return next(filter(None, (decode(line.strip()) for line in process.stdout)))

        try:
            assert ask("hello").fields["version"] == __version__
            assert ask("set tracker=po").ok
            assert ask("set step=99999").fields == {"code": "range", "field": "step"}
            assert ask("status").fields["mode"] == "po"
            assert int(ask("model").fields["sun"]) == 800
            process.stdin.write(b"\x03")
            assert process.wait(20) == 0
        finally:
            process.kill()
    stored = {"settings.dat": (tmp_path / "settings.dat").read_bytes()}
    assert bench(files=stored).host.settings()["tracker"] == "po"

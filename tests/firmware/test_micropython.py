"""The firmware under the real MicroPython interpreter, viper included."""

import json
import os
import subprocess
from array import array
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest

from pvpeak import __version__
from pvpeak.device.lines import decode, encode
from pvpeak.device.trackers import OWN, OWN_FILE, tracker_names
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import RIGS
from pvpeak.sim.runtime.clock import Clock
from pvpeak.sim.runtime.machine.i2c import I2c
from pvpeak.sim.runtime.machine.pins import Adc, Pwm
from pvpeak.sim.runtime.onewire import OneWire
from pvpeak.sim.scoring import calibrated_flash, with_tracker
from pvpeak.weather.skies import clouds
from pvpeak.weather.weather import Weather
from tests.bench import Bench, calibrated
from tests.benchmarks.hard_cases import wrong_models

STAND_INS = Path(__file__).parent / "micropython"
EXAMPLE = Path(__file__).parents[2] / "examples" / "my_tracker.py"
# MicroPython puts the script's folder in place of the first entry. The second is the board's flash.
SEARCHED = ["", ".", str(STAND_INS), str(FIRMWARE_DIR)]
ENVIRONMENT = os.environ | {"MICROPYPATH": os.pathsep.join(SEARCHED)}
# What the firmware can read from outside itself, apart from the sensors' registers.
INPUTS = {
    Clock: ("ticks_ms", "ticks_us"),
    Adc: ("read_u16",),
    OneWire: ("reset", "readbyte", "crc8"),
}

SHADE = Weather.through(
    [(0, 900, 900, 900), (20, 900, 900, 900), (21, 900, 300, 200), (99, 9, 9, 9)]
)
STARTER = RIGS["starter"]
NEARLY_FULL = RIGS["charger"].changed(
    battery={"state_of_charge": 0.97, "probe": "ds18b20", "load_output": True, "load_a": 0.2},
    sensor={"chip": "ina226", "shunt_ohm": 0.02},
)
REAL_CHARGER = RIGS["real-charger"].changed(
    battery={"chemistry": "lifepo4", "capacity_ah": 7.0, "probe": "ntc"},
    sensor={"chip": "ina228", "shunt_ohm": 0.02},
)
LAMP = STARTER.changed(lamp={"flicker": 0.3, "flicker_hz": 120})


def calibrated_case(rig, weather):
    return lambda: (rig, weather, calibrated(rig))


def tracker_case(name, files):
    return lambda: (STARTER, clouds(5), with_tracker(STARTER, files, name))


CASES = {
    "model": calibrated_case(RIGS["reference"], clouds(0)),
    "shade": calibrated_case(RIGS["shading"], SHADE),
    "cell": calibrated_case(RIGS["cell"], clouds(1)),
    "boost": calibrated_case(RIGS["real-boost"], clouds(2)),
    "nearly full": calibrated_case(NEARLY_FULL, clouds(3)),
    "real charger": calibrated_case(REAL_CHARGER, clouds(3)),
    "lamp": lambda: (LAMP, clouds(1), calibrated(STARTER)),
    "wrong model": lambda: (
        RIGS["reference"],
        clouds(4),
        calibrated_flash(RIGS["reference"], 0, wrong_models()["a 36-cell 10 W panel's"]),
    ),
    "example": tracker_case(OWN, {OWN_FILE: EXAMPLE.read_bytes()}),
    **{name: tracker_case(name, {}) for name in tracker_names()},
}


@cache
def recording(case):
    """Return a board's files, all that its firmware read in the simulator, and its duties."""
    rig, weather, files = CASES[case]()
    inputs, duties = array("i"), []

    def recorded(owner, name, record, pick):
        method = getattr(owner, name)

        def wrapper(*arguments):
            result = method(*arguments)
            record.append(pick(result, arguments[-1]))
            return result

        return patch.object(owner, name, wrapper)

    with ExitStack() as stack:
        for owner, names in INPUTS.items():
            for name in names:
                stack.enter_context(recorded(owner, name, inputs, lambda result, _: result))
        register = recorded(I2c, "readfrom_mem_into", inputs, lambda _, got: int.from_bytes(got))
        stack.enter_context(register)
        board = stack.enter_context(Bench(rig, weather, "dark@45-55", files=files))
        files = dict(board.flash.files)
        board.run(0.1001)  # into the firmware's first wait: it has built the PWM by then
        stack.enter_context(recorded(Pwm, "duty_u16", duties, lambda _, duty: duty))
        board.run(15 if rig.lamp.flicker else 70)
        board.raise_crash()
        return files, inputs.tobytes(), duties.copy()


def store(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)


@pytest.mark.parametrize("case", CASES)
def test_steps_allocate_nothing_and_give_the_duties_of_cpython(case, tmp_path, micropython):
    files, inputs, duties = recording(case)
    store(tmp_path, files | {"inputs.bin": inputs})

    done = subprocess.run(
        [micropython, "-X", "heapsize=16M", STAND_INS / "replay.py"],
        cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True, timeout=120,
    )  # fmt: skip

    assert done.returncode == 0, done.stdout + done.stderr
    replayed = json.loads(done.stdout)
    assert replayed["in_steps"] == 0
    assert replayed["between_steps"] == 0
    assert len(set(duties)) > 10
    assert replayed["duties"][: len(duties)] == duties


def test_main_answers_commands_stores_settings_and_stops_on_ctrl_c(bench, tmp_path, micropython):
    store(tmp_path, bench().flash.files)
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
            assert int(ask("model").fields["ua"]) == pytest.approx(0.8 * 2.45e6, rel=0.05)
            process.stdin.write(b"\x03")
            assert process.wait(20) == 0
        finally:
            process.kill()
    stored = {"settings.dat": (tmp_path / "settings.dat").read_bytes()}
    assert bench(files=stored).host.settings()["tracker"] == "po"

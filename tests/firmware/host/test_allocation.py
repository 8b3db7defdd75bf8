"""A command that may run with the output on leaves no garbage, so it causes no collection."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from pvpeak.device.lines import decode, encode
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.rig import RIGS

HERE = Path(__file__).parent
FOLDERS = os.pathsep.join([str(HERE.parent / "micropython"), str(FIRMWARE_DIR)])
READING = ["status", "details", "hello", "profile", "model", "settings", "stored", "trims"]
READING += ["points from=10", "start", "nonsense"]
# The stand-in's sensors both read 17 V, which is a battery of this kind at half charge.
CHARGER = RIGS["boost"].changed(battery={"chemistry": "agm", "cells": 8, "capacity_ah": 20.0})


@pytest.mark.parametrize("rig", [RIGS["reference"], CHARGER], ids=["load", "charger"])
def test_reading_commands_leave_no_garbage(rig, bench, micropython, tmp_path):
    files = bench().flash.files | {"profile.json": json.dumps(rig.profile().to_board()).encode()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    lines = [encode(1234, command).strip().decode() for command in READING] + ["1 status*0000"]

    done = subprocess.run(
        [micropython, HERE / "count_bytes.py", *lines],
        cwd=tmp_path, env=os.environ | {"MICROPYPATH": FOLDERS}, capture_output=True, timeout=60,
    )  # fmt: skip

    assert done.returncode == 0, done.stdout + done.stderr
    results = json.loads(done.stdout)
    replies = [decode(results[line]["reply"].strip().encode()) for line in lines]
    assert [reply.ok for reply in replies] == [True] * (len(lines) - 2) + [False] * 2
    assert ("bmv" if rig is CHARGER else "light") in replies[0].fields
    assert {line: found["garbage"] for line, found in results.items() if found["garbage"]} == {}
    assert [results[line]["frames"] for line in lines[:2]] == [0, 0]  # which a host asks all day
